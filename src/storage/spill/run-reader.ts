import { bytesOf } from '../file-io.js';
import type { Spool } from './spool.js';

/** Reads back records from a range of a spool. Each record is its length in words, and then its words. */
export class RunReader {
  words: Int32Array;
  bytes: Uint8Array;
  /** Where the current record starts in `words`. Its length is the word before. */
  at = 0;

  private readonly spool: Spool;
  private readonly end: number;
  private position: number;
  private nextRecord = 0;
  private filled = 0;

  constructor(spool: Spool, start: number, end: number, bufferWords: number) {
    this.spool = spool;
    this.position = start;
    this.end = end;
    this.words = new Int32Array(Math.min(bufferWords, (end - start) / 4));
    this.bytes = bytesOf(this.words);
  }

  advance(): boolean {
    if (this.nextRecord === this.filled) {
      if (this.position === this.end) return false;
      this.refill(1);
    }
    const size = this.words[this.nextRecord] + 1;
    if (this.nextRecord + size > this.filled) this.refill(size);
    this.at = this.nextRecord + 1;
    this.nextRecord += size;
    return true;
  }

  private refill(wordsNeeded: number): void {
    const kept = this.words.subarray(this.nextRecord, this.filled);
    if (wordsNeeded > this.words.length) {
      this.words = new Int32Array(wordsNeeded);
      this.bytes = bytesOf(this.words);
    }
    this.words.set(kept);
    const count = Math.min(this.words.length - kept.length, (this.end - this.position) / 4) | 0;
    this.spool.read(this.position, bytesOf(this.words, kept.length, kept.length + count));
    this.position += count * 4;
    this.filled = kept.length + count;
    this.nextRecord = 0;
  }
}
