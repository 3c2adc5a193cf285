/** The ways into row space for an evaluator that holds its nodes as ids. Each gives undefined if it does not apply. */

import type { Expr, Step } from '../../xpath/ast.js';
import type { Prepared } from '../expr/scope.js';
import { concatenate, seek } from '../ids.js';
import { type Cluster, countRows, type RowSet } from './clusters.js';
import { idsOf, locate, rowsOfIds } from './locate.js';
import type { RowPath, RowWindows } from './row-path.js';
import type { RowPlans } from './row-plans.js';
import type { RowScope } from './row-scope.js';
import { ValueLists } from './values/value-lists.js';

/** Fewer nodes than this to a cluster are handled sooner one by one. */
const FEWEST_ROWS = 8;

/** The first steps of a path from some contexts, planned on rows. */
export class RowAccess {
  /** How many of the path's steps it takes. */
  readonly steps: number;
  /** The estimated cost of all the matches, in rough nanoseconds. */
  readonly cost: number;
  private readonly scope: RowScope;
  private readonly path: RowPath;
  private readonly contexts: RowSet;

  constructor(scope: RowScope, path: RowPath, contexts: RowSet) {
    this.steps = path.steps.length;
    this.cost = path.cost;
    this.scope = scope;
    this.path = path;
    this.contexts = contexts;
  }

  nodes(): Int32Array {
    const batches: Int32Array[] = [];
    this.path.forAll(this.scope, this.contexts, (sets) => batches.push(idsOf(this.path.space, sets)));
    return concatenate(batches) as Int32Array;
  }

  count(): number {
    let count = 0;
    this.path.forAll(this.scope, this.contexts, (sets) => {
      count += countRows(sets);
    });
    return count;
  }

  /** Starts with a narrow window, for a reader that may stop early. */
  windows(): RowWindows {
    return this.path.windows(this.scope, this.contexts);
  }
}

/** The contexts must be document nodes, or one node. */
export function planOnRows(
  plans: RowPlans,
  scope: RowScope,
  contexts: Int32Array,
  steps: readonly Step[],
): RowAccess | undefined {
  const { space } = plans;
  const documents: Cluster = space.cluster(0);
  const isEveryDocument = contexts.length === documents.rows.count && contexts[0] === 0;
  const rows = isEveryDocument
    ? documents.rows
    : contexts.length > 0 && rowsOfIds(space, documents, contexts);
  const [start] = rows ? [{ cluster: documents, rows }] : locate(space, contexts);
  const path = start && plans.path(scope, start.cluster, steps);
  return path && new RowAccess(scope, path, start);
}

/** Finds the rows of nodes that are all d-nodes, in few enough clusters to repay it. */
function rowsWorthUsing({ space }: RowPlans, nodes: Int32Array): ReturnType<typeof locate> | undefined {
  if (nodes.length < FEWEST_ROWS) return undefined;
  const located = locate(space, nodes);
  return countRows(located) === nodes.length && located.length * FEWEST_ROWS <= nodes.length
    ? located
    : undefined;
}

/** Applies a predicate that does not count positions. */
export function filterOnRows(
  plans: RowPlans,
  scope: RowScope,
  nodes: Int32Array,
  predicate: Expr,
): Int32Array | undefined {
  const located = rowsWorthUsing(plans, nodes);
  const filters = located?.map(({ cluster }) => plans.filter(scope, cluster, predicate));
  if (!located || !filters?.every((filter) => filter !== undefined)) return undefined;
  scope.run.use('rows');
  const kept = located.map(({ cluster, rows }, index) => ({
    cluster,
    rows: filters[index].apply(scope, rows),
  }));
  return countRows(kept) === nodes.length ? nodes : idsOf(plans.space, kept);
}

/** Lists the values that a relative path reaches from each of the contexts, if those are all in one cluster. */
export function valueListsOnRows(
  plans: RowPlans,
  scope: RowScope,
  contexts: Int32Array,
  steps: readonly Step[],
): ValueLists | undefined {
  // The fields of a table ask about the same contexts one after another.
  const located = scope.remember(contexts, () => rowsWorthUsing(plans, contexts) ?? []);
  const path = located.length === 1 ? plans.valuePath(scope, located[0].cluster, steps) : undefined;
  return path && new ValueLists(plans.space, scope, located[0], path);
}

/** Reads the string-values that a relative path reaches from each of the contexts. */
export function valuesOnRows(
  plans: RowPlans,
  scope: RowScope,
  contexts: Int32Array,
  steps: readonly Step[],
): Prepared<string[]> | undefined {
  const located = rowsWorthUsing(plans, contexts);
  const paths = located?.map(({ cluster }) => plans.valuePath(scope, cluster, steps));
  if (!located || !paths?.every((path) => path !== undefined)) return undefined;
  const values: string[][] = new Array(contexts.length);
  for (const [index, set] of located.entries()) {
    const { starts, texts } = new ValueLists(plans.space, scope, set, paths[index]);
    for (let i = 0; i < set.rows.count; i++) {
      const isOne = starts[i + 1] - starts[i] === 1;
      values[set.places ? set.places[i] : i] = isOne
        ? [texts[starts[i]]]
        : texts.slice(starts[i], starts[i + 1]);
    }
  }
  let latest = 0;
  return ({ node }) => {
    latest = contexts[latest + 1] === node ? latest + 1 : seek(contexts, node, latest);
    return values[latest];
  };
}
