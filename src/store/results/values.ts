import { commonestValues } from '../../query/counting/commonest-values.js';
import { readValues, type ValueSink } from '../../query/counting/read-values.js';
import { between, shifted } from '../../query/ids.js';
import type { CompiledQuery } from '../compiled-query.js';
import type { ValueCounts } from '../types.js';
import { matchesOf } from './node.js';

/** Locating nodes takes working space for each, so a large batch is read in slices of this size. */
const NODES_PER_READ = 1 << 18;

/** Counts the distinct string-values of a query's matches. The query's `offset` and `limit` apply to the values. */
export function valuesOf(query: CompiledQuery): ValueCounts {
  // This refuses a query that selects no nodes.
  matchesOf(query);
  const { catalog, run } = query;
  const { offset = 0, limit = Number.POSITIVE_INFINITY } = query.options;
  const readAll = (sink: ValueSink): void => {
    for (const batch of query.answer().stream()) {
      for (let at = 0; at < batch.length; ) {
        const { tree, base } = catalog.partOf(batch[at]);
        const ids = between(batch.subarray(at, at + NODES_PER_READ), base, base + tree.part.nodes.length);
        if (ids.length === 0) throw tree.part.damaged(`no node has the id ${batch[at]}`);
        readValues(tree, shifted(ids, -base), sink);
        at += ids.length;
      }
    }
  };
  const { commonest, distinct, total } = run.evaluate(() =>
    commonestValues({ readAll, offset, limit, meter: run }),
  );
  // The totals are not enumerable, so the result compares and prints as a plain array.
  return Object.defineProperties(commonest, {
    distinct: { value: distinct },
    total: { value: total },
  }) as ValueCounts;
}
