/** Estimates the cost of the level strategy from the sizes of the clusters that it would load. */

import type { Part } from '../../tapes/part.js';
import { operandsOf } from '../../xpath/analysis.js';
import type { Expr, Step } from '../../xpath/ast.js';
import { needsLastsAt, type Outline, outlineOfRows, rowsReached } from './layers.js';
import { rootOutline, SEARCHED_FAN_OUT } from './level-join.js';

/** The unit costs, in rough nanoseconds. */
const COST = { layer: 1200, cluster: 200, loaded: 3, merged: 6, regionJoin: 12, sorted: 7 };
/** A predicate is assumed to keep this fraction of its contexts. */
const SELECTIVITY = 0.5;

export interface LevelEstimate {
  readonly cost: number;
  readonly rows: number;
}

export function estimateLevelJoin(part: Part, twig: readonly Step[], needsIds: boolean): LevelEstimate {
  const { cost, rows, layers } = estimatePath(part, twig, rootOutline(part), 1);
  return { cost: cost + (needsIds && layers > 1 ? rows * COST.sorted : 0), rows: Math.round(rows) };
}

function estimatePath(
  part: Part,
  steps: readonly Step[],
  start: Outline,
  contexts: number,
): LevelEstimate & { layers: number } {
  let [outline, rows, cost] = [start, contexts, 0];
  for (const [index, step] of steps.entries()) {
    const reached = rowsReached(part, outline, step);
    const available = reached.reduce((total, { count }) => total + count, 0);
    const clusters = reached.reduce((total, { bounds }) => total + bounds.length / 2, 0);
    const isRegionJoin = step.deep && outline.levels.length > 1;
    const loaded =
      rows === 1 || isRegionJoin ? available : Math.min(available, rows * clusters * SEARCHED_FAN_OUT);
    const columns = needsLastsAt(steps, index) ? 2 : 1;
    cost += reached.length * COST.layer + clusters * COST.cluster + loaded * columns * COST.loaded;
    if (clusters > reached.length) cost += loaded * COST.sorted * 2;
    if (rows > 1) cost += (rows + loaded) * (isRegionJoin ? COST.regionJoin : COST.merged);
    [outline, rows] = [outlineOfRows(part, reached), loaded];
    if (rows === 0) break;
    for (const predicate of step.predicates) {
      cost += predicateCost(part, predicate, outline, rows);
      if (rows > 1) rows = Math.max(2, rows * SELECTIVITY);
    }
  }
  return { cost, rows, layers: outline.levels.length };
}

function predicateCost(part: Part, predicate: Expr, outline: Outline, contexts: number): number {
  if (predicate.kind === 'path') return estimatePath(part, predicate.steps, outline, contexts).cost;
  return operandsOf(predicate).reduce(
    (total, operand) => total + predicateCost(part, operand, outline, contexts),
    0,
  );
}
