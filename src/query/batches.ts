/** Helpers for a streamed result, which is a series of node-sets (batches) in document order. */

import { lowerBound } from '../support/lower-bound.js';
import { concatenate, type Ids, NO_IDS, unionAll } from './ids.js';

const SEPARATE_BATCHES = 5;

/** Skips `offset` ids and stops after `limit` more, without requesting any later batch. */
export function* sliceBatches(batches: Iterable<Ids>, offset: number, limit: number): Generator<Ids> {
  if (limit === 0) return;
  let seen = 0;
  for (const batch of batches) {
    const from = Math.max(0, offset - seen);
    const to = Math.min(batch.length, offset + limit - seen);
    seen += batch.length;
    if (from < to) yield to - from === batch.length ? batch : batch.subarray(from, to);
    if (seen >= offset + limit) return;
  }
}

export function take(batches: Iterable<Ids>, count: number): Ids {
  return concatenate([...sliceBatches(batches, 0, count)]);
}

/** Yields the union of several streamed results. */
export function* mergeBatches(series: readonly Iterator<Ids>[]): Generator<Ids> {
  let sources = series.map((batches) => ({ batches, pending: NO_IDS as Ids }));
  for (;;) {
    sources = sources.filter((source) => {
      while (source.pending.length === 0) {
        const next = source.batches.next();
        if (next.done) return false;
        source.pending = next.value;
      }
      return true;
    });
    if (sources.length === 0) return;
    // Every id up to the earliest end of a pending batch is now known, so those ids can be yielded.
    const settled = sources.reduce(
      (least, { pending }) => Math.min(least, pending[pending.length - 1]),
      Number.POSITIVE_INFINITY,
    );
    yield unionAll(
      sources.map((source) => {
        const { pending } = source;
        const end = countUpTo(pending, settled);
        source.pending = pending.subarray(end);
        return pending.subarray(0, end);
      }),
    );
  }
}

/**
 * Yields the first few batches separately, and all the rest as one. This limits work that is repeated for
 * each batch.
 */
export function* inFewBatches(batches: Iterable<Ids>): Generator<Ids> {
  const rest: Ids[] = [];
  let given = 0;
  for (const batch of batches) {
    if (batch.length === 0) continue;
    if (given++ < SEPARATE_BATCHES) yield batch;
    else rest.push(batch);
  }
  if (rest.length > 0) yield concatenate(rest);
}

/**
 * Yields the union of `reach` over the batches. `reach` must not return an id before its batch's first id.
 */
export function* mapForward(batches: Iterable<Ids>, reach: (batch: Ids) => Ids): Generator<Ids> {
  let pending: Ids = NO_IDS;
  for (const batch of batches) {
    pending = unionAll([pending, reach(batch)]);
    const settled = countUpTo(pending, batch[batch.length - 1]);
    yield pending.subarray(0, settled);
    pending = pending.subarray(settled);
  }
  yield pending;
}

function countUpTo(ids: Ids, last: number): number {
  const next = lowerBound(ids, last);
  return ids[next] === last ? next + 1 : next;
}
