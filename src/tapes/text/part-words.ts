/** Reads a part's words from its values, to write its text index or to check it. */

import type { Slice } from '../../storage/pages/tape.js';
import type { DocumentText } from '../content/document-text.js';
import { DOCUMENT, isAttributeCode, isTextCode, type Nodes, TEXT } from '../nodes.js';
import { LONG_WORD, seamTerm, WORDS_PER_SAMPLE } from './layout.js';
import { characterStart, classOf, codePointAt, SEPARATOR, SOLO, WordSplitter } from './words.js';

/** Takes what the text index holds (see layout.ts), in the order of the text. */
export interface WordSink {
  /** This is called for each node, and once more at the end. */
  addWordsBefore(count: number): void;
  addSample(offset: number): void;
  /** The spelling is valid only during the call. Positions never descend. */
  addOccurrence(spelling: Buffer, from: number, to: number, position: number): void;
}

const NO_BYTE = -1;
/** A step reads about this many bytes. A node counts as a few. */
const STEP_BYTES = 1 << 18;
const BYTES_PER_NODE = 8;

export class PartWords {
  /** The number of words that have been read. */
  count = 0;
  private readonly nodes: Nodes;
  private readonly text: DocumentText;
  private readonly sink: WordSink;
  private readonly splitter: WordSplitter;
  private readonly seam: Buffer = seamTerm(0, 0);
  private nextNode = 0;
  /** The rest of a long value that is being read. */
  private pieces: Iterator<Buffer> | undefined = undefined;
  private isInText = false;
  /** The last byte of the document's text so far, if that is in a word. */
  private byteBeforeSeam: number = NO_BYTE;
  /** Whether the next word comes after a seam, whose term is in `seam`. */
  private isAtSeam = false;

  constructor(nodes: Nodes, text: DocumentText, sink: WordSink) {
    this.nodes = nodes;
    this.text = text;
    this.sink = sink;
    this.splitter = new WordSplitter(this.addWord.bind(this));
  }

  /** Reads a little further, and returns false once all is read. */
  step(): boolean {
    for (let bytes = 0; bytes < STEP_BYTES; bytes += BYTES_PER_NODE) {
      if (this.pieces) {
        bytes += this.readPiece(this.pieces);
        continue;
      }
      this.sink.addWordsBefore(this.count);
      if (this.nextNode === this.nodes.length) return false;
      bytes += this.startNode(this.nextNode++);
    }
    return true;
  }

  /** Returns the number of bytes read. */
  private startNode(id: number): number {
    const { text } = this;
    const code = this.nodes.code(id);
    this.isInText = isTextCode(code);
    if (code === DOCUMENT) this.byteBeforeSeam = NO_BYTE;
    if (!this.isInText && !isAttributeCode(code)) return 0;
    const value: Slice = (code !== TEXT && text.leafValue(id, code)) || text.stringValue(id, STEP_BYTES);
    const { bytes, from, to } = value;
    if (from === to) return 0;
    if (this.isInText) this.noteStart(bytes, from);
    if (to - from === STEP_BYTES) {
      this.pieces = text.stringValuePieces(id);
      return 0;
    }
    if (this.isInText) this.noteEnd(bytes, to);
    this.splitter.split(bytes, from, to);
    return to - from;
  }

  private readPiece(pieces: Iterator<Buffer>): number {
    const next = pieces.next();
    if (next.done) {
      this.splitter.end();
      this.pieces = undefined;
      return 0;
    }
    const piece = next.value;
    if (this.isInText) this.noteEnd(piece, piece.length);
    this.splitter.write(piece);
    return piece.length;
  }

  private noteStart(bytes: Buffer, from: number): void {
    if (this.byteBeforeSeam === NO_BYTE) return;
    const kind = classOf(codePointAt(bytes, from));
    this.isAtSeam = kind !== SEPARATOR && kind !== SOLO;
    if (this.isAtSeam) seamTerm(this.byteBeforeSeam, bytes[from], this.seam);
  }

  private noteEnd(bytes: Buffer, to: number): void {
    const isInWord = classOf(codePointAt(bytes, characterStart(bytes, to - 1))) !== SEPARATOR;
    this.byteBeforeSeam = isInWord ? bytes[to - 1] : NO_BYTE;
  }

  private addWord(bytes: Buffer, from: number, to: number, offset: number, length: number): void {
    const { sink } = this;
    const position = this.count++;
    if ((position & (WORDS_PER_SAMPLE - 1)) === 0) sink.addSample(offset);
    sink.addOccurrence(bytes, from, to, position);
    if (length > to - from) sink.addOccurrence(LONG_WORD, 0, LONG_WORD.length, position);
    if (this.isAtSeam) sink.addOccurrence(this.seam, 0, this.seam.length, position);
    this.isAtSeam = false;
  }
}
