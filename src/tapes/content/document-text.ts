/*
 * The document tape holds, in document order, the values that the values tape does not: the text between
 * elements, comments, the data of processing instructions, and values that are too long for a stripe. They are
 * decoded and have no markup between them, so the string-value of an element is often one range of the tape.
 *
 *   document.text   the values in UTF-8, end to end
 *   regions.start   per node, and once more at the end: the length of the text of all the nodes before it
 *
 * A node's region therefore runs from its own start to the start of the first node after its subtree.
 */
import type { Column } from '../../storage/columns/column.js';
import { openTable } from '../../storage/columns/table.js';
import type { PartFiles } from '../../storage/commit/part-files.js';
import { Slice, type Tape } from '../../storage/pages/tape.js';
import {
  clusterOfCode,
  DOCUMENT,
  isAttributeCode,
  isContainerCode,
  LEAF_TEXT,
  type Nodes,
  TEXT,
} from '../nodes.js';
import type { Values } from '../values/values.js';
import { PIECE_BYTES } from './content.js';

export const DOCUMENT_TEXT = 'document.text';
export const REGIONS = { name: 'regions', fields: ['start'], isRepetitive: true } as const;

const MAX_KEPT_BYTES = 1 << 20;
/** A reader that needs only the start of a value looks at this many nodes at a time. */
const NODES_PER_RUN = 64;
const MAX_CHARACTER_BYTES = 4;

/** Reads string-values from the values tape and the document tape. */
export class DocumentText {
  readonly tape: Tape;
  readonly starts: Column;
  private readonly nodes: Nodes;
  private readonly values: Values;
  private readonly value: Slice = new Slice();
  private keptSpace: Buffer = Buffer.allocUnsafeSlow(1024);

  constructor(files: PartFiles, nodes: Nodes, values: Values) {
    this.tape = files.tape(DOCUMENT_TEXT);
    this.starts = openTable(files, REGIONS).start;
    this.nodes = nodes;
    this.values = values;
  }

  /** Gives a node's value if the values tape has it. The result is valid until the next read. */
  leafValue(id: number, code: number): Slice | undefined {
    if (code < DOCUMENT && code !== LEAF_TEXT) return undefined;
    const owner = code === LEAF_TEXT ? this.nodes.parent(id) : id;
    const column = this.values.ofCluster(clusterOfCode(owner === id ? code : this.nodes.code(owner)));
    return column.read(column.rowOf(owner), this.value) ? this.value : undefined;
  }

  /** Does the same for a leaf's text node, but sooner if the node before it, whose code is given, is the leaf. */
  valueOfLeafText(id: number, codeBefore: number): Slice | undefined {
    const isAfterLeaf = isContainerCode(codeBefore);
    return this.leafValue(isAfterLeaf ? id - 1 : id, isAfterLeaf ? codeBefore : LEAF_TEXT);
  }

  stringValue(id: number, enough: number): Slice {
    const code = this.nodes.code(id);
    const stored = this.leafValue(id, code);
    if (stored) return stored;
    return isContainerCode(code) ? this.joinText(id, enough) : this.tapeValue(id, enough);
  }

  /** Gives up to `enough` bytes of the value that one node has on the document tape. */
  tapeValue(id: number, enough: number): Slice {
    const start = this.starts.get(id);
    return this.tape.slice(start, Math.min(this.starts.get(id + 1), start + enough), this.value);
  }

  /** Each piece is of whole characters. */
  *stringValuePieces(id: number): Generator<Buffer> {
    const code = this.nodes.code(id);
    const stored = this.leafValue(id, code);
    if (stored) {
      yield copyOf(stored);
    } else if (!isContainerCode(code)) {
      yield* this.tapePieces(id, id + 1);
    } else {
      for (let node = id + 1, last = this.nodes.last(id); node <= last; ) {
        const end = this.endOfRun(node, last + 1);
        yield* this.tapePieces(node, end);
        const leafText = end <= last && this.nodes.code(end) === LEAF_TEXT && this.leafValue(end, LEAF_TEXT);
        if (leafText) yield copyOf(leafText);
        node = end + 1;
      }
    }
  }

  /** Gives the text that the nodes from `from` up to `to` have on the document tape. */
  private *tapePieces(from: number, to: number): Generator<Buffer> {
    for (let offset = this.starts.get(from), end = this.starts.get(to); offset < end; ) {
      const piece = this.tape.read(offset, Math.min(end, offset + PIECE_BYTES));
      const length = offset + piece.length < end ? lastCharacterStart(piece) : piece.length;
      yield piece.subarray(0, length);
      offset += length;
    }
  }

  /**
   * Finds the first node from `from` up to `to` at which the document tape stops being the string-value: a text
   * node that is not on the tape, or another node that is.
   */
  endOfRun(from: number, to: number): number {
    const { starts } = this;
    const codes = this.nodes.columns.code;
    for (let node = from; node < to; node++) {
      const code = codes.get(node) | 0;
      if (code === TEXT || isContainerCode(code)) continue;
      if (!isAttributeCode(code) || starts.get(node + 1) !== starts.get(node)) return node;
    }
    return to;
  }

  private joinText(id: number, enough: number): Slice {
    const { nodes, starts, tape } = this;
    let joined = this.keptSpace;
    let length = 0;
    for (let node = id + 1, last = nodes.last(id); node <= last && length < enough; ) {
      const limit = Math.min(last + 1, node + NODES_PER_RUN);
      const end = this.endOfRun(node, limit);
      const start = starts.get(node);
      const size = Math.min(starts.get(end) - start, enough - length);
      tape.checkInside(start, start + size);
      joined = this.withRoom(joined, length, size);
      tape.copy(start, start + size, joined, length);
      length += size;
      node = end < limit ? end + 1 : end;
      const leafText = end < limit && nodes.code(end) === LEAF_TEXT && this.leafValue(end, LEAF_TEXT);
      if (!leafText) continue;
      joined = this.withRoom(joined, length, leafText.to - leafText.from);
      length = leafText.copyTo(joined, length);
    }
    return this.value.set(joined, 0, length);
  }

  private withRoom(buffer: Buffer, used: number, extra: number): Buffer {
    if (used + extra <= buffer.length) return buffer;
    if (used + extra >= 2 ** 31) throw new RangeError('Invalid string length');
    const larger = Buffer.allocUnsafeSlow(Math.max(used + extra, Math.min(buffer.length * 2, 2 ** 31 - 1)));
    buffer.copy(larger, 0, 0, used);
    if (larger.length <= MAX_KEPT_BYTES) this.keptSpace = larger;
    return larger;
  }
}

function copyOf(slice: Slice): Buffer {
  const copy = Buffer.allocUnsafe(slice.to - slice.from);
  slice.copyTo(copy, 0);
  return copy;
}

/** The last character of a piece may be cut short, so the next piece starts with it. */
function lastCharacterStart(piece: Buffer): number {
  let start = piece.length - 1;
  while (start > piece.length - MAX_CHARACTER_BYTES && (piece[start] & 0xc0) === 0x80) start--;
  return start;
}
