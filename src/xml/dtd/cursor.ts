import type { ErrorCode } from '../../support/errors.js';
import { Fault, NO_DTD_ADVICE } from '../fault.js';

/** A text being read: the DOCTYPE, a file, or the value of a parameter entity. Its line ends are normalised. */
export interface Frame {
  readonly text: string;
  at: number;
  /** The parameter entity whose text this is. */
  readonly entity: string | undefined;
  readonly path: string | undefined;
  /** The index in the enclosing frame where the reference to this text begins. */
  readonly origin: number;
  /** True if the text was entered between declarations, and so must hold whole declarations and sections. */
  readonly isWhole: boolean;
  openSections: number;
}

/** A position in a stack of nested DTD texts. No token spans two texts. */
export class Cursor {
  frame: Frame;
  readonly frames: Frame[];
  private readonly doctype: string;
  private readonly doctypeAt: number;

  /** `doctype` is the declaration as written, and `doctypeAt` is its index in the scanner's window. */
  constructor(doctype: string, doctypeAt: number) {
    this.doctype = doctype;
    this.doctypeAt = doctypeAt;
    const text = doctype.replace(/\r\n?/g, '\n');
    this.frame = {
      text,
      at: 0,
      entity: undefined,
      path: undefined,
      origin: 0,
      isWhole: true,
      openSections: 0,
    };
    this.frames = [this.frame];
  }

  get at(): number {
    return this.frame.at;
  }

  get isAtEnd(): boolean {
    return this.frame.at === this.frame.text.length;
  }

  /** The file being read, or undefined in the internal subset. */
  get path(): string | undefined {
    return this.frames.findLast((frame) => frame.path !== undefined)?.path;
  }

  enter(source: Pick<Frame, 'text' | 'entity' | 'path' | 'origin' | 'isWhole'>): void {
    const { text, entity, path, origin, isWhole } = source;
    this.frame = { text, at: 0, entity, path, origin, isWhole, openSections: 0 };
    this.frames.push(this.frame);
  }

  leave(): void {
    this.frames.pop();
    this.frame = this.frames[this.frames.length - 1];
  }

  sees(text: string): boolean {
    return this.frame.text.startsWith(text, this.frame.at);
  }

  take(text: string): boolean {
    const isThere = this.sees(text);
    if (isThere) this.frame.at += text.length;
    return isThere;
  }

  /** Consumes and returns what a sticky pattern matches at the cursor. */
  match(pattern: RegExp): string | undefined {
    const { frame } = this;
    pattern.lastIndex = frame.at;
    const found = pattern.exec(frame.text)?.[0];
    if (found !== undefined) frame.at += found.length;
    return found;
  }

  /**
   * Consumes the text through `closer`, and returns the text before it. `what` names the construct in errors.
   */
  until(closer: string, what: string): string {
    const { text, at } = this.frame;
    const found = text.indexOf(closer, at);
    if (found < 0) this.fail(`${what} is not closed with ${closer}`);
    this.frame.at = found + closer.length;
    return text.slice(at, found);
  }

  /** Runs `step`, and reports any fault that it throws at the index `at` of the current text. */
  placing<T>(at: number, step: () => T): T {
    try {
      return step();
    } catch (error) {
      if (error instanceof Fault) this.fail(error.message, at, error.code);
      throw error;
    }
  }

  /** Fails at an index of the current text. Inside an entity's value, the place is that of the reference. */
  fail(problem: string, at: number = this.at, code: ErrorCode = 'XML_MALFORMED'): never {
    let level = this.frames.length - 1;
    let index = at;
    for (; level > 0 && this.frames[level].path === undefined; level--) index = this.frames[level].origin;
    const { text, path } = this.frames[level];
    const inside = this.frames[level] === this.frame ? '' : ` (in the entity %${this.frame.entity};)`;
    const message = `${problem}${inside}${NO_DTD_ADVICE}`;
    if (path === undefined) throw new Fault(this.windowIndex(index), message, code);
    throw new Fault(this.doctypeAt, message, code, `${path}:${lineAndColumn(text, index)}`);
  }

  private windowIndex(index: number): number {
    let written = 0;
    for (let i = 0; i < index; i++) written += this.doctype.startsWith('\r\n', written) ? 2 : 1;
    return this.doctypeAt + Buffer.byteLength(this.doctype.slice(0, written));
  }
}

function lineAndColumn(text: string, index: number): string {
  let line = 1;
  let column = 1;
  for (const character of text.slice(0, index)) {
    if (character === '\n') line++;
    column = character === '\n' ? 1 : column + 1;
  }
  return `${line}:${column}`;
}
