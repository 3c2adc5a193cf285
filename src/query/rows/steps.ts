/** Child, attribute and descendant steps, from selections of rows to selections of rows. */

import type { Step } from '../../xpath/ast.js';
import { concatenate } from '../ids.js';
import { Regions } from '../region-join.js';
import { type Cluster, canBeAbove, isAlwaysAbove, type RowSet, type RowSpace } from './clusters.js';
import { KEEP_ALL } from './filters/logic.js';
import {
  alignedChildren,
  JOIN_COST,
  keepChildrenOf,
  keepDescendantsOf,
  searchBelow,
  spanBelow,
} from './joins.js';
import type { RowFilter, RowScope } from './row-scope.js';
import { NO_ROWS, Rows } from './rows.js';

/** A cluster that a step can reach, with the step's predicates compiled for it. */
export interface Target {
  readonly cluster: Cluster;
  readonly filter: RowFilter;
}

export interface RowStep {
  readonly step: Step;
  readonly targets: readonly Target[];
  /** Whether its filters count positions, and so must be given whole families. */
  readonly countsPositions: boolean;
}

/** Takes one step from some contexts, for each of its targets in turn. */
export class StepFrom {
  private readonly space: RowSpace;
  private readonly scope: RowScope;
  private readonly contexts: readonly RowSet[];
  private readonly isDeep: boolean;
  private regions: Regions | undefined = undefined;

  constructor(space: RowSpace, scope: RowScope, contexts: readonly RowSet[], { step }: RowStep) {
    this.space = space;
    this.scope = scope;
    this.contexts = contexts;
    this.isDeep = step.deep === true;
  }

  /** Gives those of the run `candidates` that the step selects. */
  select({ cluster, filter }: Target, candidates: Rows): Rows {
    const { space, scope } = this;
    const sources = this.contexts.filter((context) => canBeAbove(context.cluster, cluster, this.isDeep));
    if (sources.length === 0 || candidates.count === 0) return NO_ROWS;
    const filtered = (rows: Rows): Rows => (rows.count > 0 ? filter.apply(scope, rows) : rows);
    if (
      sources.some(
        (source) => source.rows.count === source.cluster.rows.count && isAlwaysAbove(source.cluster, cluster),
      )
    )
      return filtered(candidates);
    const span = this.spanBelowAll(sources, candidates);
    const [{ cluster: above, rows }] = sources;
    const isExact =
      sources.length === 1 && (rows.count === 1 || (!rows.list && isAlwaysAbove(above, cluster)));
    if (isExact || span.count === 0) return filtered(span);
    const aligned = sources.length === 1 && !this.isDeep && alignedChildren(space, rows, cluster, span);
    if (aligned) return filtered(aligned);
    const isFilterCheaper = filter !== KEEP_ALL && filter.cost < JOIN_COST.row;
    const searchCost = sources.reduce((total, source) => total + source.rows.count, 0) * JOIN_COST.search;
    if (
      searchCost <
      span.count * (isFilterCheaper ? filter.cost + filter.selectivity * JOIN_COST.row : JOIN_COST.row)
    )
      return filtered(
        sources.reduce((found, source) => found.union(searchBelow(space, source.rows, span)), NO_ROWS),
      );
    return isFilterCheaper
      ? this.keepBelow(sources, filtered(span))
      : filtered(this.keepBelow(sources, span));
  }

  private spanBelowAll(sources: readonly RowSet[], candidates: Rows): Rows {
    let from = candidates.to;
    let to = candidates.from;
    for (const source of sources) {
      const span = spanBelow(this.space, source.rows, candidates);
      if (span.count === 0) continue;
      from = Math.min(from, span.from);
      to = Math.max(to, span.to);
    }
    return Rows.range(from, to);
  }

  private keepBelow(sources: readonly RowSet[], candidates: Rows): Rows {
    const { space } = this;
    const selections = sources.map(({ rows }) => rows);
    if (!this.isDeep) return keepChildrenOf(space, selections, candidates);
    if (sources.length === 1) return keepDescendantsOf(space, selections[0], candidates);
    this.regions ??= regionsOf(space, this.contexts);
    return candidates.marked(new Int32Array(this.regions.enclosing(candidates.read(space.levels.id))));
  }
}

function regionsOf({ levels }: RowSpace, sets: readonly RowSet[]): Regions {
  const ids = concatenate(sets.map(({ rows }) => rows.read(levels.id))) as Int32Array;
  const lasts = concatenate(sets.map(({ rows }) => rows.read(levels.size))) as Int32Array;
  for (let i = 0; i < ids.length; i++) lasts[i] += ids[i];
  return new Regions(ids, lasts);
}

/** Takes some steps from the contexts, all at once. No selection in the result is empty. */
export function takeSteps(
  space: RowSpace,
  scope: RowScope,
  contexts: readonly RowSet[],
  steps: readonly RowStep[],
): readonly RowSet[] {
  let sets = contexts;
  for (const step of steps) {
    const from = new StepFrom(space, scope, sets, step);
    const reached: RowSet[] = [];
    for (const target of step.targets) {
      const rows = from.select(target, target.cluster.rows);
      if (rows.count > 0) reached.push({ cluster: target.cluster, rows });
    }
    sets = reached;
  }
  return sets;
}
