import { damaged } from '../../storage/pages/damage.js';
import { Slice } from '../../storage/pages/tape.js';
import {
  COMMENT,
  clusterOfCode,
  DOCUMENT,
  ESCAPED_TEXT,
  INSTRUCTION,
  isAttributeCode,
  TEXT,
} from '../../tapes/nodes.js';
import type { Part } from '../../tapes/part.js';
import { STRING_LIST } from '../../tapes/value-index.js';
import { decodeAttribute, decodeText, normalizeLineEnds, TextDecoding } from '../../xml/decode.js';
import { isXmlSpace } from '../../xpath/number.js';
import type { Names } from './names.js';

export const PIECE_BYTES: number = 1 << 16;

const MAX_KEPT_BYTES = 1 << 20;
const MAX_CURSORS = 1 << 12;
const FEWEST_NODES_TO_SEARCH = 4;

const region: Buffer = Buffer.allocUnsafeSlow(PIECE_BYTES);

/** Where in the levels tape a cluster's latest node was found. */
interface RowCursor {
  readonly first: number;
  readonly end: number;
  readonly hasValues: boolean;
  row: number;
  id: number;
}

/** The string-values of one part's nodes, in UTF-8: from the values tape, or else from the document tape. */
export class StringValues {
  private readonly part: Part;
  private readonly names: Names;
  private readonly value: Slice = new Slice();
  private readonly cursors: Map<number, RowCursor> = new Map();
  private joined: Buffer = Buffer.allocUnsafeSlow(1024);

  constructor(part: Part, names: Names) {
    this.part = part;
    this.names = names;
  }

  /** Valid until the next read from the store. It may be cut short anywhere after `enough` bytes. */
  of(id: number, enough: number = Number.POSITIVE_INFINITY): Slice {
    const { value } = this;
    if (!Number.isInteger(id)) return value.set(Buffer.from(this.names.namespaceNode(id)?.[1] ?? ''));
    const code = this.part.nodes.code(id);
    return code >= DOCUMENT && this.readStored(id, clusterOfCode(code))
      ? value
      : this.fromDocument(id, code, enough);
  }

  /** The same, without the help of the values tape. */
  fromDocument(id: number, code: number, enough: number): Slice {
    const { value } = this;
    const { nodes, text } = this.part;
    if (code >= DOCUMENT && !isAttributeCode(code)) return this.joinText(id, enough);
    const start = nodes.start(id);
    const end = nodes.end(id);
    if (code === COMMENT)
      return value.set(normalizeLineEnds(text.read(start + '<!--'.length, end - '-->'.length)));
    if (code === INSTRUCTION) return value.set(this.instructionData(start, end));
    const { bytes, from, to } = text.slice(start, code === TEXT ? Math.min(end, start + enough) : end, value);
    if (code === TEXT) return value;
    if (code === ESCAPED_TEXT) return value.set(decodeText(bytes, from, to));
    if (from === to) throw damaged(text.range.name, `no attribute is at byte ${start}`);
    return value.set(decodeAttribute(bytes, from, to));
  }

  /**
   * True only if the value of an element with children does not contain `needle`. Searching its region at once
   * is quicker than joining its text. A match that the search would miss is in escaped text, or runs on from
   * the end of a text node.
   */
  cannotContain(id: number, needle: Buffer): boolean {
    const { nodes, text } = this.part;
    const last = Number.isInteger(id) ? nodes.last(id) : id;
    if (last - id < FEWEST_NODES_TO_SEARCH || nodes.columns.length.get(id) > PIECE_BYTES) return false;
    const start = nodes.start(id);
    const length = nodes.columns.length.get(id) | 0;
    text.copy(start, start + length, region);
    if (region.subarray(0, length).includes(needle)) return false;
    for (let node = id + 1; node <= last; node++) {
      const code = nodes.code(node);
      if (code === ESCAPED_TEXT) return false;
      if (code !== TEXT) continue;
      const lastByte = region[nodes.end(node) - start - 1];
      for (let i = 0; i < needle.length - 1; i++) if (needle[i] === lastByte) return false;
    }
    return true;
  }

