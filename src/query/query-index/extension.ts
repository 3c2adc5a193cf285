/** A path that extends a stored one. */

import { anywhere } from '../../xpath/analysis.js';
import type { Expr, PathExpr, Step } from '../../xpath/ast.js';
import { coveredPrefix } from '../twig/twig.js';
import { remainderOf } from './key.js';

/** Steps from nodes with this few below them cost about as much as planning and running a small twig. */
const FEW_NODES = 4096;

/** A stored node-set. */
export interface Start {
  readonly labels: number;
  readonly count: number;
  ids(): Int32Array;
}

/** The steps that lead from the result of the path's first labels to its own. */
export function stepsAfter(path: PathExpr, labels: number): Step[] {
  const { stepsTaken, predicates } = remainderOf(path, labels);
  const rest = path.steps.slice(stepsTaken);
  return predicates.length === 0 ? rest : [{ axis: 'self', test: { kind: 'node' }, predicates }, ...rest];
}

/**
 * To start from stored nodes is never slower where evaluation would reach them anyway. Elsewhere an index may skip
 * them, as `//item[@id = 'x']` need not see every `//item`, so they are taken only if little lies below them.
 */
export function isWorthExtending(path: PathExpr, start: Start, subtreeSize: (id: number) => number): boolean {
  if (typeof path.from !== 'string' || isReachedAnyway(path, start.labels)) return true;
  if (start.count > FEW_NODES) return false;
  let left = FEW_NODES;
  return start.ids().every((id) => {
    left -= subtreeSize(id);
    return left >= 0;
  });
}

function isReachedAnyway(path: PathExpr, labels: number): boolean {
  const { stepsTaken, predicates } = remainderOf(path, labels);
  const { twig, leftOut } = coveredPrefix(path.steps);
  if (stepsTaken !== twig.length) return stepsTaken > twig.length;
  return predicates.every((predicate) => leftOut.includes(predicate) && !comparesValues(predicate));
}

function comparesValues(predicate: Expr): boolean {
  return anywhere(predicate, ({ kind }) => kind === 'compare');
}
