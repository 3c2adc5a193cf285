/*
 * Sorting by the rules of `order by`. The keys of each column are turned into numbers once, either their own
 * values or their ranks. The rows are then sorted by each column in turn, from the last, with a stable merge sort.
 */

import { type ComparisonRules, orderValues } from '../atomic/compare.js';
import { isNaNValue, isNumeric, toDouble } from '../atomic/numbers.js';
import type { Atomic } from '../model/items.js';

interface Limits {
  tick(weight?: number): void;
  reserve(bytes: number): void;
}

export interface SortOrder {
  readonly rules: ComparisonRules;
  readonly isDescending: boolean;
  readonly isEmptyGreatest: boolean;
}

/** Undefined is the empty sequence. */
export type SortKey = Atomic | undefined;

/** Equal strings share a rank by hashing, until this many different ones have been seen. */
const MOST_HASHED_STRINGS = 2 ** 17;
/** Sorting the distinct keys takes this much of the heap for each, at most. */
const RANKING_BYTES = 16;
/** A full array of 8-byte slots is copied to one that is half as long again. */
const GROWTH_BYTES = 12;
const ROWS_PER_CHECK = 2 ** 14;

const NO_ROWS = new Uint32Array(0);

/** One key of each row. */
export class SortColumn {
  private readonly order: SortOrder;
  private keys: SortKey[] = [];
  /** The first key that was not empty. Every other must be comparable with it. */
  private sample: SortKey = undefined;

  constructor(order: SortOrder) {
    this.order = order;
  }

  get length(): number {
    return this.keys.length;
  }

  /** Gives a value as a key, and fails if it cannot be compared with the earlier ones. */
  toKey(value: SortKey): SortKey {
    if (value === undefined) return undefined;
    const key = typeof value === 'object' && typeof value.value === 'string' ? value.value : value;
    if (this.sample === undefined) this.sample = key;
    else if (typeof key === 'object' || typeof key !== typeof this.sample)
      orderValues(this.sample, key, this.order.rules);
    return key;
  }

  /** `key` comes from `toKey`. */
  push(key: SortKey): void {
    this.keys.push(key);
  }

  /** Keeps only the given rows, in the given order. */
  keep(rows: Uint32Array): void {
    this.keys = Array.from(rows, (row) => this.keys[row]);
  }

  /** The result is negative if `key` sorts before the key of `row`, and 0 if they tie. */
  compareWithRow(key: SortKey, row: number): number {
    const other = this.keys[row];
    if (key === other) return 0;
    const { rules, isDescending, isEmptyGreatest } = this.order;
    const isOrdinary = oddity(key) === 0 && oddity(other) === 0;
    const order = isOrdinary
      ? orderValues(key as Atomic, other as Atomic, rules)
      : (oddity(key) - oddity(other)) * (isEmptyGreatest ? 1 : -1);
    return isDescending ? -order : order;
  }

  /** Reorders `rows` by this column. Rows that tie keep their order. */
  sort(rows: Uint32Array, limits: Limits): void {
    const { isDescending, isEmptyGreatest } = this.order;
    const numbers = this.asNumbers() ?? this.asRanks(limits);
    const ordinary = new Uint32Array(rows.length);
    const values = new Float64Array(rows.length);
    let count = 0;
    for (let i = 0; i < rows.length; i++) {
      const row = rows[i];
      if (Number.isNaN(numbers[row])) continue;
      ordinary[count] = row;
      values[count++] = isDescending ? -numbers[row] : numbers[row];
    }
    const odd = count === rows.length ? NO_ROWS : rows;
    const empties = pick(odd, (row) => this.keys[row] === undefined);
    const nans = pick(odd, (row) => Number.isNaN(numbers[row]) && this.keys[row] !== undefined);
    const parts = [empties, nans, mergeSort(ordinary.subarray(0, count), values, limits)];
    let at = 0;
    for (const part of isEmptyGreatest === isDescending ? parts : parts.reverse()) {
      rows.set(part, at);
      at += part.length;
    }
  }

