import type { Column } from '../../storage/columns/column.js';
import { openTable } from '../../storage/columns/table.js';
import type { PartFiles } from '../../storage/commit/part-files.js';
import type { Slice } from '../../storage/pages/tape.js';
import { ByteBuffer } from '../../xml/bytes/byte-buffer.js';
import { DOCUMENT_SIZES } from '../document.js';
import { INSTRUCTION, isAttributeCode, NO_NODE, type Nodes } from '../nodes.js';
import type { Values } from '../values/values.js';
import { type Content, endsName } from './content.js';
import { DocumentText } from './document-text.js';
import { Escaper } from './escapes.js';
import { type Markup, Markups } from './markup.js';
import { SubtreeWriter } from './subtree-writer.js';

/** The content of a part that keeps markup and values apart. XML is made by putting them together again. */
export class SplitContent implements Content {
  readonly text: DocumentText;
  readonly markups: Markups;
  readonly nodes: Nodes;
  private readonly documentSizes: Column;

  constructor(files: PartFiles, nodes: Nodes, values: Values) {
    this.nodes = nodes;
    this.text = new DocumentText(files, nodes, values);
    this.markups = new Markups(files);
    this.documentSizes = openTable(files, DOCUMENT_SIZES).bytes;
  }

  stringValue(id: number, enough: number): Slice {
    return this.text.stringValue(id, enough);
  }

  stringValuePieces(id: number): Generator<Buffer> {
    return this.text.stringValuePieces(id);
  }

  /** For a document node, this gives the whole document with its prolog. */
  *xmlPieces(id: number): Generator<Uint8Array> {
    const writer = new SubtreeWriter(this.nodes, this.markups, this.text, id);
    while (!writer.isDone) {
      yield writer.nextPiece();
      const { longNode } = writer;
      if (longNode !== NO_NODE) yield* this.escapedPieces(longNode);
    }
  }

  private *escapedPieces(id: number): Generator<Uint8Array> {
    const escaper = new Escaper();
    escaper.start(this.markups.ofNode(id).escapes);
    for (const piece of this.text.stringValuePieces(id)) {
      const out = new ByteBuffer();
      escaper.write(piece, 0, piece.length, out);
      yield out.view();
    }
  }

  writtenName(id: number): string {
    const code = this.nodes.code(id);
    const { bytes, openStart, closeStart } = this.markups.ofNode(id);
    const start = openStart + (code === INSTRUCTION ? '<?'.length : isAttributeCode(code) ? 0 : '<'.length);
    let end = start;
    while (end < closeStart && !endsName(bytes[end])) end++;
    return bytes.toString('utf8', start, end);
  }

  startTag(element: number): Buffer {
    const { markups, nodes } = this;
    const out = new ByteBuffer();
    const last = nodes.last(element);
    writeOpen(markups.ofNode(element), out);
    let next = element + 1;
    for (; next <= last && isAttributeCode(nodes.code(next)); next++)
      for (const write of [writeLead, writeOpen, writeClose]) write(markups.ofNode(next), out);
    if (next <= last) writeLead(markups.ofNode(next), out);
    else writeClose(markups.ofNode(element), out);
    return out.view();
  }

  documentBytes(document: number): number {
    return this.documentSizes.get(document);
  }
}

function writeLead({ bytes, openStart }: Markup, out: ByteBuffer): void {
  out.append(bytes, 0, openStart - 1);
}

function writeOpen({ bytes, openStart, closeStart }: Markup, out: ByteBuffer): void {
  out.append(bytes, openStart, closeStart - 1);
}

function writeClose({ bytes, closeStart, closeEnd }: Markup, out: ByteBuffer): void {
  out.append(bytes, closeStart, closeEnd);
}
