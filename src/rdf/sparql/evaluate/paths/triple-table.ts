import { IntList } from '../../../../storage/spill/int-list.js';

const FIRST_BUCKETS = 16;

/** Numbers distinct triples of integers from 0, in the order in which they are added. */
export class TripleTable {
  readonly first: IntList = new IntList();
  readonly second: IntList = new IntList();
  readonly third: IntList = new IntList();
  /** An open-addressed hash table of numbers plus one. It is at most half full. */
  private buckets: Int32Array = new Int32Array(FIRST_BUCKETS);

  get size(): number {
    return this.first.length;
  }

  /** Returns the triple's number, or -1 if it has none. */
  find(a: number, b: number, c: number): number {
    return this.buckets[this.bucketOf(a, b, c)] - 1;
  }

  /** Returns the triple's number. A new triple gets the table's former size. */
  add(a: number, b: number, c: number): number {
    const bucket = this.bucketOf(a, b, c);
    if (this.buckets[bucket] !== 0) return this.buckets[bucket] - 1;
    this.first.push(a);
    this.second.push(b);
    this.third.push(c);
    this.buckets[bucket] = this.size;
    if (this.size * 2 > this.buckets.length) this.grow();
    return this.size - 1;
  }

  private bucketOf(a: number, b: number, c: number): number {
    const { buckets, first, second, third } = this;
    const mask = buckets.length - 1;
    const hash = Math.imul(a ^ Math.imul(b, 0x85ebca6b) ^ Math.imul(c, 0xc2b2ae35), 0x9e3779b1);
    for (let bucket = hash >>> Math.clz32(mask); ; bucket = (bucket + 1) & mask) {
      const at = buckets[bucket] - 1;
      if (at < 0 || (first.items[at] === a && second.items[at] === b && third.items[at] === c)) return bucket;
    }
  }

  private grow(): void {
    const { first, second, third } = this;
    this.buckets = new Int32Array(this.buckets.length * (this.size < 1 << 16 ? 4 : 2));
    for (let at = 0; at < this.size; at++)
      this.buckets[this.bucketOf(first.items[at], second.items[at], third.items[at])] = at + 1;
  }
}
