/*
 * The value index finds the rows of a cluster that may have a given value. It lists (key, row) for each row of
 * the stripes that are marked as indexed, sorted by key and then row. A row counts from the cluster's first.
 * Different values may share a key, so a match is only a candidate.
 *
 *   valueIndex.start   per cluster, and once more at the end: where its list starts
 *   valueIndex.key     see indexKey; 0 for a row whose value is OUTSIDE, which is a candidate for anything
 *   valueIndex.row
 */
import type { Table } from '../../storage/columns/table.js';
import { TableWriter, type WriterOf } from '../../storage/columns/table-writer.js';
import type { PartFiles } from '../../storage/commit/part-files.js';
import type { TapeFileWriter } from '../../storage/pages/tape-file-writer.js';
import type { IntList } from '../../storage/spill/int-list.js';
import type { Scratch } from '../../storage/spill/scratch.js';
import { openIndexTable } from '../index-table.js';

export const OUTSIDE_KEY = 0;

const VALUE_INDEX = { name: 'valueIndex', fields: ['start', 'key', 'row'] } as const;
const HASHED_AT_EACH_END = 48;
const HASH_BITS = 30;
const SPARE_KEY_BITS = 4;
const FNV_BASIS = 0x811c9dc5;
const FNV_PRIME = 0x01000193;

const doubleBits: DataView = new DataView(new ArrayBuffer(8));

function finishHash(hash: number): number {
  const mixed = Math.imul(hash ^ (hash >>> 15), 0x85ebca6b);
  return Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35) >>> (32 - HASH_BITS);
}

export function hashNumber(number: number): number {
  doubleBits.setFloat64(0, number === 0 ? 0 : number, true);
  const low = Math.imul(doubleBits.getInt32(0, true), 0x9e3779b1);
  return finishHash(low ^ (low >>> 16) ^ doubleBits.getInt32(4, true));
}

/**
 * Hashes a value, whose XPath number is `number`. A value that is a number is hashed as that number, so that
 * one look-up serves both `= 7` and `= "007"`. Any other is hashed by its length and up to 48 bytes at each end.
 */
export function hashValue(bytes: Uint8Array, from: number, to: number, number: number): number {
  if (!Number.isNaN(number)) return hashNumber(number);
  let hash = Math.imul(FNV_BASIS ^ (to - from), FNV_PRIME);
  const headEnd = Math.min(to, from + HASHED_AT_EACH_END);
  for (let i = from; i < headEnd; i++) hash = Math.imul(hash ^ bytes[i], FNV_PRIME);
  for (let i = Math.max(headEnd, to - HASHED_AT_EACH_END); i < to; i++)
    hash = Math.imul(hash ^ bytes[i], FNV_PRIME);
  return finishHash(hash);
}

/** A key is 1 plus the top bits of the hash: 4 more than it takes to write the cluster's number of rows. */
export function indexKey(hash: number, rows: number): number {
  return 1 + (hash >>> Math.max(0, HASH_BITS - (32 - Math.clz32(rows)) - SPARE_KEY_BITS));
}

export class ValueIndexWriter {
  private readonly table: WriterOf<typeof VALUE_INDEX>;

  constructor(scratch: Scratch) {
    this.table = new TableWriter(scratch, VALUE_INDEX);
  }

  startCluster(): void {
    this.table.columns.start.push(this.table.columns.key.length);
  }

  add(key: number, row: number): void {
    this.table.columns.key.push(key);
    this.table.columns.row.push(row);
  }

  writeTo(file: TapeFileWriter): void {
    this.startCluster();
    this.table.writeTo(file);
  }
}

export class ValueIndex {
  readonly columns: Table<typeof VALUE_INDEX>;

  constructor(files: PartFiles) {
    this.columns = openIndexTable(files, VALUE_INDEX, ['key']);
  }

  /** Appends the rows that are listed under a key, each plus `firstRow`. */
  addRowsWithKey(cluster: number, wanted: number, firstRow: number, rows: IntList): void {
    const { start, key, row } = this.columns;
    const end = start.get(cluster + 1);
    for (let at = key.search(wanted, start.get(cluster), end); at < end && key.get(at) === wanted; at++)
      rows.push(firstRow + row.get(at));
  }
}
