/*
 * Turns occurrences in the order of the text into positions in the order of the terms, in bounded memory. Each batch
 * of occurrences is sorted by term and spilled as a run, and the runs are merged. A run is made of records of
 * 32-bit words (see RunReader), which for each term are:
 *
 *   the number of its positions, the length of its key in bytes, the key (see term-keys.ts), and some positions
 *   further records of positions alone
 *
 * A position in a run counts from the first of its batch.
 */
import { bytesOf } from '../../storage/file-io.js';
import { IntList } from '../../storage/spill/int-list.js';
import { RunReader } from '../../storage/spill/run-reader.js';
import type { Scratch } from '../../storage/spill/scratch.js';
import { Spool } from '../../storage/spill/spool.js';
import { DistinctValues } from '../../xml/bytes/distinct-values.js';
import { compareKeys, TermKeys } from './term-keys.js';

/** Takes the terms in order, each with all its positions in ascending order. */
export interface TermSink {
  startTerm(spelling: Uint8Array, from: number, to: number, count: number): void;
  /** Each position is `base` plus one of `offsets[from..to)`. */
  addPositions(base: number, offsets: Int32Array, from: number, to: number): void;
}

const COUNT = 0;
const KEY_BYTES = 1;
const KEY = 2;
const POSITIONS_PER_RECORD = 512;
const STAGING_WORDS = 1 << 15;
const FEWEST_READER_WORDS = 1 << 10;
/** A batch's limits, as multiples of the budget's `sortWords`. */
const BATCH_OCCURRENCES = 8;
const BATCH_TERMS = 0.5;
const BATCH_SPELLING_BYTES = 8;
const POSITIONS_PER_STEP = 1 << 16;

interface Run {
  readonly reader: RunReader;
  readonly base: number;
  readonly age: number;
}

export class Inverter {
  private readonly sortWords: number;
  private readonly spool: Spool;
  private readonly spilled: { end: number; base: number }[] = [];
  private spellings: DistinctValues = new DistinctValues();
  /** The batch's terms in the order of the text. One that shares the position of the one before is complemented. */
  private occurrences: IntList = new IntList();
  private sorted: Int32Array = new Int32Array(0);
  private base = 0;
  private latestPosition = -1;
  /** A min-heap of the unfinished runs, by current key and then by age. */
  private heap: Run[] = [];
  /** The runs that hold the term that is being merged, newest first, and how many positions the last has left. */
  private readonly holders: Run[] = [];
  private positionsLeft = 0;

  constructor(scratch: Scratch) {
    this.sortWords = scratch.budget.sortWords;
    this.spool = new Spool(scratch);
  }

  /** Each position must be the same as the one before, or the next. */
  add(spelling: Uint8Array, from: number, to: number, position: number): void {
    const isNext = position !== this.latestPosition;
    if (isNext && (position & 63) === 0 && this.isFull()) this.spill();
    const term = this.spellings.add(spelling, from, to);
    this.occurrences.push(isNext ? term : ~term);
    this.latestPosition = position;
  }

  /** Call this after the last `add`, and then `mergeSome` until it returns false. */
  startMerge(): void {
    const { spool, spilled } = this;
    this.spill();
    this.spellings = new DistinctValues();
    this.occurrences = new IntList();
    this.sorted = new Int32Array(0);
    const share = Math.floor((this.sortWords * 4) / spilled.length);
    const readerWords = Math.max(FEWEST_READER_WORDS, Math.min(STAGING_WORDS, share));
    spilled.forEach(({ end, base }, age) => {
      this.enqueue({ reader: new RunReader(spool, spilled[age - 1]?.end ?? 0, end, readerWords), base, age });
    });
  }

  mergeSome(sink: TermSink): boolean {
    const { holders } = this;
    for (let given = 0; given < POSITIONS_PER_STEP; ) {
      if (holders.length === 0) {
        if (this.heap.length === 0) {
          this.spool.release();
          return false;
        }
        this.startTerm(sink);
      }
      given += this.mergeRecord(holders[holders.length - 1], sink);
    }
    return true;
  }

  private isFull(): boolean {
    const { spellings, sortWords } = this;
    return (
      // The room to spare keeps the list from doubling just before it is full.
      this.occurrences.length >= sortWords * BATCH_OCCURRENCES - POSITIONS_PER_RECORD ||
      spellings.size >= sortWords * BATCH_TERMS - POSITIONS_PER_RECORD ||
      spellings.text.length >= sortWords * BATCH_SPELLING_BYTES
    );
  }

  private spill(): void {
    const { occurrences, spellings } = this;
    if (occurrences.length === 0) return;
    const keys = new TermKeys(spellings);
    if (this.sorted.length < occurrences.length) this.sorted = new Int32Array(occurrences.items.length);
    const ends = new Int32Array(spellings.size);
    countTerms(occurrences, ends);
    countsToStarts(keys.order, ends);
    distribute(occurrences, ends, this.sorted);
    writeRun(keys, ends, this.sorted, this.spool);
    this.spilled.push({ end: this.spool.length, base: this.base });
    this.base = this.latestPosition + 1;
    occurrences.length = 0;
    spellings.clear();
  }

