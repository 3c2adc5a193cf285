/** A path that extends a stored one. */

import { anywhere } from '../../xpath/analysis.js';
import type { Expr, PathExpr, Step } from '../../xpath/ast.js';
import { coveredPrefix, isTwigStep } from '../twig/twig.js';
import { remainderOf } from './key.js';

/** Taking a step from this many nodes costs about as much as planning and running a small twig. */
const FEW_NODES = 1024;

/** The steps that lead from the result of the path's first labels to its own. */
export function stepsAfter(path: PathExpr, labels: number): Step[] {
  const { stepsTaken, predicates } = remainderOf(path, labels);
  const rest = path.steps.slice(stepsTaken);
  return predicates.length === 0 ? rest : [{ axis: 'self', test: { kind: 'node' }, predicates }, ...rest];
}

/**
 * Whether to start from the `count` stored nodes of the path's first labels. It is never slower where evaluation
 * would reach those nodes anyway. Elsewhere an index may skip them: `//item[@id = 'x']` need not see every `//item`.
 */
export function isWorthExtending(
  path: PathExpr,
  labels: number,
  count: number,
  isSmallStore: boolean,
): boolean {
  if (count === 0 || isSmallStore || typeof path.from !== 'string') return true;
  const { stepsTaken, predicates } = remainderOf(path, labels);
  const { twig, leftOut } = coveredPrefix(path.steps);
  if (stepsTaken > twig.length) return true;
  if (stepsTaken === twig.length && predicates.length === 0) return true;
  const skipped = path.steps.slice(stepsTaken, twig.length);
  if (skipped.length === 0 && leftOut.length > 0 && !predicates.some(comparesValues)) {
    return count <= FEW_NODES || !predicates.includes(leftOut[0]);
  }
  // A few nodes can have the whole document below them, so only a stored selection of them is trusted to be narrow.
  const selects = path.steps.slice(0, stepsTaken).some((step, index) => {
    return step.predicates.length > (index === stepsTaken - 1 ? predicates.length : 0);
  });
  return count <= FEW_NODES && selects && skipped.every((step) => isTwigStep(step) && !step.deep);
}

function comparesValues(predicate: Expr): boolean {
  return anywhere(predicate, ({ kind }) => kind === 'compare');
}
