/*
 * A term's list holds its positions in ascending order, in runs of 128, as bits (see bit-codes.ts). It starts with
 * the number of positions less 1, in the Golomb code of order 0. What follows depends on that number:
 *
 *   one run        the first position, in as many bits as the part's word count has; then the gaps
 *   several runs   the row of the first in the table of skips, at order 16; then each run's gaps, from a new byte
 *   gaps           nothing for a lone position. Otherwise 5 bits for an order, and in the code of that order how
 *                  many positions are passed over before each further one
 *
 * The skips give each run's first position, so a long list is searched and counted without decoding all of it.
 */
import type { Column } from '../../storage/columns/column.js';
import { openTable, type Table } from '../../storage/columns/table.js';
import type { PartFiles } from '../../storage/commit/part-files.js';
import { damaged } from '../../storage/pages/damage.js';
import type { Tape } from '../../storage/pages/tape.js';
import { BitReader, bitLength, MAX_CODE_BYTES } from './bit-codes.js';
import { POSTINGS, SKIPS, TERMS } from './layout.js';

export const RUN_LENGTH = 128;
export const ORDER_BITS = 5;
export const SKIP_ROW_ORDER = 16;
export const MAX_RUN_BYTES: number = (RUN_LENGTH + 2) * MAX_CODE_BYTES;

const HEAD_BYTES = 2 * MAX_CODE_BYTES;
const NO_RUN = -1;

/** The tapes of the lists, which all cursors share. */
export class Postings {
  readonly wordCount: number;
  readonly skips: Table<typeof SKIPS>;
  readonly starts: Column;
  private readonly tape: Tape;
  private readonly reader: BitReader = new BitReader(RUN_LENGTH + 2);

  constructor(files: PartFiles, wordCount: number) {
    this.wordCount = wordCount;
    this.skips = openTable(files, SKIPS);
    this.starts = openTable(files, TERMS).list;
    this.tape = files.tape(POSTINGS);
  }

  /** Gives the number of times that a term occurs. */
  count(term: number): number {
    return this.readCount(this.load(this.starts.get(term), this.starts.get(term + 1), HEAD_BYTES));
  }

  readCount(reader: BitReader): number {
    const count = reader.readGolomb(0) + 1;
    if (count > this.wordCount) throw this.damaged();
    return count;
  }

  /** Gives a reader of the bytes from `start` to `end`, or the first `most` of them. It is valid until the next. */
  load(start: number, end: number, most: number): BitReader {
    this.tape.checkInside(start, end);
    this.tape.copy(start, Math.min(end, start + most), this.reader.bytes);
    this.reader.bit = 0;
    return this.reader;
  }

  damaged(): Error {
    return damaged(this.tape.range.name, 'a list of positions is out of range');
  }
}

/** Reads the list of one term after another. Within a list, the positions that it is asked for must not descend. */
export class PostingCursor {
  /** The number of positions in the list. */
  count = 0;
  private readonly postings: Postings;
  /** The current run is `values[0..length)`, and the cursor is at `values[index]`. */
  private readonly values: Float64Array = new Float64Array(RUN_LENGTH);
  private length = 0;
  private index = 0;
  private run = 0;
  private runs = 0;
  private firstSkip = 0;
  private listEnd = 0;
  /** The first position of the next run, or Infinity. */
  private nextRunStart = 0;

  constructor(postings: Postings) {
    this.postings = postings;
  }

  open(term: number): this {
    const { postings } = this;
    const start = postings.starts.get(term);
    this.listEnd = postings.starts.get(term + 1);
    const reader = postings.load(start, this.listEnd, MAX_RUN_BYTES);
    this.count = postings.readCount(reader);
    this.runs = Math.ceil(this.count / RUN_LENGTH);
    if (this.runs === 1) {
      this.run = 0;
      this.nextRunStart = Infinity;
      this.decode(reader, reader.read(bitLength(postings.wordCount)), this.count);
    } else {
      this.firstSkip = reader.readGolomb(SKIP_ROW_ORDER);
      if (this.firstSkip + this.runs > postings.skips.position.length) throw postings.damaged();
      this.run = NO_RUN;
      this.nextRunStart = -1;
    }
    return this;
  }

  /** Moves to the first position that is at least `position`, and returns it, or Infinity. */
  seek(position: number): number {
    if (position >= this.nextRunStart) this.loadRun(this.runFor(position));
    const { values, length } = this;
    let { index } = this;
    while (index < length && values[index] < position) index++;
    this.index = index;
    return index < length ? values[index] : this.nextRunStart;
  }

  /** Counts the list's positions that are below `position`. */
  rank(position: number): number {
    this.seek(position);
    return this.run * RUN_LENGTH + this.index;
  }

  /** Copies the whole list to `target[at...]`, and returns where it ends there. The cursor must not have moved. */
  copyTo(target: Float64Array, at: number): number {
    const { values } = this;
    let out = at;
    for (let run = 0; run < this.runs; run++) {
      if (run !== this.run) this.loadRun(run);
      for (let i = 0; i < this.length; i++) target[out++] = values[i];
    }
    return out;
  }

  /** Finds the last run that starts at or before `position`, or the first. */
  private runFor(position: number): number {
    const { firstSkip, runs } = this;
    const starts = this.postings.skips.position;
    const next = this.run + 1;
    if (next + 1 >= runs || starts.get(firstSkip + next + 1) > position) return Math.min(next, runs - 1);
    return starts.search(position + 1, firstSkip + next + 1, firstSkip + runs) - 1 - firstSkip;
  }

  private loadRun(run: number): void {
    const { postings } = this;
    const { position, offset } = postings.skips;
    const row = this.firstSkip + run;
    const isLast = run === this.runs - 1;
    const first = position.get(row);
    this.run = run;
    this.nextRunStart = isLast ? Infinity : position.get(row + 1);
    const reader = postings.load(offset.get(row), isLast ? this.listEnd : offset.get(row + 1), MAX_RUN_BYTES);
    this.decode(reader, first, isLast ? this.count - run * RUN_LENGTH : RUN_LENGTH);
  }

  private decode(reader: BitReader, first: number, length: number): void {
    const { values, postings } = this;
    values[0] = first;
    if (length > 1) reader.readAscending(values, length, reader.read(ORDER_BITS));
    if (!(values[length - 1] < Math.min(this.nextRunStart, postings.wordCount))) throw postings.damaged();
    this.length = length;
    this.index = 0;
  }
}