  private startTerm(sink: TermSink): void {
    const { holders, heap } = this;
    const first = this.dequeue();
    const { words, bytes, at } = first.reader;
    let count = words[at + COUNT];
    holders.push(first);
    while (heap.length > 0 && compareRuns(heap[0], first) === 0) {
      const { reader } = heap[0];
      count += reader.words[reader.at + COUNT];
      holders.push(this.dequeue());
    }
    if (holders.length > 1) holders.reverse();
    let spelling = (at + KEY) * 4;
    const end = spelling + words[at + KEY_BYTES];
    while (bytes[spelling] !== 0) spelling++;
    sink.startTerm(bytes, spelling + 1, end, count);
  }

  /** Passes on the positions of a run's current record, and returns their number. */
  private mergeRecord(run: Run, sink: TermSink): number {
    const { words, at } = run.reader;
    let from = at;
    if (this.positionsLeft === 0) {
      this.positionsLeft = words[at + COUNT];
      from += KEY + ((words[at + KEY_BYTES] + 3) >> 2);
    }
    const to = at + words[at - 1];
    sink.addPositions(run.base, words, from, to);
    this.positionsLeft -= to - from;
    if (this.positionsLeft > 0) run.reader.advance();
    else this.enqueue(this.holders.pop() as Run);
    return to - from;
  }

  /** Moves a run on to its next term, and puts it in the heap if it has one. */
  private enqueue(run: Run): void {
    if (!run.reader.advance()) return;
    const { heap } = this;
    let slot = heap.length;
    for (; slot > 0 && precedes(run, heap[(slot - 1) >> 1]); slot = (slot - 1) >> 1)
      heap[slot] = heap[(slot - 1) >> 1];
    heap[slot] = run;
  }

  private dequeue(): Run {
    const { heap } = this;
    const first = heap[0];
    const moved = heap.pop() as Run;
    if (heap.length === 0) return first;
    let slot = 0;
    for (let child = 1; child < heap.length; slot = child, child = slot * 2 + 1) {
      if (child + 1 < heap.length && precedes(heap[child + 1], heap[child])) child++;
      if (precedes(moved, heap[child])) break;
      heap[slot] = heap[child];
    }
    heap[slot] = moved;
    return first;
  }
}

function compareRuns({ reader: a }: Run, { reader: b }: Run): number {
  return compareKeys(
    a.bytes,
    (a.at + KEY) * 4,
    a.words[a.at + KEY_BYTES],
    b.bytes,
    (b.at + KEY) * 4,
    b.words[b.at + KEY_BYTES],
  );
}

function precedes(run: Run, other: Run): boolean {
  return (compareRuns(run, other) || run.age - other.age) < 0;
}

function countTerms({ items, length }: IntList, counts: Int32Array): void {
  for (let i = 0; i < length; i++) counts[items[i] ^ (items[i] >> 31)]++;
}

function countsToStarts(order: Int32Array, counts: Int32Array): void {
  for (let i = 0, start = 0; i < order.length; i++) {
    const count = counts[order[i]];
    counts[order[i]] = start;
    start += count;
  }
}

/** Puts each position in its term's next place in `sorted`, which leaves `next` at the end of each term's. */
function distribute({ items, length }: IntList, next: Int32Array, sorted: Int32Array): void {
  for (let i = 0, position = -1; i < length; i++) {
    const sign = items[i] >> 31;
    position += 1 + sign;
    sorted[next[items[i] ^ sign]++] = position;
  }
}

function writeRun(
  { order, starts, text }: TermKeys,
  ends: Int32Array,
  sorted: Int32Array,
  spool: Spool,
): void {
  const staging = new Int32Array(STAGING_WORDS);
  const stagedBytes = bytesOf(staging);
  const keyText = text.bytes;
  let staged = 0;
  for (let i = 0, next = 0; i < order.length; i++) {
    const term = order[i];
    const end = ends[term];
    for (let isFirst = true; next < end; isFirst = false) {
      // Half of the array is room for any record.
      if (staged > STAGING_WORDS / 2) {
        spool.append(stagedBytes, 0, staged * 4);
        staged = 0;
      }
      const record = ++staged;
      if (isFirst) {
        const keyBytes = starts[term + 1] - starts[term];
        staging[record + COUNT] = end - next;
        staging[record + KEY_BYTES] = keyBytes;
        for (let at = 0; at < keyBytes; at++)
          stagedBytes[(record + KEY) * 4 + at] = keyText[starts[term] + at];
        staged += KEY + ((keyBytes + 3) >> 2);
      }
      for (const stop = Math.min(end, next + POSITIONS_PER_RECORD); next < stop; )
        staging[staged++] = sorted[next++];
      staging[record - 1] = staged - record;
    }
  }
  spool.append(stagedBytes, 0, staged * 4);
}
