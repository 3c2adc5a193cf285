/**
 * Implements the option `split`, which cuts a huge document into pieces that each fit in a part. Every piece is a
 * well-formed document: the elements that are open at a cut are closed before it and opened again after it.
 *
 * A cut comes only before the start tag of a record. A record is a child of a wrapper, and a wrapper is an element
 * that already holds a large share of a piece. So the records may be at any depth, and no small element is cut.
 *
 * The documents of `multi` pass through here too, because a part may also end between any two of them.
 */

import { endsName } from '../../tapes/content/content.js';
import { type TagKind, tagKey } from '../../tapes/tags.js';
import type { ByteRange, XmlSink } from '../../xml/events.js';
import { MAX_TAGS, pastLimit } from '../limits.js';
import type { Splitter } from './splitter.js';

/** An element is a wrapper once it holds this share of the nodes of a full piece. */
const WRAPPER_SHARE = 1 / 4;
const PIECE_SUFFIX = /#piece-\d+$/;
const NO_BYTES: Buffer = Buffer.alloc(0);
const UNKNOWN_TAG = -1;

// These are the fields of an attribute of an open element.
const TAG = 0;
const START = 1;
const END = 2;
const IS_ID = 3;
const ATTRIBUTE_FIELDS = 4;

/** Gives the name of the document that a piece was cut from. The first piece has that name itself. */
export function uncutName(name: string): string {
  return name.replace(PIECE_SUFFIX, '');
}

/** The parts that the pieces go to. */
export interface PieceDestination {
  /** The splitter of the current part. */
  readonly splitter: Splitter;
  /** Replaces `splitter` at once. The part before it waits for `finishFullParts`. */
  startPart(): void;
  /** Calls `startPart` if the current part should take no further document. */
  startPartIfFull(): void;
  finishFullParts(): Promise<void>;
}

/** Holds what is needed to write an element's start tag again. Offsets are those of the whole document. */
class OpenElement {
  tag = 0;
  declaresNamespaces = false;
  start = 0;
  end = 0;
  /** The bytes of the start tag that have been written so far. */
  text: Buffer = NO_BYTES;
  nodesBefore = 0;
  /** Where its attributes start in the cutter's stack of attributes. */
  attributesFrom = 0;
}

/** Passes documents on to a splitter. It relies on receiving a start tag's events before the tag's bytes. */
export class RecordCutter implements XmlSink {
  readonly ignoresValues: boolean = true;
  private readonly parts: PieceDestination;
  private readonly pieceNodes: number;
  private splitter: Splitter;
  private writeUpTo: (offset: number) => void = () => {};

  /** Each part numbers its own tags, so the scanner is given numbers that hold across parts. */
  private readonly tagIds: Map<string, number> = new Map();
  private readonly tagNames: [kind: TagKind, uri: string, localName: string][] = [];
  private readonly tagsInPart: number[] = [];

  private readonly open: OpenElement[] = [];
  private depth = 0;
  private readonly attributes: number[] = [];
  private attributesEnd = 0;

  private inputName = '';
  /** The number of the current document in its input. */
  private number = 0;
  private name = '';
  private pieces = 0;
  /** These count from the start of the whole document. */
  private nodes = 0;
  private nodesWhenFull = 0;
  private written = 0;
  /** An offset in the document, less this, is the offset in the current piece. */
  private shift = 0;

  constructor(parts: PieceDestination, pieceNodes: number) {
    this.parts = parts;
    this.pieceNodes = pieceNodes;
    this.splitter = parts.splitter;
  }

  /** Starts the first of an input's many documents, which are named `name#1` and so on. */
  startNumberedDocuments(name: string): void {
    this.inputName = name;
    this.number = 1;
    this.startDocument(`${name}#1`);
  }

  nextDocument(): void {
    this.endDocument();
    this.parts.startPartIfFull();
    this.startDocument(`${this.inputName}#${++this.number}`);
  }

  startDocument(name: string): void {
    this.name = name;
    this.pieces = this.nodes = this.written = this.shift = this.depth = this.attributesEnd = 0;
    this.startPiece();
  }

  endDocument(): void {
    this.splitter.endDocument();
  }

  useStoredText(writeUpTo: (offset: number) => void): void {
    this.writeUpTo = writeUpTo;
  }

  catchUp(): Promise<void> {
    return this.parts.finishFullParts();
  }

  write(bytes: Uint8Array): void {
    const { open, written } = this;
    for (let level = this.depth - 1; level >= 0 && open[level].end > written; level--) {
      const { start, end, text } = open[level];
      open[level].text = Buffer.concat([text, bytes.subarray(Math.max(0, start - written), end - written)]);
    }
    this.written += bytes.length;
    this.splitter.write(bytes);
  }

