/*
 * Indents the elements that hold only other elements. Whether an element also holds text is known only at its
 * end, so events are held back. A very long element is written in parts, and is indented until text is seen in it.
 */

import { type QName, XML_NAMESPACE } from '../model/names.js';
import type { StartTag } from '../nodes/scopes.js';
import type { Writer } from './writer.js';

const MAX_HELD_EVENTS = 10_000;
/** Deeper elements are not indented further, since the spaces would grow with the square of the depth. */
const MAX_INDENTED_DEPTH = 100;
const NOT_SPACE = /[^ \t\r\n]/;

export interface IndentRules {
  /** Tells whether the spaces anywhere inside an element matter. */
  keepsSpace(name: QName): boolean;
  /** Tells whether the spaces beside an element matter. */
  isInline(name: QName): boolean;
}

/** An open element, or the document around them all. */
class Level {
  readonly parent: Level | undefined;
  readonly depth: number;
  keepsSpace = false;
  hasElements = false;
  hasContent = false;
  startsWithSpace = false;

  constructor(parent: Level | undefined) {
    this.parent = parent;
    this.depth = parent ? parent.depth + 1 : 0;
  }
}

export class Indenter implements Writer {
  private readonly writer: Writer;
  private readonly rules: IndentRules;
  private held: (() => void)[] = [];
  private level = new Level(undefined);
  /** The white space since the last other content, which indentation may replace. */
  private space = '';

  constructor(writer: Writer, rules: IndentRules) {
    this.writer = writer;
    this.rules = rules;
  }

  startElement(given: StartTag): void {
    const tag = given.clone();
    const parent = this.level;
    const level = new Level(parent);
    parent.hasElements = true;
    // The space in `<p><b>two</b> <i>words</i></p>` is text, but those in `<r> <a/> <b/> </r>` are not.
    const separatesWords =
      this.space === ' ' && parent.depth > 0 && parent.hasContent && !parent.startsWithSpace;
    parent.keepsSpace ||= separatesWords || this.rules.isInline(tag.name);
    level.keepsSpace =
      this.rules.keepsSpace(tag.name) || tag.attribute(XML_NAMESPACE, 'space') === 'preserve';
    this.onNewLine(parent.depth, () => {
      level.keepsSpace ||= parent.keepsSpace;
      this.writer.startElement(tag);
    });
    this.level = level;
  }

  endElement(): void {
    this.onNewLine(this.level.depth - 1, () => this.writer.endElement());
    this.level = this.level.parent as Level;
  }

  text(text: string): void {
    this.space += text;
    if (!this.level.keepsSpace && !NOT_SPACE.test(text)) return;
    const whole = this.space;
    this.space = '';
    this.level.keepsSpace = true;
    this.hold(() => this.writer.text(whole));
  }

  comment(text: string): void {
    this.onNewLine(this.level.depth, () => this.writer.comment(text));
  }

  instruction(target: QName, text: string): void {
    this.onNewLine(this.level.depth, () => this.writer.instruction(target, text));
  }

  raw(text: string): void {
    this.hold(() => this.writer.raw(text));
  }

  takeWhole(): boolean {
    return false;
  }

  acceptsWrittenXml(): boolean {
    return false;
  }

  flush(): void {
    this.release();
    if (this.space !== '') this.writer.text(this.space);
    this.space = '';
    this.level = new Level(undefined);
    this.writer.flush();
  }

  private onNewLine(depth: number, write: () => void): void {
    const { level, space, writer } = this;
    const isFirst = level.depth === 0 && !level.hasContent;
    if (!level.hasContent) level.startsWithSpace = space !== '';
    level.hasContent = true;
    this.space = '';
    this.hold(() => {
      if (!isFirst && !level.keepsSpace && (level.hasElements || level.depth === 0))
        writer.raw(`\n${'  '.repeat(Math.min(depth, MAX_INDENTED_DEPTH))}`);
      else if (space !== '') writer.text(space);
      write();
    });
  }

  private hold(event: () => void): void {
    if (this.held.push(event) >= MAX_HELD_EVENTS) this.release();
  }

  private release(): void {
    const { held } = this;
    this.held = [];
    for (const event of held) event();
  }
}
