/*
 * The trie as `tune` saves it: a row per node, breadth first, with each node's children in order of label.
 *
 *   trie.firstChild   the row of its first child. One more row ends the last node's children.
 *   trie.label        where its label starts in trie.bytes
 *   trie.value        where its value starts, which is the end of the label
 *   trie.ids          where its packed ids start. They end at the next row's label.
 *   trie.bytes        little-endian 16-bit units: text is UTF-16, and ids are as in packed-ids.ts
 *
 * A value is empty for a node without a result. Otherwise it is `s`, `n` or `b` for its type and then its text,
 * or `i` and a count for a node-set that has its ids.
 */

import { openTable, type Table } from '../../storage/columns/table.js';
import type { PartFiles } from '../../storage/commit/part-files.js';
import { damaged } from '../../storage/pages/damage.js';
import type { Tape } from '../../storage/pages/tape.js';
import type { Scalar } from '../expr/compiler.js';
import type { PackedIds } from './packed-ids.js';
import type { Result } from './result-trie.js';

export const TRIE = { name: 'trie', fields: ['firstChild', 'label', 'value', 'ids'] } as const;
export const TRIE_BYTES = 'trie.bytes';
export const IS_BIG_ENDIAN: boolean = new Uint8Array(Uint16Array.of(1).buffer)[0] === 0;

export function encodeValue({ value, ids }: Result): string {
  return (ids ? 'i' : (typeof value)[0]) + (Object.is(value, -0) ? '-0' : String(value));
}

/** A saved result, before its ids are read. */
export interface SavedValue {
  readonly value: Scalar;
  readonly hasIds: boolean;
}

/** Reads a saved trie on demand through the page buffer. Opening it reads nothing. */
export class SavedTrie {
  private readonly rows: Table<typeof TRIE>;
  private readonly bytes: Tape;

  constructor(files: PartFiles) {
    this.rows = openTable(files, TRIE);
    this.bytes = files.tape(TRIE_BYTES);
  }

  /**
   * Follows the key as far as the trie has it. Item `n` of the result is the row for the first `n` labels.
   */
  along(key: readonly string[]): number[] {
    const rows = [0];
    for (const label of key) {
      const child = this.child(rows[rows.length - 1], label);
      if (child === undefined) break;
      rows.push(child);
    }
    return rows;
  }

  value(row: number): SavedValue | undefined {
    const encoded = this.text(this.rows.value.get(row), this.rows.ids.get(row));
    if (encoded === '') return undefined;
    const [type, text] = [encoded[0], encoded.slice(1)];
    return {
      value: type === 's' ? text : type === 'b' ? text === 'true' : Number(text),
      hasIds: type === 'i',
    };
  }

  ids(row: number): PackedIds {
    const [start, end] = [this.rows.ids.get(row), this.rows.label.get(row + 1)];
    this.bytes.checkInside(start, end);
    if ((end - start) % 2 !== 0) throw damaged(this.bytes.range.name, `row ${row} has half an id`);
    const packed = new Uint16Array((end - start) / 2);
    const target = Buffer.from(packed.buffer);
    this.bytes.copy(start, end, target);
    if (IS_BIG_ENDIAN) target.swap16();
    return packed;
  }

  private child(row: number, label: string): number | undefined {
    const { rows } = this;
    for (let low = rows.firstChild.get(row), high = rows.firstChild.get(row + 1); low < high; ) {
      const middle = (low + high) >>> 1;
      const found = this.text(rows.label.get(middle), rows.value.get(middle));
      if (found === label) return middle;
      if (found < label) low = middle + 1;
      else high = middle;
    }
    return undefined;
  }

  private text(start: number, end: number): string {
    return this.bytes.read(start, end).toString('utf16le');
  }
}
