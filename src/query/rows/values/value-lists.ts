import type { RowSet, RowSpace } from '../clusters.js';
import { groupByContext } from '../joins.js';
import type { RowScope } from '../row-scope.js';
import { type RowStep, takeSteps } from '../steps.js';
import { TextReader } from './text-reader.js';

/** The string-values that a path reaches from each of some contexts, in document order. */
export interface ValueLists {
  /** Those of the context at index `i` are `texts[starts[i]..starts[i + 1])`. */
  readonly starts: Int32Array;
  readonly texts: readonly string[];
}

/** The last of the steps must have at most one target. */
export function valuesAlong(
  space: RowSpace,
  scope: RowScope,
  contexts: RowSet,
  steps: readonly RowStep[],
): ValueLists {
  const [reached] = takeSteps(space, scope, [contexts], steps);
  if (!reached) return { starts: new Int32Array(contexts.rows.count + 1), texts: [] };
  scope.run.use('values');
  const texts = scope.remember(space, () => new TextReader(space)).ofRows(reached.cluster, reached.rows);
  for (let i = 0; i < texts.length; i++)
    texts[i] ??= scope.stringValue(space.idOf(reached.rows.at(i))).toString();
  return { starts: groupByContext(space, contexts.rows, reached.rows), texts: texts as string[] };
}

/** Counts the nodes that a path reaches from each of some contexts. */
export function countsAlong(
  space: RowSpace,
  scope: RowScope,
  contexts: RowSet,
  steps: readonly RowStep[],
): Int32Array {
  const counts = new Int32Array(contexts.rows.count);
  for (const { rows } of takeSteps(space, scope, [contexts], steps)) {
    const starts = groupByContext(space, contexts.rows, rows);
    for (let i = 0; i < counts.length; i++) counts[i] += starts[i + 1] - starts[i];
  }
  return counts;
}
