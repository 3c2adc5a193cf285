/** Answers a path by starting from the cached result of one of its prefixes. */

import { anywhere } from '../../xpath/analysis.js';
import type { Expr, PathExpr, Step } from '../../xpath/ast.js';
import { coveredPrefix } from '../twig/twig.js';
import { remainderOf } from './key.js';

/** In a store with at most this many nodes, all ways to evaluate a path cost about the same. */
const SMALL_STORE_NODES = 1 << 14;

/** Returns the steps that remain after the first `labels` labels of the path's key. */
export function stepsAfter(path: PathExpr, labels: number): Step[] {
  const { stepsTaken, predicates } = remainderOf(path, labels);
  const rest = path.steps.slice(stepsTaken);
  return predicates.length === 0 ? rest : [{ axis: 'self', test: { kind: 'node' }, predicates }, ...rest];
}

/**
 * Decides whether to start from the `count` cached nodes of a prefix. That is never slower if evaluation
 * would find those nodes anyway. Otherwise an index would skip them, and taking steps from even a few
 * scattered nodes reads more pages.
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
