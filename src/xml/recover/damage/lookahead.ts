import { MAX_RECORD_BYTES } from '../../limits.js';
import type { QualifiedName } from '../../scan/names.js';
import type { Section } from '../../syntax/sections.js';
import { type HeldText, NOTHING } from '../held-text.js';
import type { OpenElements } from '../open-elements.js';
import { Backlog } from './backlog.js';
import { endsWithEndTag, isElementClosed, isSectionClosed, TAIL_BYTES } from './closure.js';
import { NeedsMoreText } from './loose-tags.js';

const SLICE_BYTES = 2 ** 20;

/**
 * Answers the two questions that need the whole input: whether a record lacks its end tag, and whether a section
 * lacks its closer. Either takes in all the records after it, and so looks like one large, sound node until the
 * input ends. Once such a question is asked, the rest of the input is set aside on disk.
 */
export class Lookahead {
  private readonly text: HeldText;
  private readonly elements: OpenElements;
  private backlog: Backlog | undefined = undefined;
  private hasAllInput = false;
  /** The last bytes that were set aside. */
  private tail = NOTHING;
  /** The names of the large elements that proved to be closed. They are not doubted again. */
  private readonly trusted = new Set<string>();

  constructor(text: HeldText, elements: OpenElements) {
    this.text = text;
    this.elements = elements;
  }

  /** Sets a piece aside and returns true, if a question is waiting for the end of the input. */
  keep(piece: Buffer): boolean {
    if (this.backlog === undefined) return false;
    this.backlog.append(piece);
    this.tail = Buffer.concat([this.tail, piece.subarray(-TAIL_BYTES)]).subarray(-TAIL_BYTES);
    return true;
  }

  /** Returns the next piece that was set aside, if there is one. The input must have ended. */
  nextPiece(): Buffer | undefined {
    this.hasAllInput = true;
    const piece = this.backlog?.take();
    return piece?.length ? piece : undefined;
  }

  dispose(): void {
    this.backlog?.close();
    this.backlog = undefined;
  }

  /** Whether the open record, which is too large to hold, has no end tag. */
  lacksEndTag(isLast: boolean): boolean {
    const { record } = this.elements;
    const name = record?.name as QualifiedName;
    if (record === undefined || this.trusted.has(name.text) || !this.elements.mayLackEndTag) return false;
    const start = record.start - this.text.window.offset;
    if (this.isWhole(isLast) && !isElementClosed(name.bytes, this.piecesFrom(start))) return true;
    this.trusted.add(name.text);
    return false;
  }

  /** Whether the section whose content begins at a window index has no closer. The text that is held has none. */
  lacksCloser(section: Section, content: number, isLast: boolean): boolean {
    if (this.elements.depth === 0) return false;
    const held = this.text.window.bytes.subarray(content, content + MAX_RECORD_BYTES);
    if (!held.includes('</') && !held.includes('/>')) return false;
    return this.isWhole(isLast) && !isSectionClosed(section, this.piecesFrom(content));
  }

  /** Whether the input ends with the root's end tag. If it does not, what is open has simply been cut off. */
  private isWhole(isLast: boolean): boolean {
    if (!isLast && !this.hasAllInput) {
      this.backlog ??= new Backlog();
      throw new NeedsMoreText();
    }
    const { bytes, end } = this.text.window;
    const tail = Buffer.concat([
      bytes.subarray(Math.max(0, end - TAIL_BYTES), end),
      this.hasUnread ? this.tail : NOTHING,
    ]);
    return endsWithEndTag(tail, this.elements.namesTo(1)[0]);
  }

  private get hasUnread(): boolean {
    return this.backlog !== undefined && !this.backlog.peek().next().done;
  }

  private *piecesFrom(start: number): Generator<Buffer> {
    const { bytes, end } = this.text.window;
    for (let at = start; at < end; at += SLICE_BYTES)
      yield bytes.subarray(at, Math.min(end, at + SLICE_BYTES));
    if (this.backlog !== undefined) yield* this.backlog.peek();
  }
}
