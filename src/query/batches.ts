/** A result as a series of node-sets that follow one another in document order. */

import { concatenate, type Ids, lowerBound, NO_IDS, unionAll } from './ids.js';

/** Skips `offset` ids and ends after `limit`, without asking for a batch beyond them. */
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

/** The union of several series. */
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
    // No series can still give an id at or before the earliest end of a pending batch.
    const settled = sources.reduce(
      (least, { pending }) => Math.min(least, pending[pending.length - 1]),
      Number.POSITIVE_INFINITY,
    );
    yield unionAll(
      sources.map((source) => {
        const { pending } = source;
        const next = lowerBound(pending, settled);
        const end = pending[next] === settled ? next + 1 : next;
        source.pending = pending.subarray(end);
        return pending.subarray(0, end);
      }),
    );
  }
}
