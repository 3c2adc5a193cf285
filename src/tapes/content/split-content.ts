import type { Column } from '../../storage/columns/column.js';
import { openTable } from '../../storage/columns/table.js';
import type { PartFiles } from '../../storage/commit/part-files.js';
import type { Slice } from '../../storage/pages/tape.js';
import { ByteBuffer } from '../../xml/bytes/byte-buffer.js';
import { DOCUMENT_SIZES } from '../document.js';
import { INSTRUCTION, isAttributeCode, isContainerCode, type Nodes } from '../nodes.js';
import type { Values } from '../values/values.js';
import { type Content, endsName, PIECE_BYTES } from './content.js';
import { DocumentText } from './document-text.js';
import { Escaper } from './escapes.js';
import { type Markup, Markups } from './markup.js';

/** The content of a part that keeps markup and values apart. XML is made by putting them together again. */
export class SplitContent implements Content {
  readonly text: DocumentText;
  readonly markups: Markups;
  readonly nodes: Nodes;
  /** This serves the values that are written in one go. */
  readonly escaper: Escaper = new Escaper();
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
    const writer = new SubtreeWriter(this, id);
    while (!writer.isDone) {
      const longNode = writer.fill();
      yield writer.take();
      if (longNode === undefined) continue;
      const markup = this.markups.ofNode(longNode);
      const escaper = new Escaper();
      escaper.start(markup.escapes);
      for (const piece of this.text.stringValuePieces(longNode)) {
        writer.out.length = 0;
        escaper.write(piece, 0, piece.length, writer.out);
        yield writer.take();
      }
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

/** Every subtree writer uses this, and has emptied it by the time it hands a piece on. */
const unfinishedPiece: ByteBuffer = new ByteBuffer();

/** Writes the XML of one subtree, a piece at a time. */
class SubtreeWriter {
  readonly out: ByteBuffer = unfinishedPiece;
  private readonly content: SplitContent;
  private readonly root: number;
  private readonly last: number;
  private next: number;
  /** For each node that has been opened and not closed, its markup and the last id in its subtree. */
  private readonly openMarkups: Markup[] = [];
  private readonly openLasts: number[] = [];

  constructor(content: SplitContent, root: number) {
    this.content = content;
    this.root = root;
    this.next = root;
    this.last = content.nodes.last(root);
  }

  get isDone(): boolean {
    return this.next > this.last && this.openLasts.length === 0;
  }

  take(): Buffer {
    const piece = Buffer.from(this.out.view());
    this.out.length = 0;
    return piece;
  }

  /** Writes until a piece is full. If it stops before a long value, it returns that node for the caller to write. */
  fill(): number | undefined {
    const { out, openLasts, openMarkups } = this;
    const { markups, nodes } = this.content;
    // A writer that failed may have left bytes behind.
    out.length = 0;
    for (;;) {
      while (openLasts.length > 0 && (openLasts[openLasts.length - 1] < this.next || this.next > this.last)) {
        openLasts.pop();
        writeClose(openMarkups.pop() as Markup, out);
      }
      if (this.next > this.last || out.length >= PIECE_BYTES) return undefined;
      const id = this.next++;
      const code = nodes.code(id);
      const markup = markups.ofNode(id);
      if (id !== this.root) writeLead(markup, out);
      writeOpen(markup, out);
      const isContainer = isContainerCode(code);
      if (!isContainer && this.writeShortValue(id, code, markup)) {
        writeClose(markup, out);
        continue;
      }
      openMarkups.push(markup);
      openLasts.push(nodes.last(id));
      if (!isContainer) return id;
    }
  }

  /** Writes nothing, and returns false, if the value is longer than a piece. */
  private writeShortValue(id: number, code: number, { escapes }: Markup): boolean {
    const { text, escaper } = this.content;
    const { bytes, from, to } = text.leafValue(id, code) ?? text.stringValue(id, PIECE_BYTES + 1);
    if (to - from > PIECE_BYTES) return false;
    if (escapes.length === 0) {
      this.out.append(bytes, from, to);
    } else {
      escaper.start(escapes);
      escaper.write(bytes, from, to, this.out);
    }
    return true;
  }
}
