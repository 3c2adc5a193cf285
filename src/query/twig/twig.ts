/** The queries that the F&B index covers. */

import { isChildOrAttribute, isPositional } from '../../xpath/analysis.js';
import type { Expr, Step } from '../../xpath/ast.js';

/** A child or attribute step with a name test, whatever its predicates. */
export function isNamedDownward(step: Step): boolean {
  return isChildOrAttribute(step) && step.test.kind === 'name';
}

export function isTwigStep(step: Step): boolean {
  return isNamedDownward(step) && step.predicates.every(isTwigPredicate);
}

/** Paths that must exist, joined by `and`, `or` and `not`. */
export function isTwigPredicate(predicate: Expr): boolean {
  switch (predicate.kind) {
    case 'path':
      return predicate.from === 'context' && predicate.steps.length > 0 && predicate.steps.every(isTwigStep);
    case 'and':
    case 'or':
      return predicate.operands.every(isTwigPredicate);
    case 'call':
      return predicate.name === 'not' && isTwigPredicate(predicate.args[0]);
    default:
      return false;
  }
}

/** The start of a path that the index covers. */
export interface CoveredPrefix {
  readonly twig: readonly Step[];
  /** The predicates of the twig's last step that it had to leave out, in order. */
  readonly leftOut: readonly Expr[];
  /** Whether the twig is the whole path, so that nothing is left to evaluate after it. */
  readonly isWhole: boolean;
}

export function coveredPrefix(steps: readonly Step[]): CoveredPrefix {
  let length = 0;
  while (length < steps.length && isTwigStep(steps[length])) length++;
  if (length === steps.length) return { twig: steps, leftOut: [], isWhole: true };
  const next = steps[length];
  if (!isNamedDownward(next)) return { twig: steps.slice(0, length), leftOut: [], isWhole: false };
  // Predicates may change places only as far as the first that counts positions.
  const positional = next.predicates.findIndex(isPositional);
  const isTaken = (predicate: Expr, index: number): boolean =>
    (positional < 0 || index < positional) && isTwigPredicate(predicate);
  return {
    twig: [...steps.slice(0, length), { ...next, predicates: next.predicates.filter(isTaken) }],
    leftOut: next.predicates.filter((predicate, index) => !isTaken(predicate, index)),
    isWhole: false,
  };
}
