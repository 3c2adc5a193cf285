/*
 * This file is all that reads a part of format 1. Such a part has the same F&B index, names and nodes tape as
 * one of format 2, and differs in these:
 *
 *   document.text   the documents' whole XML, end to end
 *   nodes.start     per node: the offset of its first byte there,
 *   nodes.length    and its length in bytes
 *   nodes.code      1 is a text node whose bytes need decoding
 *   levels.size     is in the table `levels`
 *
 * Its values tape and value index only repeat the document tape, and are not read.
 */
import type { Table } from '../storage/columns/table.js';
import { openTable } from '../storage/columns/table.js';
import type { PartFiles } from '../storage/commit/part-files.js';
import { damaged } from '../storage/pages/damage.js';
import { Slice, type Tape } from '../storage/pages/tape.js';
import { ByteBuffer } from '../xml/bytes/byte-buffer.js';
import { decodeAttribute, decodeText, normalizeLineEnds, TextDecoding } from '../xml/decode.js';
import type { XmlSink } from '../xml/events.js';
import { type Content, endsName, PIECE_BYTES } from './content/content.js';
import type { Documents } from './document.js';
import type { Levels } from './levels.js';
import {
  COMMENT,
  clusterOfCode,
  INSTRUCTION,
  isAttributeCode,
  isContainerCode,
  isElementCode,
  isTextCode,
  type Nodes,
  TEXT,
} from './nodes.js';
import type { TagKind, Tags } from './tags.js';

export const FORMAT_1_LEVEL_SIZES = { name: 'levels', fields: ['size'] } as const;
const REGIONS = { name: 'nodes', fields: ['start', 'length'] } as const;

/** The tapes that both formats have. */
interface SharedTapes {
  readonly nodes: Nodes;
  readonly documents: Documents;
  readonly levels: Levels;
  readonly tags: Tags;
}

export class Format1Content implements Content {
  private readonly tapes: SharedTapes;
  private readonly nodes: Nodes;
  readonly text: Tape;
  private readonly regions: Table<typeof REGIONS>;
  private readonly value: Slice = new Slice();
  private readonly joined: ByteBuffer = new ByteBuffer();

  constructor(files: PartFiles, tapes: SharedTapes) {
    this.tapes = tapes;
    this.nodes = tapes.nodes;
    this.text = files.tape('document.text');
    this.regions = openTable(files, REGIONS);
  }

  stringValue(id: number, enough: number): Slice {
    const { value, text } = this;
    const code = this.nodes.code(id);
    if (isContainerCode(code)) return this.joinText(id, enough);
    const [start, end] = [this.start(id), this.end(id)];
    if (code === TEXT) return text.slice(start, Math.min(end, start + enough), value);
    if (code === COMMENT)
      return value.set(normalizeLineEnds(text.read(start + '<!--'.length, end - '-->'.length)));
    if (code === INSTRUCTION) {
      const rest = text.read(this.nameEnd(start + '<?'.length), end - '?>'.length);
      const dataStart = rest.findIndex((byte) => byte > 0x20);
      return value.set(normalizeLineEnds(rest.subarray(dataStart < 0 ? rest.length : dataStart)));
    }
    const { bytes, from, to } = text.slice(start, end, value);
    if (from === to) throw damaged(text.range.name, `no node is at byte ${start}`);
    return value.set((isTextCode(code) ? decodeText : decodeAttribute)(bytes, from, to));
  }

  *stringValuePieces(id: number): Generator<Uint8Array> {
    const { nodes } = this;
    if (!isContainerCode(nodes.code(id)) && !isTextCode(nodes.code(id))) {
      const { bytes, from, to } = this.stringValue(id, Number.POSITIVE_INFINITY);
      yield Buffer.from(bytes.subarray(from, to));
      return;
    }
    for (let node = id, last = nodes.last(id); node <= last; node++) {
      if (!isTextCode(nodes.code(node))) continue;
      const decoding = nodes.code(node) === TEXT ? undefined : new TextDecoding();
      for (const piece of this.xmlPieces(node)) yield decoding ? decoding.push(piece) : piece;
    }
  }

  *xmlPieces(id: number): Generator<Buffer> {
    for (let offset = this.start(id), end = this.end(id); offset < end; offset += PIECE_BYTES)
      yield this.text.read(offset, Math.min(end, offset + PIECE_BYTES));
  }

  writtenName(id: number): string {
    const code = this.nodes.code(id);
    const start =
      this.start(id) + (code === INSTRUCTION ? '<?'.length : isAttributeCode(code) ? 0 : '<'.length);
    return this.text.slice(start, this.nameEnd(start), this.value).toString();
  }

  startTag(element: number): Buffer {
    const { nodes } = this;
    const last = nodes.last(element);
    let child = element + 1;
    while (child <= last && isAttributeCode(nodes.code(child))) child++;
    return this.text.read(this.start(element), child <= last ? this.start(child) : this.end(element));
  }

  documentBytes(document: number): number {
    return this.regions.length.get(this.tapes.documents.columns.root.get(document));
  }

  /** Gives a sink a document's events and text again, without values. It yields after each piece of the text. */
  *replay(document: number, sink: XmlSink): Generator<void> {
    const { nodes } = this;
    const root = this.tapes.documents.columns.root.get(document) | 0;
    const origin = this.start(root);
    const open: number[] = [];
    let id = root + 1;
    let written = 0;
    for (const piece of this.xmlPieces(root)) {
      written += piece.length;
      for (const last = nodes.last(root); id <= last && this.start(id) - origin < written; id++) {
        if (isElementCode(nodes.code(id))) open.push(id);
        this.emit(id, this.start(id) - origin, this.end(id) - origin, sink);
        while (open.length > 0 && nodes.last(open[open.length - 1]) === id)
          sink.endElement(this.end(open.pop() as number) - origin);
      }
      sink.write(piece);
      yield;
    }
  }

  private emit(id: number, start: number, end: number, sink: XmlSink): void {
    const { nodes, levels, tags } = this.tapes;
    const code = nodes.code(id);
    if (isTextCode(code)) sink.text(start, end, code === TEXT, undefined);
    else if (code === COMMENT) sink.comment(start, end);
    else if (code === INSTRUCTION) sink.instruction(start, end);
    else {
      const { kind, uri, local } = tags.get(levels.tag(clusterOfCode(code)));
      const tag = sink.tagId(kind as TagKind, uri, local);
      if (isAttributeCode(code)) sink.attribute(tag, start, end, undefined, nodes.isIdAttribute(id));
      else sink.startElement(tag, start, nodes.declaresNamespaces(id));
    }
  }

  /** The offset in the document tape of a node's first byte. */
  start(id: number): number {
    return this.regions.start.get(id);
  }

  end(id: number): number {
    return this.regions.start.get(id) + this.regions.length.get(id);
  }

  private nameEnd(start: number): number {
    let end = start;
    while (!endsName(this.text.piece(end, end + 1, this.value).bytes[this.value.from])) end++;
    return end;
  }

  private joinText(id: number, enough: number): Slice {
    const { nodes, joined } = this;
    joined.length = 0;
    for (let node = id + 1, last = nodes.last(id); node <= last && joined.length < enough; node++) {
      if (!isTextCode(nodes.code(node))) continue;
      const { bytes, from, to } = this.stringValue(node, enough - joined.length);
      if (joined.length + to - from >= 2 ** 30) throw new RangeError('Invalid string length');
      joined.append(bytes, from, to);
    }
    return this.value.set(joined.bytes, 0, joined.length);
  }
}
