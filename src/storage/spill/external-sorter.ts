import { bytesOf } from '../file-io.js';
import { IntList } from './int-list.js';
import { radixSortPairs } from './radix-sort.js';
import { RunReader } from './run-reader.js';
import type { Scratch } from './scratch.js';
import { Spool } from './spool.js';

export const END = -1;

const STAGING_WORDS = 1 << 15;
const SHORT_COPY_WORDS = 64;
const MIN_READER_WORDS = 1 << 10;

const staging: Int32Array = new Int32Array(STAGING_WORDS);

/** A sorter's records on the disk, in a form that can be sent to another thread. */
export interface SortedRuns {
  fd: number;
  ends: number[];
  keyWords: number;
}

/**
 * A stable sort, in bounded memory, of records of 32-bit words. A record's first `keyWords` words are its
 * key, and none of them may be negative. Call `add` for each record, then `sort`, then `next` until it
 * gives `END`, which leaves the sorter ready for use again.
 */
export class ExternalSorter {
  /** The array that holds the record from the last `add` or `next`. Both methods may replace the array. */
  words: Int32Array = new Int32Array(256);
  /** A byte view of the same memory as `words`. */
  bytes: Uint8Array = bytesOf(this.words);

  private readonly keyWords: number;
  private readonly runWords: number;
  private readonly runs: Spool;
  private runEnds: number[] = [];
  /** Where each record starts in `words`. The word before a record is its length. */
  private starts: IntList = new IntList();
  private usedWords = 0;
  private workspace: Int32Array = new Int32Array(0);
  private recordsRead = 0;
  /** A min-heap of the unfinished runs, ordered by current key and then by age. */
  private heap: { reader: RunReader; age: number }[] = [];

  constructor(scratch: Scratch, keyWords: number) {
    this.keyWords = keyWords;
    this.runWords = scratch.budget.sortWords;
    this.runs = new Spool(scratch);
  }

  static adopt(scratch: Scratch, { fd, ends, keyWords }: SortedRuns): ExternalSorter {
    const sorter = new ExternalSorter(scratch, keyWords);
    sorter.runs.adopt(fd, ends[ends.length - 1]);
    sorter.runEnds = ends;
    return sorter;
  }

  /** Writes the runs to disk for another sorter to `adopt` and merge. Call it in place of `sort`. */
  handOver(): SortedRuns {
    this.spill();
    this.dropMemory();
    return { fd: this.runs.handOver(), ends: this.runEnds, keyWords: this.keyWords };
  }

  /** Makes room for a record, and returns where in `words` the caller must write it. */
  add(length: number): number {
    if (this.usedWords + length >= this.words.length) this.makeRoom(length + 1);
    const at = this.usedWords + 1;
    this.words[at - 1] = length;
    this.starts.push(at);
    this.usedWords = at + length;
    return at;
  }

  sort(): void {
    if (this.runEnds.length === 0) {
      this.sortInMemory();
      return;
    }
    this.spill();
    this.dropMemory();
    const share = Math.floor((this.runWords * 4) / this.runEnds.length);
    const readerWords = Math.max(MIN_READER_WORDS, Math.min(STAGING_WORDS, share));
    this.heap = this.runEnds
      .map((end, age) => ({
        reader: new RunReader(this.runs, this.runEnds[age - 1] ?? 0, end, readerWords),
        age,
      }))
      .filter(({ reader }) => reader.advance());
    for (let slot = this.heap.length - 1; slot >= 0; slot--) this.siftDown(slot);
  }

  /** Returns where the next record starts in `words`, or `END`. Its length is in the word before. */
  next(): number {
    const { heap } = this;
    if (heap.length === 0) {
      return this.recordsRead < this.starts.length ? this.starts.items[this.recordsRead++] : this.reset();
    }
    if (this.recordsRead++ > 0) {
      if (!heap[0].reader.advance()) {
        heap[0] = heap[heap.length - 1];
        heap.pop();
        if (heap.length === 0) return this.reset();
      }
      this.siftDown(0);
    }
    const { reader } = heap[0];
    this.words = reader.words;
    this.bytes = reader.bytes;
    return reader.at;
  }

  /** Gives back the memory of a sorter that is empty. */
  dropMemory(): void {
    this.resize(256);
    this.starts = new IntList();
    this.workspace = new Int32Array(0);
  }

  private reset(): number {
    if (this.runEnds.length > 0) {
      this.runs.release();
      this.runEnds = [];
    }
    this.starts.length = 0;
    this.usedWords = 0;
    this.recordsRead = 0;
    return END;
  }

  private makeRoom(words: number): void {
    if (this.usedWords + words > this.runWords) this.spill();
    const needed = this.usedWords + words;
    if (needed > this.words.length)
      this.resize(Math.max(needed, Math.min(this.runWords, this.words.length * 8)));
  }

  private resize(length: number): void {
    const words = new Int32Array(length);
    words.set(this.words.subarray(0, this.usedWords));
    this.words = words;
    this.bytes = bytesOf(words);
  }

  private sortInMemory(): void {
    const { words } = this;
    const { items: starts, length } = this.starts;
    if (length < 2) return;
    if (this.workspace.length < length * 3) this.workspace = new Int32Array(Math.ceil(length * 1.25) * 3);
    const keys = this.workspace;
    const spareKeys = keys.subarray(length);
    const spareStarts = keys.subarray(length * 2);
    for (let word = this.keyWords - 1; word >= 0; word--) {
      for (let i = 0; i < length; i++) keys[i] = words[starts[i] + word];
      radixSortPairs(keys, starts, length, spareKeys, spareStarts);
    }
  }

  private spill(): void {
    this.sortInMemory();
    const { words } = this;
    const { items: starts, length } = this.starts;
    for (let next = 0; next < length; ) {
      const at = starts[next];
      if (words[at - 1] >= STAGING_WORDS) {
        this.runs.append(bytesOf(words, at - 1, at + words[at - 1]));
        next++;
      } else {
        next = this.writeStaged(next);
      }
    }
    this.runEnds.push(this.runs.length);
    this.starts.length = 0;
    this.usedWords = 0;
  }

  /** Writes as many of the sorted records from `first` on as fit in `staging`, and returns the next. */
  private writeStaged(first: number): number {
    const { words } = this;
    const { items: starts, length } = this.starts;
    const target = staging;
    let staged = 0;
    let record = first;
    for (; record < length; record++) {
      const from = starts[record] - 1;
      const size = words[from] + 1;
      if (staged + size > STAGING_WORDS) break;
      if (size > SHORT_COPY_WORDS) target.set(words.subarray(from, from + size), staged);
      else for (let i = 0; i < size; i++) target[staged + i] = words[from + i];
      staged += size;
    }
    this.runs.append(bytesOf(target, 0, staged));
    return record;
  }

  private siftDown(from: number): void {
    const { heap } = this;
    for (let slot = from, child = slot * 2 + 1; child < heap.length; child = slot * 2 + 1) {
      if (child + 1 < heap.length && this.precedes(child + 1, child)) child++;
      if (!this.precedes(child, slot)) return;
      const run = heap[slot];
      heap[slot] = heap[child];
      heap[child] = run;
      slot = child;
    }
  }

  private precedes(slot: number, otherSlot: number): boolean {
    const { reader, age } = this.heap[slot];
    const { reader: other, age: otherAge } = this.heap[otherSlot];
    for (let word = 0; word < this.keyWords; word++) {
      const difference = reader.words[reader.at + word] - other.words[other.at + word];
      if (difference !== 0) return difference < 0;
    }
    return age < otherAge;
  }
}