  /** The same bytes, as buffers that the caller may keep. The text of a large subtree is never held whole. */
  *pieces(id: number): Generator<Uint8Array> {
    const { nodes, text } = this.part;
    const code = Number.isInteger(id) ? nodes.code(id) : COMMENT;
    const isText = code <= ESCAPED_TEXT || (code >= DOCUMENT && !isAttributeCode(code));
    const isStored = code >= DOCUMENT && this.readStored(id, clusterOfCode(code));
    if (isStored || !isText || nodes.columns.length.get(id) <= PIECE_BYTES) {
      const { bytes, from, to } = isStored ? this.value : this.of(id);
      const copy = Buffer.allocUnsafe(to - from);
      bytes.copy(copy, 0, from, to);
      yield copy;
      return;
    }
    for (let node = id, last = nodes.last(id); node <= last; node++) {
      if (nodes.code(node) > ESCAPED_TEXT) continue;
      const decoding = nodes.code(node) === ESCAPED_TEXT ? new TextDecoding() : undefined;
      for (let offset = nodes.start(node), end = nodes.end(node); offset < end; offset += PIECE_BYTES) {
        const piece = text.read(offset, Math.min(end, offset + PIECE_BYTES));
        yield decoding ? decoding.push(piece) : piece;
      }
      if (decoding) yield decoding.end();
    }
  }

  private readStored(id: number, cluster: number): boolean {
    const cursor = this.cursors.get(cluster) ?? this.newCursor(cluster);
    if (!cursor.hasValues) return false;
    const ids = this.part.levels.id;
    if (id < cursor.id) cursor.row = ids.search(id, cursor.first, cursor.row);
    else if (id > cursor.id)
      cursor.row =
        ids.get(cursor.row + 1) === id ? cursor.row + 1 : ids.search(id, cursor.row + 1, cursor.end);
    cursor.id = id;
    return this.part.values.read(cursor.row, this.value);
  }

  private newCursor(cluster: number): RowCursor {
    const { levels, valueIndex } = this.part;
    const { from, to } = valueIndex.list(cluster, STRING_LIST);
    const first = levels.firstRow(cluster);
    const cursor = { first, end: levels.endRow(cluster), hasValues: from < to, row: first - 1, id: -1 };
    if (this.cursors.size === MAX_CURSORS) this.cursors.clear();
    this.cursors.set(cluster, cursor);
    return cursor;
  }

  private joinText(id: number, enough: number): Slice {
    const { nodes, text } = this.part;
    let joined = this.joined;
    let length = 0;
    for (let node = id + 1, last = nodes.last(id); node <= last && length < enough; node++) {
      const code = nodes.code(node);
      if (code > ESCAPED_TEXT) continue;
      const start = nodes.start(node);
      const size = Math.min(nodes.columns.length.get(node), code === TEXT ? enough - length : 2 ** 31) | 0;
      if (length + size > joined.length) {
        text.checkInside(start, start + size);
        joined = this.enlarged(joined, length, length + size);
      }
      text.copy(start, start + size, joined, length);
      length += code === TEXT ? size : decodeText(joined, length, length + size).copy(joined, length);
    }
    return this.value.set(joined, 0, length);
  }

  private enlarged(buffer: Buffer, used: number, needed: number): Buffer {
    if (needed >= 2 ** 31) throw new RangeError('Invalid string length');
    const larger = Buffer.allocUnsafeSlow(Math.max(needed, Math.min(buffer.length * 2, 2 ** 31 - 1)));
    buffer.copy(larger, 0, 0, used);
    if (larger.length <= MAX_KEPT_BYTES) this.joined = larger;
    return larger;
  }

  private instructionData(start: number, end: number): Buffer {
    const rest = this.part.text.read(this.names.nameEnd(start + '<?'.length), end - '?>'.length);
    let from = 0;
    while (from < rest.length && isXmlSpace(rest[from])) from++;
    return normalizeLineEnds(rest.subarray(from));
  }
}
