/**
 * On a sideways axis, the node-sets of many contexts are long and overlap. Each is then described as a few runs
 * of one shared array, so that it can be counted and aggregated without being listed.
 */

import { NO_NODE } from '../../tapes/nodes.js';
import type { Ids } from '../ids.js';
import type { QueryRun } from '../run.js';

/** The range [from, to) of an array. It is never empty. */
export type Run = readonly [from: number, to: number];

/** One context's node-set. No node occurs twice in it. */
export interface Selection {
  readonly runs: Run[];
  /** The nodes that are in no run, in document order. */
  readonly others: Ids;
}

export interface NodeRuns {
  readonly ids: Int32Array;
  /** Returns undefined for a context whose nodes have to be listed. */
  select(context: number): Selection | undefined;
}

export type Combine = (a: number, b: number) => number;

export const add: Combine = (a, b) => a + b;

export function sizeOf({ runs, others }: Selection): number {
  return runs.reduce((size, [from, to]) => size + to - from, others.length);
}

/** A segment tree. It combines any range of values in logarithmic time, but not from left to right. */
class RangeTree {
  private readonly totals: Float64Array;
  private readonly combine: Combine;

  constructor(values: ArrayLike<number>, combine: Combine) {
    const totals = new Float64Array(values.length * 2);
    totals.set(values, values.length);
    for (let i = values.length - 1; i > 0; i--) totals[i] = combine(totals[2 * i], totals[2 * i + 1]);
    this.totals = totals;
    this.combine = combine;
  }

  over(runs: readonly Run[], start: number): number {
    const { totals, combine } = this;
    const leaves = totals.length / 2;
    let total = start;
    for (const [from, to] of runs) {
      for (let low = from + leaves, high = to + leaves; low < high; low >>>= 1, high >>>= 1) {
        if (low & 1) total = combine(total, totals[low++]);
        if (high & 1) total = combine(total, totals[--high]);
      }
    }
    return total;
  }
}

/** Prepares to find the first node of a selection in document order, or `NO_NODE`. */
export function firstNodeFinder(ids: Int32Array): (selection: Selection) => number {
  const tree = new RangeTree(ids, Math.min);
  return ({ runs, others }) => {
    const first = tree.over(runs, others[0] ?? Number.POSITIVE_INFINITY);
    return Number.isFinite(first) ? first : NO_NODE;
  };
}

/** Combines the numbers of a selection that is not empty. Returns undefined if its nodes have to be listed. */
export type Aggregator = (selection: Selection) => number | undefined;

/** `combine` must be `add`, `Math.min` or `Math.max`. */
export function aggregator(
  run: QueryRun,
  ids: Int32Array,
  numberOf: (id: number) => number,
  combine: Combine,
): Aggregator {
  const values = new Float64Array(ids.length);
  for (let i = 0; i < ids.length; i++) values[i] = numberOf(ids[i]);
  run.tick(ids.length);
  const tree = new RangeTree(values, combine);
  if (combine !== add) {
    const start = combine === Math.min ? Number.POSITIVE_INFINITY : Number.NEGATIVE_INFINITY;
    return ({ runs, others }) => {
      let total = tree.over(runs, start);
      for (const id of others) total = combine(total, numberOf(id));
      return total;
    };
  }
  const extent = extentOf(values, { scale: 1, magnitude: 0 });
  let inOrder: OrderedSums | undefined;
  return ({ runs, others }) => {
    const more = Array.from(others, numberOf);
    // Adding -0 changes nothing, whereas adding 0 would turn a sum of -0 into 0.
    if (isExact(extentOf(more, extent))) return more.reduce(add, tree.over(runs, -0));
    inOrder ??= new OrderedSums(run, ids, values);
    const total = inOrder.over(runs, others[0] ?? Number.POSITIVE_INFINITY);
    return total === undefined ? undefined : more.reduce(add, total);
  };
}

/** Some numbers are all integers when multiplied by `scale`, a power of 2. `magnitude` sums their absolute values. */
interface Extent {
  readonly scale: number;
  readonly magnitude: number;
}

/** If this holds, no sum of the numbers is ever rounded, and so the order of adding does not matter. */
function isExact({ scale, magnitude }: Extent): boolean {
  return scale * magnitude <= Number.MAX_SAFE_INTEGER;
}

/** NaN is left out, because it makes a sum NaN in any order. */
function extentOf(values: Iterable<number>, { scale, magnitude }: Extent): Extent {
  const extent = { scale, magnitude };
  for (const value of values) {
    if (Number.isNaN(value)) continue;
    extent.magnitude += Math.abs(value);
    while (isExact(extent) && !Number.isInteger(value * extent.scale)) extent.scale *= 2;
  }
  return extent;
}

const VALUES_PER_CHECKPOINT = 32;

/**
 * Adds in document order, as numbers that get rounded require. A run resumes from a checkpoint that an earlier
 * run left, if that began at the same place with the same total. Runs that begin at different places share nothing.
 */
class OrderedSums {
  private readonly run: QueryRun;
  private readonly ids: Int32Array;
  private readonly values: Float64Array;
  /** For each index, how many ids up to it are less than the id before them. */
  private readonly descents: Int32Array;
  /** For each checkpoint: where its run began, the total before that, and the total before the checkpoint. */
  private readonly starts: Int32Array;
  private readonly startTotals: Float64Array;
  private readonly totals: Float64Array;

  constructor(run: QueryRun, ids: Int32Array, values: Float64Array) {
    this.run = run;
    this.ids = ids;
    this.values = values;
    this.descents = new Int32Array(ids.length);
    for (let i = 1; i < ids.length; i++)
      this.descents[i] = this.descents[i - 1] + Number(ids[i] < ids[i - 1]);
    const checkpoints = Math.floor(ids.length / VALUES_PER_CHECKPOINT) + 1;
    this.starts = new Int32Array(checkpoints).fill(-1);
    this.startTotals = new Float64Array(checkpoints);
    this.totals = new Float64Array(checkpoints);
  }

  /** Returns undefined unless the runs can be put in document order, all before the node `limit`. */
  over(runs: Run[], limit: number): number | undefined {
    const { ids, descents } = this;
    runs.sort(([a], [b]) => ids[a] - ids[b]);
    const isOrdered = runs.every(
      ([from, to], i) =>
        descents[from] === descents[to - 1] &&
        ids[to - 1] < (i + 1 < runs.length ? ids[runs[i + 1][0]] : limit),
    );
    return isOrdered ? runs.reduce((total, [from, to]) => this.addRun(total, from, to), -0) : undefined;
  }

  private addRun(startTotal: number, from: number, to: number): number {
    const { values, starts, startTotals, totals } = this;
    const before = Math.floor(from / VALUES_PER_CHECKPOINT);
    let point = Math.floor(to / VALUES_PER_CHECKPOINT);
    while (point > before && !(starts[point] === from && Object.is(startTotals[point], startTotal))) point--;
    let at = point > before ? point * VALUES_PER_CHECKPOINT : from;
    let total = point > before ? totals[point] : startTotal;
    this.run.tick(1 + ((to - at) >> 4));
    for (let end = ++point * VALUES_PER_CHECKPOINT; end <= to; end = ++point * VALUES_PER_CHECKPOINT) {
      while (at < end) total += values[at++];
      starts[point] = from;
      startTotals[point] = startTotal;
      totals[point] = total;
    }
    while (at < to) total += values[at++];
    return total;
  }
}
