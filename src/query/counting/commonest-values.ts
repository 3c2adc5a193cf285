/**
 * Finds the commonest values exactly, in bounded memory. Values are counted as bytes, and only those that are
 * returned become strings. If the distinct values do not fit, they are divided by hash, and each share is counted
 * in a pass of its own.
 */

import type { Slice } from '../../storage/pages/tape.js';
import { XmlTapeError } from '../../support/errors.js';
import type { QueryMeter } from '../../support/query-meter.js';
import { hashBytes } from '../../xml/bytes/byte-hash.js';
import { DistinctValues } from '../../xml/bytes/distinct-values.js';
import type { ValueSink } from './read-values.js';

const BUDGET_BYTES = 128 << 20;
/** This is roughly what a value costs beside its own bytes: a hash, an offset, a count and some slots. */
const BYTES_PER_VALUE = 40;
const HASH_RANGE = 2 ** 32;
/** Multiplying by this spreads a hash's low bits, which choose its slot, over the bits that choose its share. */
const HASH_MIXER = 0x9e3779b1;

/** A distinct string-value, and the number of nodes that have it. */
export interface ValueCount {
  readonly value: string;
  readonly count: number;
}

export interface Frequencies {
  /** The commonest values come first. Values with equal counts are in the order of their code points. */
  readonly commonest: ValueCount[];
  /** The number of distinct values, including those that were not wanted. */
  readonly distinct: number;
  /** The sum of the counts of all the values. */
  readonly total: number;
}

export interface CountRequest {
  /** Gives every value to the sink. It is called once for each pass. */
  readonly readAll: (sink: ValueSink) => void;
  readonly offset: number;
  readonly limit: number;
  readonly meter: QueryMeter;
  readonly budgetBytes?: number;
}

/** Stops a pass whose values do not fit in the budget. */
class Overflow extends Error {}

/** Counts how often each value occurs. */
class Tally {
  readonly values: DistinctValues = new DistinctValues();
  readonly counts: number[] = [];

  get bytes(): number {
    return this.values.text.length + this.counts.length * BYTES_PER_VALUE;
  }

  add(bytes: Uint8Array, from: number, to: number, count: number): void {
    const number = this.values.add(bytes, from, to);
    if (number === this.counts.length) this.counts.push(count);
    else this.counts[number] += count;
  }

  /** Copies the `wanted` commonest values into another tally. */
  copyBest(wanted: number, target: Tally, meter: QueryMeter): void {
    const { text, starts } = this.values;
    for (const number of this.best(wanted, meter))
      target.add(text.bytes, starts.items[number], starts.items[number + 1], this.counts[number]);
  }

  /** Returns the numbers of the `wanted` commonest values, in order. */
  best(wanted: number, meter: QueryMeter): number[] {
    const { values, counts } = this;
    const order = (a: number, b: number): number => {
      meter.tick();
      return counts[b] - counts[a] || values.compare(a, b);
    };
    // The candidates are cut back whenever they have doubled, and the last one kept is then the one to beat.
    let kept: number[] = [];
    let last = -1;
    for (let number = 0; number < counts.length && wanted > 0; number++) {
      if (last >= 0 && order(number, last) > 0) continue;
      if (kept.push(number) < wanted * 2) continue;
      kept = kept.sort(order).slice(0, wanted);
      last = kept[wanted - 1];
    }
    return kept.sort(order).slice(0, wanted);
  }
}

/** Counts the values whose mixed hashes are in [from, to). Returns undefined if they do not fit. */
function countShare(request: CountRequest, budget: number, from: number, to: number): Tally | undefined {
  const tally = new Tally();
  const isWhole = to - from === HASH_RANGE;
  const add = (value: Slice, count: number): void => {
    request.meter.tick();
    if (value.to - value.from >= budget / 2) throw valueTooLong(budget / 2);
    if (!isWhole) {
      const hash = Math.imul(hashBytes(value.bytes, value.from, value.to), HASH_MIXER) >>> 0;
      if (hash < from || hash >= to) return;
    }
    tally.add(value.bytes, value.from, value.to, count);
    if (tally.bytes > budget) throw new Overflow();
  };
  try {
    request.readAll({ add, tooManyBytes: budget / 2 });
    return tally;
  } catch (error) {
    if (error instanceof Overflow) return undefined;
    throw error;
  }
}

export function commonestValues(request: CountRequest): Frequencies {
  const { offset, limit, meter, budgetBytes = BUDGET_BYTES } = request;
  const wanted = offset + limit;
  let winners = new Tally();
  let distinct = 0;
  let total = 0;
  for (let from = 0, width = HASH_RANGE; from < HASH_RANGE; ) {
    const share = countShare(request, budgetBytes, from, from + width);
    if (!share) {
      if (!Number.isFinite(wanted) || width === 1) throw tooManyValues(budgetBytes);
      width /= 2;
      continue;
    }
    distinct += share.counts.length;
    total = share.counts.reduce((sum, count) => sum + count, total);
    if (width === HASH_RANGE) {
      winners = share;
    } else {
      const candidates = winners;
      share.copyBest(wanted, candidates, meter);
      winners = new Tally();
      candidates.copyBest(wanted, winners, meter);
      if (winners.bytes > budgetBytes) throw tooManyValues(budgetBytes);
    }
    from += width;
  }
  const { text, starts } = winners.values;
  const commonest = winners
    .best(wanted, meter)
    .slice(offset)
    .map((number) => ({
      value: text.bytes.toString('utf8', starts.items[number], starts.items[number + 1]),
      count: winners.counts[number],
    }));
  return { commonest, distinct, total };
}

function tooManyValues(budget: number): XmlTapeError {
  return new XmlTapeError(
    'LIMIT_EXCEEDED',
    `the distinct values to list take more than ${budget / 2 ** 20} MiB\n` +
      'Ask for fewer of the commonest, as with --limit 100 or the limit option.',
  );
}

function valueTooLong(bytes: number): XmlTapeError {
  return new XmlTapeError(
    'LIMIT_EXCEEDED',
    `a node has ${bytes / 2 ** 20} MiB of text or more, which is too long a value to count\n` +
      'Select attributes, or elements that hold less text.',
  );
}
