/** Evaluates ORDER BY. With a limit, it holds only about twice the wanted rows in memory. */

import { type Batch, valueAt } from '../../../match/batch.js';
import type { Ordering } from '../../algebra.js';
import { compileValue } from '../../values/compile.js';
import { compareSortKeys, type SortKey, sortKeyOf } from '../../values/order.js';
import { batchOf } from '../bound-slots.js';
import type { Builder } from '../builder.js';
import { oncePerId, prepareExpression } from '../expressions.js';
import { firstOccurrenceTest } from '../tables/row-table.js';

const BATCH_ROWS = 1024;
const SPARE_ROWS = 16;
/** Nearby rows with the same term share one key, since the term may be long. */
const SHARED_KEYS = 256;

interface SortedRow {
  readonly keys: readonly SortKey[];
  readonly ids: readonly number[];
}

/** Returns a function that sorts batches, and yields the columns of `slots` for the first `wanted` rows. */
export function sorter(
  builder: Builder,
  order: readonly Ordering[],
  slots: readonly number[],
  isDistinct: boolean,
  wanted: number,
): (batches: Iterable<Batch>) => Iterable<Batch> {
  const { run } = builder;
  const signs = order.map(({ isDescending }) => (isDescending ? -1 : 1));
  const columns = order.map((ordering) => {
    const { expression, viewOf } = prepareExpression(builder, ordering.expression);
    const value = compileValue(expression, run);
    const keyAt = oncePerId(expression, SHARED_KEYS, (view) => {
      const key = sortKeyOf(value(view));
      run.memory.holdObject(key.text.length);
      return key;
    });
    return { viewOf, keyAt };
  });
  const compare = (a: SortedRow, b: SortedRow): number => {
    run.tick();
    for (let i = 0; i < signs.length; i++) {
      const difference = a.keys[i] === b.keys[i] ? 0 : compareSortKeys(a.keys[i], b.keys[i]);
      if (difference !== 0) return signs[i] * difference;
    }
    return 0;
  };
  const sortedAndTrimmed = (rows: SortedRow[]): SortedRow[] => {
    rows.sort(compare);
    const isNew = isDistinct && firstOccurrenceTest(slots.length, undefined);
    return (isNew ? rows.filter(({ ids }) => isNew(ids)) : rows).slice(0, wanted);
  };
  return function* (batches) {
    let rows: SortedRow[] = [];
    let worst: SortedRow | undefined;
    for (const batch of batches) {
      const views = columns.map(({ viewOf }) => viewOf(batch));
      for (let row = 0; row < batch.length; row++) {
        // The first key alone rules out most rows, so that their other terms are never decoded.
        const first = columns[0].keyAt(views[0].at(row));
        if (worst && signs[0] * compareSortKeys(first, worst.keys[0]) > 0) continue;
        const keys = columns.map(({ keyAt }, i) => (i === 0 ? first : keyAt(views[i].at(row))));
        if (worst && compare({ keys, ids: worst.ids }, worst) >= 0) continue;
        run.memory.holdObject();
        rows.push({ keys, ids: slots.map((slot) => run.lastingId(valueAt(batch, slot, row))) });
        if (rows.length <= wanted * 2 + SPARE_ROWS) continue;
        rows = sortedAndTrimmed(rows);
        worst = rows[wanted - 1];
      }
    }
    rows = sortedAndTrimmed(rows);
    for (let from = 0; from < rows.length; from += BATCH_ROWS) {
      const some = rows.slice(from, from + BATCH_ROWS);
      yield batchOf(
        some.length,
        slots,
        slots.map((_, place) => Int32Array.from(some, ({ ids }) => ids[place])),
      );
    }
  };
}