  tagId(kind: TagKind, uri: string, localName: string): number {
    const key = tagKey(kind, uri, localName);
    const known = this.tagIds.get(key);
    if (known !== undefined) return known;
    if (this.tagIds.size >= MAX_TAGS) throw pastLimit(MAX_TAGS, 'distinct names');
    this.tagIds.set(key, this.tagNames.length);
    this.tagNames.push([kind, uri, localName]);
    return this.tagsInPart.push(UNKNOWN_TAG) - 1;
  }

  startElement(tag: number, start: number, declaresNamespaces: boolean): void {
    if (this.nodes >= this.nodesWhenFull && this.isInWrapper()) this.cut(start);
    if (this.depth === this.open.length) this.open.push(new OpenElement());
    const element = this.open[this.depth++];
    element.tag = tag;
    element.declaresNamespaces = declaresNamespaces;
    element.start = element.end = start;
    element.text = NO_BYTES;
    element.nodesBefore = this.nodes++;
    element.attributesFrom = this.attributesEnd;
    this.splitter.startElement(this.tagInPart(tag), start - this.shift, declaresNamespaces);
  }

  attribute(tag: number, start: number, end: number, value: ByteRange | undefined, isId: boolean): void {
    const { attributes, attributesEnd: at, shift } = this;
    attributes[at + TAG] = tag;
    attributes[at + START] = start;
    attributes[at + END] = end;
    attributes[at + IS_ID] = isId ? 1 : 0;
    this.attributesEnd = at + ATTRIBUTE_FIELDS;
    this.nodes++;
    this.splitter.attribute(this.tagInPart(tag), start - shift, end - shift, value, isId);
  }

  endAttributes(end: number): void {
    this.open[this.depth - 1].end = end;
  }

  endElement(end: number): void {
    this.attributesEnd = this.open[--this.depth].attributesFrom;
    this.splitter.endElement(end - this.shift);
  }

  text(start: number, end: number, verbatim: boolean): void {
    this.nodes++;
    this.splitter.text(start - this.shift, end - this.shift, verbatim);
  }

  comment(start: number, end: number): void {
    this.nodes++;
    this.splitter.comment(start - this.shift, end - this.shift);
  }

  instruction(start: number, end: number): void {
    this.nodes++;
    this.splitter.instruction(start - this.shift, end - this.shift);
  }

  private tagInPart(tag: number): number {
    const { tagsInPart } = this;
    if (tagsInPart[tag] === UNKNOWN_TAG) tagsInPart[tag] = this.splitter.tagId(...this.tagNames[tag]);
    return tagsInPart[tag];
  }

  private isInWrapper(): boolean {
    const { depth } = this;
    return depth > 0 && this.nodes - this.open[depth - 1].nodesBefore >= this.pieceNodes * WRAPPER_SHARE;
  }

  private startPiece(): void {
    if (this.splitter !== this.parts.splitter) this.tagsInPart.fill(UNKNOWN_TAG);
    this.splitter = this.parts.splitter;
    this.nodesWhenFull = this.nodes + this.pieceNodes;
    this.splitter.startDocument(++this.pieces === 1 ? this.name : `${this.name}#piece-${this.pieces}`);
  }

  private cut(offset: number): void {
    this.writeUpTo(offset);
    this.closeAncestors(offset - this.shift);
    this.splitter.endDocument();
    this.parts.startPart();
    this.startPiece();
    this.shift = offset - this.reopenAncestors();
  }

  /** Writes an end tag for each open element, from the offset `start` of the piece. */
  private closeAncestors(start: number): void {
    let end = start;
    for (let level = this.depth - 1; level >= 0; level--) {
      const { text } = this.open[level];
      const name = text.subarray(1, text.findIndex(endsName));
      const endTag = Buffer.concat([Buffer.from('</'), name, Buffer.from('>')]);
      end += endTag.length;
      this.splitter.endElement(end);
      this.splitter.write(endTag);
    }
  }

  /** Starts a piece with the start tag of each open element, and returns their total length. */
  private reopenAncestors(): number {
    const { splitter, attributes, open, depth } = this;
    let length = 0;
    for (let level = 0; level < depth; level++) {
      const { tag, declaresNamespaces, start, text, attributesFrom } = open[level];
      splitter.startElement(this.tagInPart(tag), length, declaresNamespaces);
      const attributesTo = level + 1 < depth ? open[level + 1].attributesFrom : this.attributesEnd;
      for (let at = attributesFrom; at < attributesTo; at += ATTRIBUTE_FIELDS) {
        const from = length + attributes[at + START] - start;
        const to = length + attributes[at + END] - start;
        const isId = attributes[at + IS_ID] === 1;
        splitter.attribute(this.tagInPart(attributes[at + TAG]), from, to, undefined, isId);
      }
      splitter.write(text);
      length += text.length;
    }
    return length;
  }
}
