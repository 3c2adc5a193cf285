/*
 * The value index gives each cluster two lists of (key, row), sorted by key and then row. A row counts from
 * the cluster's first. Different values may share a key, so a match is only a candidate.
 *
 *   valueIndex.start   per cluster, where its string list starts and where its number list starts; then the end
 *   valueIndex.key     in a string list, see stringKey; in a number list, see numberKey
 *   valueIndex.row
 *
 * The string list has every row of the cluster. Key 0 marks one whose value is not indexed, as that of an
 * element with child elements, and which is therefore a candidate for anything. If that is every row, both
 * lists are empty. The number list has the indexed values that are numbers.
 */

import type { Table } from '../storage/columns/table.js';
import { TableWriter, type WriterOf } from '../storage/columns/table-writer.js';
import type { PartFiles } from '../storage/commit/part-files.js';
import type { TapeFileWriter } from '../storage/pages/tape-file-writer.js';
import type { Scratch } from '../storage/spill/scratch.js';
import { openIndexTable } from './index-table.js';

export const UNINDEXED_KEY = 0;
export const STRING_LIST = 0;
export const NUMBER_LIST = 1;

const VALUE_INDEX = { name: 'valueIndex', fields: ['start', 'key', 'row'] } as const;
const HASHED_AT_EACH_END = 48;
const SPARE_KEY_BITS = 4;

const float: Float32Array = new Float32Array(1);
const floatBits: Int32Array = new Int32Array(float.buffer);

/** 30 bits: FNV-1a over the length and up to 48 bytes at each end, and then a final mix. */
export function hashValue(bytes: Uint8Array, from: number, to: number): number {
  let hash = Math.imul(0x811c9dc5 ^ (to - from), 0x01000193);
  const headEnd = Math.min(to, from + HASHED_AT_EACH_END);
  for (let i = from; i < headEnd; i++) hash = Math.imul(hash ^ bytes[i], 0x01000193);
  for (let i = Math.max(headEnd, to - HASHED_AT_EACH_END); i < to; i++) {
    hash = Math.imul(hash ^ bytes[i], 0x01000193);
  }
  return Math.imul(hash ^ (hash >>> 15), 0x85ebca6b) >>> 2;
}

/** 1 + the top bits of the hash: 4 more than it takes to write the cluster's row count, and at most 30. */
export function stringKey(hash: number, rows: number): number {
  return 1 + (hash >>> Math.max(0, 30 - (32 - Math.clz32(rows)) - SPARE_KEY_BITS));
}

/** The top 31 bits of the nearest 32-bit float, mapped so that a greater number never has a lesser key. */
export function numberKey(value: number): number {
  float[0] = value === 0 ? 0 : value;
  const bits = floatBits[0];
  return (bits < 0 ? ~bits : bits ^ 0x80000000) >>> 1;
}

export class ValueIndexWriter {
  private readonly table: WriterOf<typeof VALUE_INDEX>;

  constructor(scratch: Scratch) {
    this.table = new TableWriter(scratch, VALUE_INDEX);
  }

  startList(): void {
    this.table.columns.start.push(this.table.columns.key.length);
  }

  add(key: number, row: number): void {
    this.table.columns.key.push(key);
    this.table.columns.row.push(row);
  }

  writeTo(file: TapeFileWriter): void {
    this.startList();
    this.table.writeTo(file);
  }
}

/** The entries from `from` up to `to`. */
export interface EntryRange {
  from: number;
  to: number;
}

export class ValueIndex {
  readonly columns: Table<typeof VALUE_INDEX>;

  constructor(files: PartFiles) {
    this.columns = openIndexTable(files, VALUE_INDEX, ['key']);
  }

  list(cluster: number, list: typeof STRING_LIST | typeof NUMBER_LIST): EntryRange {
    const { start } = this.columns;
    return { from: start.get(cluster * 2 + list), to: start.get(cluster * 2 + list + 1) };
  }

  /** The part of a list with keys from `least` to `greatest`. */
  between(list: EntryRange, least: number, greatest: number): EntryRange {
    const from = this.columns.key.search(least, list.from, list.to);
    return { from, to: this.columns.key.search(greatest + 1, from, list.to) };
  }
}
