/** The order that `fn:sort` and `array:sort` share. */

import { type ComparisonRules, isSameValue, orderValues } from '../../atomic/compare.js';
import { isNaNValue } from '../../atomic/numbers.js';
import { atomize } from '../../model/conversions.js';
import type { Atomic, FunctionItem, Sequence } from '../../model/items.js';
import type { Execution } from '../../runtime/context.js';
import { rulesOf } from '../../runtime/rules.js';
import { reserveItems } from '../../runtime/sequences.js';
import { SortColumn, sortRows } from '../../values/sorting.js';

/** Gives the indexes of `count` sequences in the order of their keys. Equal keys keep their order. */
export function sortSequences(
  count: number,
  sequenceAt: (index: number) => Sequence,
  execution: Execution,
  collationUri: string | undefined,
  key: FunctionItem | undefined,
): Uint32Array {
  const { guard } = execution;
  const rules = rulesOf(execution, collationUri);
  reserveItems(guard, count);
  const keys = Array.from({ length: count }, (_, i) => {
    guard.tick();
    return atomize(key ? key.call([sequenceAt(i)]) : sequenceAt(i));
  });
  // What follows holds a column of keys, or the engine's working copies for a sort, and then the result.
  reserveItems(guard, count, 16);
  if (keys.every(isStringOrNumber)) {
    const column = new SortColumn({ rules, isDescending: false, isEmptyGreatest: false });
    for (const values of keys) column.push(column.toKey(values[0]));
    return sortRows([column], guard);
  }
  return Uint32Array.from(keys.keys()).sort((a, b) => {
    guard.tick();
    return compareKeys(keys[a], keys[b], rules) || a - b;
  });
}

/** Such keys are ordered just as `order by` orders them. */
function isStringOrNumber(values: readonly Atomic[]): boolean {
  const [value] = values;
  return values.length <= 1 && (typeof value !== 'object' || value.kind === 'untyped');
}

function compareKeys(a: readonly Atomic[], b: readonly Atomic[], rules: ComparisonRules): number {
  for (let i = 0; i < a.length && i < b.length; i++) {
    // Values that have no order, such as QNames, may still be equal.
    if (isSameValue(a[i], b[i], rules)) continue;
    const order = orderValues(a[i], b[i], rules);
    return Number.isNaN(order) ? (isNaNValue(a[i]) ? -1 : 1) : order;
  }
  return a.length - b.length;
}
