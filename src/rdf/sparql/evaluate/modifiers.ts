/** Applies the solution modifiers: ORDER BY, projection, DISTINCT, OFFSET and LIMIT. */

import { type Batch, gather, keepRows, rowNumbers, UNIT, valueAt } from '../../match/batch.js';
import { type Expression, isDeterministic, type Ordering, slotsIn } from '../algebra.js';
import { compileValue } from '../values/compile.js';
import { compareSortKeys, type SortKey, sortKeyOf } from '../values/order.js';
import { operatorOf } from './operators.js';
import { RowView, type SparqlRun } from './run.js';

const BATCH_ROWS = 1024;
const SPARE_ROWS = 16;
const MOST_SHARED_KEYS = 256;

/** Yields the query's solutions. Only the columns of `slots` are guaranteed to be present. */
export function* solutionsOf(
  run: SparqlRun,
  slots: readonly number[],
  isDistinct: boolean,
  order: readonly Ordering[] = run.query.order,
): Generator<Batch> {
  const { pattern, offset, limit } = run.query;
  if (limit === 0) return;
  let batches = operatorOf(run, pattern)(UNIT);
  if (order.length > 0) batches = ordered(run, batches, slots, isDistinct, offset + limit);
  else if (isDistinct) batches = distinct(batches, slots);
  let seen = 0;
  for (const batch of batches) {
    const [from, to] = [Math.max(0, offset - seen), Math.min(batch.length, offset + limit - seen)];
    seen += batch.length;
    if (from < to)
      yield to - from === batch.length ? batch : gather(batch, rowNumbers(to).subarray(from), to - from);
    if (seen >= offset + limit) return;
  }
}

/** Returns a function that is true only the first time it is called with a given list of ids. */
export function firstOccurrenceTest(): (ids: readonly number[]) => boolean {
  const seen = new Set<number | string>();
  return (ids) => seen.size < seen.add(ids.length === 1 ? ids[0] : ids.join()).size;
}

function* distinct(batches: Iterable<Batch>, slots: readonly number[]): Generator<Batch> {
  const isNew = firstOccurrenceTest();
  for (const batch of batches)
    yield keepRows(batch, (row) => isNew(slots.map((slot) => valueAt(batch, slot, row))));
}

interface SortedRow {
  readonly keys: readonly SortKey[];
  readonly ids: readonly number[];
}

function comparer(run: SparqlRun, order: readonly Ordering[]): (a: SortedRow, b: SortedRow) => number {
  return (a, b) => {
    run.tick();
    for (let i = 0; i < order.length; i++) {
      const difference = compareSortKeys(a.keys[i], b.keys[i]);
      if (difference !== 0) return order[i].isDescending ? -difference : difference;
    }
    return 0;
  };
}

/**
 * Returns a function that computes a row's sort key. Nearby rows with the same term share one key, since the
 * term may be long.
 */
function keyMaker(run: SparqlRun, expression: Expression): (view: RowView) => SortKey {
  const value = compileValue(expression, run);
  const [slot, ...others] = slotsIn(expression);
  if (slot === undefined || others.length > 0 || !isDeterministic(expression))
    return (view) => sortKeyOf(value(view));
  const keys = new Map<number, SortKey>();
  return (view) => {
    const key = keys.get(view.id(slot)) ?? sortKeyOf(value(view));
    if (keys.size === MOST_SHARED_KEYS) keys.clear();
    keys.set(view.id(slot), key);
    return key;
  };
}

/** Sorts the solutions. With a limit, it holds only about twice the `wanted` rows in memory. */
function* ordered(
  run: SparqlRun,
  batches: Iterable<Batch>,
  slots: readonly number[],
  isDistinct: boolean,
  wanted: number,
): Generator<Batch> {
  const keyMakers = run.query.order.map(({ expression }) => keyMaker(run, expression));
  const compare = comparer(run, run.query.order);
  let rows: SortedRow[] = [];
  let worst: SortedRow | undefined;
  const sortAndTrim = (): void => {
    const isNew = firstOccurrenceTest();
    rows.sort(compare);
    rows = (isDistinct ? rows.filter(({ ids }) => isNew(ids)) : rows).slice(0, wanted);
    worst = rows[wanted - 1];
  };
  for (const batch of batches) {
    const view = new RowView(run, batch);
    for (let row = 0; row < batch.length; row++) {
      const keys = keyMakers.map((keyOf) => keyOf(view.at(row)));
      const sorted = { keys, ids: slots.map((slot) => valueAt(batch, slot, row)) };
      if (!worst || compare(sorted, worst) < 0) rows.push(sorted);
      if (rows.length > wanted * 2 + SPARE_ROWS) sortAndTrim();
    }
  }
  sortAndTrim();
  for (let from = 0; from < rows.length; from += BATCH_ROWS) {
    const some = rows.slice(from, from + BATCH_ROWS);
    const columns: Int32Array[] = [];
    for (const [place, slot] of slots.entries())
      columns[slot] = Int32Array.from(some, ({ ids }) => ids[place]);
    yield { length: some.length, columns };
  }
}
