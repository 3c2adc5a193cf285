import { bytesOf } from '../file-io.js';
import { IntList } from './int-list.js';
import { RunReader } from './run-reader.js';
import type { Scratch } from './scratch.js';
import { SpillArray } from './spill-array.js';
import { Spool } from './spool.js';

const BUCKET_BITS = 4;
const READER_WORDS = 1 << 14;
const ABSENT = -1;

/** Hands out numbers from 0. */
export interface Counter {
  count: number;
}

/**
 * Assigns numbers to keys in bounded memory. A key is a list of 32-bit words. Within one batch (the calls to
 * `add` before a `settle`), equal keys get the same number, and different keys never share one. Once the hash
 * table is full, new keys are partitioned by hash into buckets on disk, which `settle` numbers one at a time.
 * Such a key gets another number if it comes again in a later batch.
 */
export class Interner {
  private readonly scratch: Scratch;
  private readonly numbers: SpillArray;
  private readonly counter: Counter;
  private readonly seed: number;
  /** Each key is stored as its number, its length, and its words. */
  private readonly entries: IntList = new IntList();
  /** An open-addressing hash table. A slot holds 1 + the entry's index in `entries`, or 0 if it is empty. */
  private slots: Int32Array = new Int32Array(64);
  private keysInTable = 0;
  private buckets: Spool[] = [];
  private batchStart = 0;

  /** Each `add` pushes the key's number onto `numbers`. It is final after `settle`. */
  constructor(scratch: Scratch, numbers: SpillArray, counter: Counter, seed = 1) {
    this.scratch = scratch;
    this.numbers = numbers;
    this.counter = counter;
    this.seed = seed;
  }

  /** Adds the key that starts at `words[at]`. Its length is in `words[at - 1]`. */
  add(words: Int32Array, at: number): void {
    const hash = this.hash(words, at);
    let number = this.find(words, at, hash);
    if (number === ABSENT) {
      const hasRoom = this.entries.length < this.scratch.budget.internWords;
      number = hasRoom ? this.insert(words, at, hash) : ~this.defer(words, at, hash);
    }
    this.numbers.push(number);
  }

  settle(): void {
    const { numbers } = this;
    if (this.buckets.length > 0) {
      const answers = this.buckets.map((bucket) => this.numberBucket(bucket));
      const taken = new Int32Array(answers.length);
      for (let i = this.batchStart; i < numbers.length; i++) {
        const bucket = ~numbers.get(i);
        if (bucket >= 0) numbers.set(i, answers[bucket].get(taken[bucket]++));
      }
      for (const answer of answers) answer.release();
      this.buckets = [];
    }
    this.batchStart = numbers.length;
  }

  private numberBucket(bucket: Spool): SpillArray {
    const numbers = new SpillArray(this.scratch);
    const inner = new Interner(this.scratch, numbers, this.counter, this.seed + 1);
    const reader = new RunReader(bucket, 0, bucket.length, READER_WORDS);
    while (reader.advance()) inner.add(reader.words, reader.at);
    bucket.release();
    inner.settle();
    return numbers;
  }

  private hash(words: Int32Array, at: number): number {
    let hash = Math.imul(this.seed, 0x9e3779b1);
    for (let i = at - 1, end = at + words[at - 1]; i < end; i++) {
      hash = Math.imul(hash ^ words[i], 0x85ebca6b);
      hash ^= hash >>> 15;
    }
    return hash;
  }

  private find(words: Int32Array, at: number, hash: number): number {
    const { slots } = this;
    const entries = this.entries.items;
    const size = words[at - 1] + 1;
    for (let slot = hash & (slots.length - 1); slots[slot] !== 0; slot = (slot + 1) & (slots.length - 1)) {
      const entry = slots[slot];
      let same = 0;
      while (same < size && entries[entry + same] === words[at - 1 + same]) same++;
      if (same === size) return entries[entry - 1];
    }
    return ABSENT;
  }

  private insert(words: Int32Array, at: number, hash: number): number {
    const { entries } = this;
    if (++this.keysInTable * 2 > this.slots.length) this.grow();
    entries.push(this.counter.count);
    this.place(entries.length, hash);
    for (let i = at - 1, end = at + words[at - 1]; i < end; i++) entries.push(words[i]);
    return this.counter.count++;
  }

  private place(entry: number, hash: number): void {
    const { slots } = this;
    let slot = hash & (slots.length - 1);
    while (slots[slot] !== 0) slot = (slot + 1) & (slots.length - 1);
    slots[slot] = entry;
  }

  private grow(): void {
    const { items, length } = this.entries;
    this.slots = new Int32Array(this.slots.length * 2);
    for (let entry = 1; entry < length; entry += items[entry] + 2)
      this.place(entry, this.hash(items, entry + 1));
  }

  private defer(words: Int32Array, at: number, hash: number): number {
    while (this.buckets.length < 1 << BUCKET_BITS) this.buckets.push(new Spool(this.scratch));
    const bucket = hash >>> (32 - BUCKET_BITS);
    this.buckets[bucket].append(bytesOf(words, at - 1, at + words[at - 1]));
    return bucket;
  }
}
