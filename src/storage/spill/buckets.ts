import { bytesOf } from '../file-io.js';
import { ExternalSorter } from './external-sorter.js';
import type { Scratch } from './scratch.js';

const MOST_BUFFERS = 512;
const BUFFER_WORDS = 2048;

/**
 * Sorts items of 32-bit words by a key, stably and in bounded memory. The items of each of the first few hundred
 * buckets gather in a buffer, and are sorted a bufferful at a time, so that few keys make a cheap sort.
 */
export class Buckets {
  /** The array that holds the item from the last `add`, and a byte view of it. */
  words: Int32Array;
  bytes: Uint8Array;

  private readonly sorter: ExternalSorter;
  private readonly bufferWords: number;
  /** The buffers, end to end. The array grows as later buckets are used. */
  private buffers: Int32Array = new Int32Array(0);
  private bufferBytes: Uint8Array = bytesOf(this.buffers);
  private readonly used: Int32Array = new Int32Array(MOST_BUFFERS);
  private readonly keys: Int32Array = new Int32Array(MOST_BUFFERS);

  constructor(scratch: Scratch) {
    this.sorter = new ExternalSorter(scratch, 1);
    this.bufferWords = Math.min(BUFFER_WORDS, scratch.budget.sortWords >> 3);
    this.words = this.buffers;
    this.bytes = this.bufferBytes;
  }

  /** Makes room for an item, and returns where in `words` the caller must write it. A bucket has one key. */
  add(bucket: number, key: number, length: number): number {
    if (bucket < MOST_BUFFERS) {
      const used = this.used[bucket];
      if (used > 0 && used + length <= this.bufferWords && this.words === this.buffers) {
        this.used[bucket] = used + length;
        return bucket * this.bufferWords + used;
      }
    }
    return this.addSlowly(bucket, key, length);
  }

  /** Gives a sorter whose records are each a key and then one or more of its items. */
  finish(): ExternalSorter {
    for (let bucket = 0; bucket < MOST_BUFFERS; bucket++) this.flush(bucket);
    this.buffers = this.words = new Int32Array(0);
    this.bufferBytes = this.bytes = bytesOf(this.buffers);
    return this.sorter;
  }

  private addSlowly(bucket: number, key: number, length: number): number {
    const { sorter, bufferWords } = this;
    if (bucket < MOST_BUFFERS && this.used[bucket] + length > bufferWords) this.flush(bucket);
    if (bucket >= MOST_BUFFERS || length > bufferWords) {
      const at = sorter.add(1 + length);
      sorter.words[at] = key;
      this.words = sorter.words;
      this.bytes = sorter.bytes;
      return at + 1;
    }
    if (bucket * bufferWords >= this.buffers.length) {
      const larger = new Int32Array(Math.min(MOST_BUFFERS, (bucket + 1) * 4) * bufferWords);
      larger.set(this.buffers);
      this.buffers = larger;
      this.bufferBytes = bytesOf(larger);
    }
    this.words = this.buffers;
    this.bytes = this.bufferBytes;
    this.keys[bucket] = key;
    this.used[bucket] += length;
    return bucket * bufferWords + this.used[bucket] - length;
  }

  private flush(bucket: number): void {
    const used = this.used[bucket];
    if (used === 0) return;
    const at = this.sorter.add(1 + used);
    const start = bucket * this.bufferWords;
    this.sorter.words[at] = this.keys[bucket];
    this.sorter.words.set(this.buffers.subarray(start, start + used), at + 1);
    this.used[bucket] = 0;
  }
}
