/** Semi-joins: filters that keep the rows which have a related row that passes another filter. */

import { type Cluster, isAlwaysAbove, type RowSpace } from '../clusters.js';
import {
  alignedChildren,
  JOIN_COST,
  keepAncestorsOf,
  keepChildrenOf,
  keepDescendantsOf,
  keepParentsOf,
  keepWithSibling,
  searchBelow,
  spanAbove,
  spanBelow,
  spanBeside,
} from '../joins.js';
import type { RowFilter, RowScope } from '../row-scope.js';
import type { Rows } from '../rows.js';
import { KEEP_NONE } from './logic.js';

/** A filter that costs more than this for each row is given only the rows that are really below a context. */
const CHEAP_FILTER_COST = JOIN_COST.row * 3;
/** Rough nanoseconds to find one context's child by alignment, and to test it apart from its neighbours. */
const ALIGNED_ROW_COST = 10;

/** Keeps the rows of `context` that have a child or a descendant in `target` that passes `inner`. */
export function hasBelow(space: RowSpace, context: Cluster, target: Cluster, inner: RowFilter): RowFilter {
  const isChild = target.level === context.level + 1;
  const rowsPerContext = target.rows.count / context.rows.count;
  const fanOut = isAlwaysAbove(context, target)
    ? rowsPerContext
    : Math.min(rowsPerContext, target.hasSiblings ? 4 : 1);
  const passingShare = Math.min(1, fanOut * inner.selectivity);
  const costPerTarget = inner.cost + inner.selectivity * JOIN_COST.row;
  /** Narrows the rows between the first context and the last, where that costs less than testing the rest would. */
  const narrowed = (rows: Rows, span: Rows): Rows => {
    if (rows.count === 1 || (!rows.list && isAlwaysAbove(context, target))) return span;
    const spanCost = span.count * costPerTarget;
    const aligned =
      isChild && rows.count * ALIGNED_ROW_COST < spanCost && alignedChildren(space, rows, target, span);
    if (aligned) return aligned;
    if (rows.count * JOIN_COST.search < Math.min(spanCost, span.count * JOIN_COST.row))
      return searchBelow(space, rows, span);
    if (inner.cost <= CHEAP_FILTER_COST) return span;
    return isChild ? keepChildrenOf(space, [rows], span) : keepDescendantsOf(space, rows, span);
  };
  const wholeSpan = isAlwaysAbove(context, target)
    ? target.rows
    : spanBelow(space, context.rows, target.rows);
  const apply = (scope: RowScope, rows: Rows): Rows => {
    const span = rows.count === context.rows.count ? wholeSpan : spanBelow(space, rows, wholeSpan);
    const candidates = span.count > 0 ? narrowed(rows, span) : span;
    const found = candidates.count > 0 ? inner.apply(scope, candidates) : candidates;
    if (rows.count === 1) return found.count > 0 ? rows : found;
    return (isChild ? keepParentsOf : keepAncestorsOf)(space, found, rows);
  };
  return semiJoin(
    inner,
    Math.min(rowsPerContext * costPerTarget, JOIN_COST.search + fanOut * inner.cost),
    passingShare,
    apply,
  );
}

/** Keeps the rows of `context` whose parent or ancestor in `target` passes `inner`. */
export function hasAbove(space: RowSpace, context: Cluster, target: Cluster, inner: RowFilter): RowFilter {
  const isParent = target.level === context.level - 1;
  const apply = (scope: RowScope, rows: Rows): Rows => {
    const candidates = (isParent ? keepParentsOf : keepAncestorsOf)(
      space,
      rows,
      spanAbove(space, space.idOf(rows.from), space.idOf(rows.to - 1), target),
    );
    const found = candidates.count > 0 ? inner.apply(scope, candidates) : candidates;
    if (found.count === 0) return found;
    return isParent ? keepChildrenOf(space, [found], rows) : keepDescendantsOf(space, found, rows);
  };
  const targetsPerContext = Math.min(1, target.rows.count / context.rows.count);
  return semiJoin(inner, JOIN_COST.row * 2 + targetsPerContext * inner.cost, inner.selectivity, apply);
}

/** Keeps the rows of `context` that have a sibling in `target`, after them or before, that passes `inner`. */
export function hasBeside(
  space: RowSpace,
  context: Cluster,
  target: Cluster,
  inner: RowFilter,
  isAfter: boolean,
): RowFilter {
  const apply = (scope: RowScope, rows: Rows): Rows => {
    const candidates = spanBeside(space, rows, target);
    return keepWithSibling(
      space,
      candidates.count > 0 ? inner.apply(scope, candidates) : candidates,
      rows,
      isAfter,
    );
  };
  const targetsPerContext = target.rows.count / context.rows.count;
  const cost = JOIN_COST.row * 2 + targetsPerContext * (inner.cost + JOIN_COST.row * 2);
  return semiJoin(inner, cost, inner.selectivity / 2, apply);
}

function semiJoin(inner: RowFilter, cost: number, selectivity: number, apply: RowFilter['apply']): RowFilter {
  return inner === KEEP_NONE ? inner : { cost, selectivity, apply, statistics: () => inner.statistics() };
}
