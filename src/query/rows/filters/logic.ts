/** Filters that combine other filters, and those that need no row of their own. */

import type { Expr } from '../../../xpath/ast.js';
import { ExprCompiler } from '../../expr/compiler.js';
import type { RowSpace } from '../clusters.js';
import type { RowFilter, RowScope } from '../row-scope.js';
import { NO_ROWS, type Rows } from '../rows.js';

/** Rough nanoseconds to combine one row of two selections, and to test one node on the nodes tape. */
const COST = { combinedRow: 1, nodeById: 300 };
const GUESSED_SELECTIVITY = 1 / 3;

export const KEEP_ALL: RowFilter = {
  cost: 0,
  selectivity: 1,
  apply: (_, rows) => rows,
  statistics: () => [],
};
export const KEEP_NONE: RowFilter = { cost: 0, selectivity: 0, apply: () => NO_ROWS, statistics: () => [] };

/** Applies filters one after another, each to the rows that the one before has kept. */
export function inSequence(all: readonly RowFilter[]): RowFilter {
  const filters = all.filter((filter) => filter !== KEEP_ALL);
  if (filters.includes(KEEP_NONE)) return KEEP_NONE;
  if (filters.length <= 1) return filters[0] ?? KEEP_ALL;
  let cost = 0;
  let selectivity = 1;
  for (const filter of filters) {
    cost += selectivity * filter.cost;
    selectivity *= filter.selectivity;
  }
  return {
    cost,
    selectivity,
    apply(scope, rows): Rows {
      let kept = rows;
      for (let i = 0; i < filters.length && kept.count > 0; i++) kept = filters[i].apply(scope, kept);
      return kept;
    },
    statistics: () => filters.flatMap((filter) => filter.statistics()),
  };
}

/** The filter that drops the most rows for its cost goes first. */
export function allOf(filters: readonly RowFilter[]): RowFilter {
  const costPerDroppedRow = ({ cost, selectivity }: RowFilter): number =>
    cost / Math.max(1 - selectivity, 0.01);
  return inSequence(filters.toSorted((a, b) => costPerDroppedRow(a) - costPerDroppedRow(b)));
}

export function anyOf(all: readonly RowFilter[]): RowFilter {
  const filters = all.filter((filter) => filter !== KEEP_NONE).sort((a, b) => a.cost - b.cost);
  if (filters.length <= 1) return filters[0] ?? KEEP_NONE;
  return {
    cost: filters.reduce((total, filter) => total + filter.cost + filter.selectivity * COST.combinedRow, 0),
    selectivity: 1 - filters.reduce((share, filter) => share * (1 - filter.selectivity), 1),
    apply(scope, rows): Rows {
      let passed = NO_ROWS;
      for (const filter of filters) {
        // A cheap filter is quicker on a whole run than on what is left of it.
        const undecided = filter.cost > COST.combinedRow * 8 ? rows.without(passed) : rows;
        if (undecided.count > 0) passed = passed.union(filter.apply(scope, undecided));
        scope.run.tick(passed.count >> 6);
      }
      return passed;
    },
    statistics: () => filters.flatMap((filter) => filter.statistics()),
  };
}

export function negated(filter: RowFilter): RowFilter {
  if (filter === KEEP_ALL || filter === KEEP_NONE) return filter === KEEP_ALL ? KEEP_NONE : KEEP_ALL;
  return {
    cost: filter.cost + COST.combinedRow,
    selectivity: 1 - filter.selectivity,
    apply: (scope, rows) => rows.without(filter.apply(scope, rows)),
    statistics: () => filter.statistics(),
  };
}

/** Applies one of two filters, by a condition that is the same for every row and is decided once in a query. */
export function either(
  holds: (scope: RowScope) => boolean,
  ifTrue: RowFilter,
  ifFalse: RowFilter,
): RowFilter {
  return {
    cost: Math.max(ifTrue.cost, ifFalse.cost),
    selectivity: ifFalse === KEEP_NONE ? ifTrue.selectivity : ifFalse.selectivity,
    apply: (scope, rows) => (scope.remember(holds, () => holds(scope)) ? ifTrue : ifFalse).apply(scope, rows),
    statistics: () => ifFalse.statistics(),
  };
}

export function constantFilter(predicate: Expr): RowFilter {
  return either((scope) => new ExprCompiler(scope).boolean(predicate)(scope.focus), KEEP_ALL, KEEP_NONE);
}

/** Applies any predicate that does not count positions, by way of the rows' ids. */
export function filterByIds(space: RowSpace, scope: RowScope, rows: Rows, predicate: Expr): Rows {
  if (rows.count === 0) return rows;
  const ids = rows.read(space.levels.id);
  const kept = scope.filterByIds(ids, predicate);
  const marks = new Int32Array(ids.length);
  for (let i = 0, next = 0; next < kept.length && i < ids.length; i++) {
    marks[i] = Number(ids[i] === kept[next]);
    next += marks[i];
  }
  return rows.marked(marks);
}

/** The filter for a predicate that has no form over rows. */
export function fallbackFilter(space: RowSpace, predicate: Expr): RowFilter {
  return {
    cost: COST.nodeById,
    selectivity: GUESSED_SELECTIVITY,
    apply: (scope, rows) => filterByIds(space, scope, rows, predicate),
    statistics: () => [],
  };
}
