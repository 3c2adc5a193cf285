import { IntList } from '../../../../storage/spill/int-list.js';
import type { MemoryGuard } from './memory-guard.js';

export const NO_ROW = -1;

const FIRST_BUCKETS = 16;

/** A hash table that numbers distinct rows of ids from 0, in the order in which they are added. */
export class RowTable {
  size = 0;
  /** The ids of each row, by its number. */
  readonly columns: readonly IntList[];

  private readonly memory: MemoryGuard | undefined;
  /** Each bucket holds a row's number plus one, or 0. At most half are in use. */
  private buckets: Int32Array = new Int32Array(FIRST_BUCKETS);

  /** A table without a guard must be kept small by its owner. */
  constructor(width: number, memory: MemoryGuard | undefined) {
    this.columns = Array.from({ length: width }, () => new IntList());
    this.memory = memory;
  }

  /** Adds one row of `keys`, and returns its number. A new row's number is the table's former size. */
  add(keys: readonly Int32Array[], row: number): number {
    const bucket = this.bucketOf(keys, row);
    if (this.buckets[bucket] !== 0) return this.buckets[bucket] - 1;
    for (let i = 0; i < keys.length; i++) this.columns[i].push(keys[i][row]);
    this.buckets[bucket] = ++this.size;
    if (this.size * 2 > this.buckets.length) this.grow();
    return this.size - 1;
  }

  /** Adds one row of `keys`, and tells whether it is new. */
  addsNew(keys: readonly Int32Array[], row: number): boolean {
    const { size } = this;
    return this.add(keys, row) === size;
  }

  /** Adds the first `length` rows of `keys`, and returns their numbers. */
  addAll(keys: readonly Int32Array[], length: number): Int32Array {
    const numbers = new Int32Array(length);
    for (let row = 0; row < length; row++) numbers[row] = this.add(keys, row);
    return numbers;
  }

  /** Returns the number of one row of `keys`, or `NO_ROW`. */
  find(keys: readonly Int32Array[], row: number): number {
    return this.buckets[this.bucketOf(keys, row)] - 1;
  }

  /** Copies the columns of the rows with the numbers `from` up to `to`. */
  slice(from: number, to: number): Int32Array[] {
    return this.columns.map(({ items }) => items.slice(from, to));
  }

  private bucketOf(keys: readonly Int32Array[], row: number): number {
    const { buckets, columns } = this;
    const mask = buckets.length - 1;
    let hash = 0;
    for (let i = 0; i < keys.length; i++) hash = Math.imul(hash ^ (hash >>> 15) ^ keys[i][row], 0x9e3779b1);
    for (let bucket = hash >>> Math.clz32(mask); ; bucket = (bucket + 1) & mask) {
      const number = buckets[bucket] - 1;
      if (number === NO_ROW) return bucket;
      let same = 0;
      while (same < keys.length && columns[same].items[number] === keys[same][row]) same++;
      if (same === keys.length) return bucket;
    }
  }

  private grow(): void {
    const length = this.buckets.length * (this.size < 1 << 16 ? 4 : 2);
    this.memory?.holdInArrays((length - this.buckets.length) * (4 + 2 * this.columns.length));
    this.buckets = new Int32Array(length);
    const keys = this.columns.map(({ items }) => items);
    for (let number = 0; number < this.size; number++) this.buckets[this.bucketOf(keys, number)] = number + 1;
  }
}

/** Returns a function that is true only the first time it is called with a given list of `width` ids. */
export function firstOccurrenceTest(
  width: number,
  memory: MemoryGuard | undefined,
): (ids: readonly number[]) => boolean {
  const seen = new RowTable(width, memory);
  const keys = Array.from({ length: width }, () => new Int32Array(1));
  return (ids) => {
    for (let i = 0; i < width; i++) keys[i][0] = ids[i];
    return seen.addsNew(keys, 0);
  };
}