  /** Gives numeric keys in their common type, unless that is exact and a double cannot hold one. Empty is NaN. */
  private asNumbers(): Float64Array | undefined {
    const { keys, sample } = this;
    if (sample !== undefined && !isNumeric(sample)) return undefined;
    const numbers = new Float64Array(keys.length);
    let hasDouble = false;
    let hasFloat = false;
    let isRounded = false;
    for (let row = 0; row < keys.length; row++) {
      const key = keys[row];
      numbers[row] = key !== undefined && isNumeric(key) ? toDouble(key) : Number.NaN;
      if (typeof key === 'number') hasDouble = true;
      else if (typeof key === 'object' && key.kind === 'float') hasFloat = true;
      else if (typeof key === 'object' && typeof key.value === 'object') isRounded = true;
      else if (Math.abs(numbers[row]) > Number.MAX_SAFE_INTEGER) isRounded = true;
    }
    if (hasDouble) return numbers;
    if (hasFloat) return numbers.map(Math.fround);
    return isRounded ? undefined : numbers;
  }

  /** Gives each key's rank among the keys. Empty is NaN. */
  private asRanks(limits: Limits): Float64Array {
    const { keys } = this;
    const { rules } = this.order;
    const firstRows = new Map<Atomic, number>();
    /** For each row, this is first a row with the same key that is in `distinct`, and then the rank. */
    const ranks = new Float64Array(keys.length);
    const distinct: number[] = [];
    for (let row = 0; row < keys.length; row++) {
      const key = keys[row];
      limits.tick();
      ranks[row] = key === undefined ? Number.NaN : (firstRows.get(key) ?? row);
      if (ranks[row] !== row) continue;
      if (distinct.push(row) % ROWS_PER_CHECK === 0) limits.reserve(distinct.length * GROWTH_BYTES);
      if (typeof key === 'string' && firstRows.size < MOST_HASHED_STRINGS) firstRows.set(key, row);
    }
    const compare = (a: number, b: number): number => {
      const x = keys[a] as Atomic;
      const y = keys[b] as Atomic;
      limits.tick();
      return typeof x === 'string' ? rules.collation.compare(x, y as string) : orderValues(x, y, rules);
    };
    limits.reserve(distinct.length * RANKING_BYTES);
    distinct.sort(compare);
    const rankOfRow = new Uint32Array(keys.length);
    for (let i = 1, rank = 0; i < distinct.length; i++) {
      if (compare(distinct[i - 1], distinct[i]) !== 0) rank++;
      rankOfRow[distinct[i]] = rank;
    }
    for (let row = 0; row < keys.length; row++)
      if (keys[row] !== undefined) ranks[row] = rankOfRow[ranks[row]];
    return ranks;
  }
}

/** Does what `filter` does, without its list on the heap. */
function pick(rows: Uint32Array, isPicked: (row: number) => boolean): Uint32Array {
  if (rows.length === 0) return rows;
  const picked = new Uint32Array(rows.length);
  let count = 0;
  for (let i = 0; i < rows.length; i++) if (isPicked(rows[i])) picked[count++] = rows[i];
  return picked.subarray(0, count);
}

/** NaN sorts between the ordinary keys and the empty one. */
function oddity(key: SortKey): number {
  if (key === undefined) return 2;
  return isNaNValue(key) ? 1 : 0;
}

/** Gives the numbers of the rows in sorted order. There is at least one column. */
export function sortRows(columns: readonly SortColumn[], limits: Limits): Uint32Array {
  const rows = new Uint32Array(columns[0].length);
  for (let row = 0; row < rows.length; row++) rows[row] = row;
  if (rows.length > 1) for (const column of columns.toReversed()) column.sort(rows, limits);
  return rows;
}

/** Sorts rows by the values at the same indexes. Both arrays are overwritten. */
function mergeSort(unsorted: Uint32Array, unsortedValues: Float64Array, limits: Limits): Uint32Array {
  const { length } = unsorted;
  let from: Run = { rows: unsorted, values: unsortedValues };
  let to: Run = { rows: new Uint32Array(length), values: new Float64Array(length) };
  for (let width = 1; width < length; width *= 2) {
    limits.tick(length);
    for (let start = 0; start < length; start += 2 * width)
      merge(from, to, start, Math.min(start + width, length), Math.min(start + 2 * width, length));
    [from, to] = [to, from];
  }
  return from.rows;
}

interface Run {
  readonly rows: Uint32Array;
  readonly values: Float64Array;
}

function merge({ rows, values }: Run, to: Run, start: number, middle: number, end: number): void {
  for (let at = start, left = start, right = middle; at < end; at++) {
    const next = right === end || (left < middle && values[left] <= values[right]) ? left++ : right++;
    to.rows[at] = rows[next];
    to.values[at] = values[next];
  }
}
