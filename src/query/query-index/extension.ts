/** A path that extends a stored one. */

import { anywhere } from '../../xpath/analysis.js';
import type { Expr, PathExpr, Step } from '../../xpath/ast.js';
import { coveredPrefix } from '../twig/twig.js';
import { remainderOf } from './key.js';

/** In a store this small, no way to a result costs much more than another. */
const SMALL_STORE_NODES = 1 << 14;

/** The steps that lead from the result of the path's first labels to its own. */
export function stepsAfter(path: PathExpr, labels: number): Step[] {
  const { stepsTaken, predicates } = remainderOf(path, labels);
  const rest = path.steps.slice(stepsTaken);
  return predicates.length === 0 ? rest : [{ axis: 'self', test: { kind: 'node' }, predicates }, ...rest];
}

/**
 * Whether to start from the `count` stored nodes of the path's first labels. That is never slower where evaluation
 * would reach them anyway. Elsewhere an index skips them, and steps from even a few scattered nodes read more pages.
 */
export function isWorthExtending(path: PathExpr, labels: number, count: number, storeNodes: number): boolean {
  return (
    count === 0 ||
    storeNodes <= SMALL_STORE_NODES ||
    typeof path.from !== 'string' ||
    isReachedAnyway(path, labels)
  );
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
