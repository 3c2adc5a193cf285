/** Puts a subtree's XML together from its markup and its values. */

import type { Slice } from '../../storage/pages/tape.js';
import { ByteBuffer } from '../../xml/bytes/byte-buffer.js';
import { isAttributeCode, isContainerCode, LEAF_TEXT, NO_CODE, NO_NODE, type Nodes } from '../nodes.js';
import { PIECE_BYTES } from './content.js';
import type { DocumentText } from './document-text.js';
import { Escaper } from './escapes.js';
import type { Markup, Markups } from './markup.js';

/** The columns are decoded for this many nodes at a time. */
const NODES_PER_RUN = 256;
const WORD_BYTES = 4;
/** A longer value is copied sooner through a view than a word at a time. */
const LONGEST_WORD_COPY = 160;

/** A buffer that takes short strings of bytes a word at a time. */
class WordBuffer extends ByteBuffer {
  private words: DataView = new DataView(new ArrayBuffer(0));
  /** Words may be written up to this length. */
  private room = 0;

  /** `source` must have room to read a whole word at `to - 1`. */
  appendWords(source: DataView, from: number, to: number): void {
    const { length } = this;
    const count = (to - from) | 0;
    if (length + count > this.room) this.grow(count);
    const { words } = this;
    for (let done = 0; done < count; done += WORD_BYTES)
      words.setInt32(length + done, source.getInt32(from + done, true), true);
    this.length = length + count;
  }

  override reserve(count: number): void {
    if (this.length + count > this.room) this.grow(count);
  }

  private grow(count: number): void {
    super.reserve(count + WORD_BYTES);
    const { bytes } = this;
    this.words = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.room = bytes.length - WORD_BYTES;
  }
}

// All subtree writers share this working space, and none relies on it from one piece to the next.
const out: WordBuffer = new WordBuffer();
const escaper: Escaper = new Escaper();
const codes: Int32Array = new Int32Array(NODES_PER_RUN);
const sizes: Int32Array = new Int32Array(NODES_PER_RUN);
const records: Int32Array = new Int32Array(NODES_PER_RUN);

/** Writes the XML of one subtree, a piece at a time. */
export class SubtreeWriter {
  /** The latest piece stopped before this node's value, which is longer than a piece and is the caller's to write. */
  longNode: number = NO_NODE;
  private readonly nodes: Nodes;
  private readonly markups: Markups;
  private readonly text: DocumentText;
  private readonly root: number;
  private readonly end: number;
  private next: number;
  /** For each node that has been opened and not closed, its markup and the last id in its subtree. */
  private readonly openMarkups: Markup[] = [];
  private readonly openLasts: number[] = [];

  constructor(nodes: Nodes, markups: Markups, text: DocumentText, root: number) {
    this.nodes = nodes;
    this.markups = markups;
    this.text = text;
    this.root = root;
    this.next = root;
    this.end = nodes.last(root) + 1;
  }

  get isDone(): boolean {
    return this.next >= this.end && this.openLasts.length === 0;
  }

  nextPiece(): Buffer {
    out.length = 0;
    this.longNode = NO_NODE;
    this.closeBefore(this.next);
    while (this.next < this.end && out.length < PIECE_BYTES && this.longNode === NO_NODE)
      this.writeRun(this.next, Math.min(this.end, this.next + NODES_PER_RUN));
    if (this.next >= this.end && this.longNode === NO_NODE) this.closeBefore(Number.POSITIVE_INFINITY);
    const piece = Buffer.allocUnsafe(out.length);
    out.bytes.copy(piece, 0, 0, out.length);
    return piece;
  }

  /** Writes the nodes from `from` up to `to`, unless the piece fills or a long value comes first. */
  private writeRun(from: number, to: number): void {
    const { markups, openLasts, openMarkups, root } = this;
    this.nodes.columns.code.copy(from, to, codes, 0);
    this.nodes.columns.size.copy(from, to, sizes, 0);
    markups.records.copy(from, to, records, 0);
    let id = from;
    for (; id < to && out.length < PIECE_BYTES; id++) {
      const i = id - from;
      const markup = markups.ofRecord(records[i]);
      const { view, openStart, closeStart, closeEnd } = markup;
      if (openStart > 1 && id !== root) out.appendWords(view, 0, openStart - 1);
      if (closeStart - 1 > openStart) out.appendWords(view, openStart, closeStart - 1);
      if (isContainerCode(codes[i])) {
        openMarkups.push(markup);
        openLasts.push(id + sizes[i]);
      } else if (!this.writeValue(id, codes[i], i > 0 ? codes[i - 1] : NO_CODE, markup)) {
        openMarkups.push(markup);
        openLasts.push(id);
        this.longNode = id++;
        break;
      } else if (closeEnd > closeStart) {
        out.appendWords(view, closeStart, closeEnd);
      }
      this.closeBefore(id + 1);
    }
    this.next = id;
  }

  /** Closes the open nodes whose subtrees end before the node `id`. */
  private closeBefore(id: number): void {
    const { openLasts, openMarkups } = this;
    while (openLasts.length > 0 && openLasts[openLasts.length - 1] < id) {
      openLasts.pop();
      const { view, closeStart, closeEnd } = openMarkups.pop() as Markup;
      out.appendWords(view, closeStart, closeEnd);
    }
  }

  /** Writes nothing, and returns false, if the value is longer than a piece. */
  private writeValue(id: number, code: number, codeBefore: number, { escapes }: Markup): boolean {
    const { text } = this;
    let value: Slice | undefined;
    if (code === LEAF_TEXT) value = text.valueOfLeafText(id, codeBefore);
    else if (isAttributeCode(code)) value = text.leafValue(id, code);
    const { bytes, from, to } = value ?? text.tapeValue(id, PIECE_BYTES + 1);
    if (to - from > PIECE_BYTES) return false;
    const pages = text.tape.range.buffer;
    if (escapes.length > 0) {
      escaper.start(escapes);
      escaper.write(bytes, from, to, out);
    } else if (bytes === pages.bytes && to - from <= LONGEST_WORD_COPY) {
      // The last word may run into the page's checksum, and the next write covers what it copies too much.
      out.appendWords(pages.view, from, to);
    } else {
      out.append(bytes, from, to);
    }
    return true;
  }
}
