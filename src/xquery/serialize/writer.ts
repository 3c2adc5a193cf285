/** What the writers of trees have in common, and the simplest of them. */

import type { XNode } from '../model/items.js';
import type { Namespaces } from '../model/names.js';
import { NODES_PER_STEP, type TreeHandler } from '../nodes/tree-walk.js';
import type { Characters, Escape } from './characters.js';

/** The text that has been written and not yet taken. */
export class Output {
  text = '';

  take(): string {
    const { text } = this;
    this.text = '';
    return text;
  }
}

export interface Writer extends TreeHandler {
  /** Writes text that is ready for the output. */
  raw(text: string): void;
  /** Tells whether a stored element, which is to have `scope`, can be written here just as its document has it. */
  acceptsWrittenXml(element: XNode, scope: Namespaces): boolean;
  /** Writes whatever is held back. What comes next is a new document. */
  flush(): void;
}

/** The text method, which writes only the text nodes. */
export class TextWriter implements Writer {
  private readonly output: Output;
  private readonly convert: Escape;

  constructor(output: Output, characters: Characters) {
    this.output = output;
    this.convert = characters.unescaped();
  }

  text(text: string): void {
    this.output.text += this.convert(text);
  }

  takeWhole(element: XNode): boolean {
    if (element.lastPosition() - element.position > NODES_PER_STEP) return false;
    this.text(element.stringValue());
    return true;
  }

  raw(text: string): void {
    this.output.text += text;
  }

  acceptsWrittenXml(): boolean {
    return false;
  }

  startElement(): void {}
  endElement(): void {}
  comment(): void {}
  instruction(): void {}
  flush(): void {}
}
