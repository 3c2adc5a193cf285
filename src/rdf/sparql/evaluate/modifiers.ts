/** Applies the solution modifiers: ORDER BY, DISTINCT, OFFSET and LIMIT. */

import { type Batch, gather, keepRows, type Operator, rowNumbers } from '../../match/batch.js';
import type { Selection } from '../algebra.js';
import { columnsOf } from './bound-slots.js';
import type { Builder } from './builder.js';
import { sorter } from './operators/order.js';
import type { SparqlRun } from './run.js';
import { RowTable } from './tables/row-table.js';

/**
 * Yields the solutions of a query or a subquery, for an input of one row. Only the columns of `slots` are
 * guaranteed to be present, and their ids may be temporary.
 */
export function selectionOperator(
  builder: Builder,
  { pattern, order, offset, limit }: Selection,
  slots: readonly number[],
  isDistinct: boolean,
): Operator {
  if (limit === 0) return () => [];
  const source = builder.operatorOf(pattern, true);
  const sort = order.length > 0 ? sorter(builder, order, slots, isDistinct, offset + limit) : undefined;
  return (input) => {
    const all = source(input);
    const batches = sort ? sort(all) : isDistinct ? distinct(builder.run, all, slots) : all;
    return offset > 0 || Number.isFinite(limit) ? sliced(batches, offset, offset + limit) : batches;
  };
}

function* sliced(batches: Iterable<Batch>, start: number, end: number): Generator<Batch> {
  let seen = 0;
  for (const batch of batches) {
    const [from, to] = [Math.max(0, start - seen), Math.min(batch.length, end - seen)];
    seen += batch.length;
    if (from < to)
      yield to - from === batch.length ? batch : gather(batch, rowNumbers(to).subarray(from), to - from);
    if (seen >= end) return;
  }
}

function* distinct(run: SparqlRun, batches: Iterable<Batch>, slots: readonly number[]): Generator<Batch> {
  const seen = new RowTable(slots.length, run.memory);
  for (const batch of batches) {
    const keys = columnsOf(batch, slots).map((column) => run.lastingIds(column));
    const fresh = keepRows(batch, (row) => seen.addsNew(keys, row));
    if (fresh.length > 0) yield fresh;
  }
}
