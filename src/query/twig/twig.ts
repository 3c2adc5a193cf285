/** Recognises twigs, which are the queries that the F&B index can answer alone. */

import { isChildOrAttribute, isPositional } from '../../xpath/analysis.js';
import type { Expr, Step } from '../../xpath/ast.js';

/** Returns whether this is a child or attribute step with a name test. Its predicates are ignored. */
export function isNamedDownward(step: Step): boolean {
  return isChildOrAttribute(step) && step.test.kind === 'name';
}

export function isTwigStep(step: Step): boolean {
  return isNamedDownward(step) && step.predicates.every(isTwigPredicate);
}

/** A twig predicate only tests that paths exist, and may combine such tests with `and`, `or` and `not`. */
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

/** The leading steps of a path that the F&B index can answer. */
export interface CoveredPrefix {
  readonly twig: readonly Step[];
  /** The predicates of the twig's last step that the index cannot answer, in their original order. */
  readonly leftOut: readonly Expr[];
  /** Whether the twig is the whole path, so that nothing is left to evaluate after it. */
  readonly isWhole: boolean;
}

const knownPrefixes: WeakMap<readonly Step[], CoveredPrefix> = new WeakMap();

export function coveredPrefix(steps: readonly Step[]): CoveredPrefix {
  let prefix = knownPrefixes.get(steps);
  if (!prefix) {
    prefix = findCoveredPrefix(steps);
    knownPrefixes.set(steps, prefix);
  }
  return prefix;
}

function findCoveredPrefix(steps: readonly Step[]): CoveredPrefix {
  let length = 0;
  while (length < steps.length && isTwigStep(steps[length])) length++;
  if (length === steps.length) return { twig: steps, leftOut: [], isWhole: true };
  const next = steps[length];
  if (!isNamedDownward(next)) return { twig: steps.slice(0, length), leftOut: [], isWhole: false };
  // Only the predicates before the first positional one may be reordered.
  const positional = next.predicates.findIndex(isPositional);
  const isTaken = (predicate: Expr, index: number): boolean =>
    (positional < 0 || index < positional) && isTwigPredicate(predicate);
  return {
    twig: [...steps.slice(0, length), { ...next, predicates: next.predicates.filter(isTaken) }],
    leftOut: next.predicates.filter((predicate, index) => !isTaken(predicate, index)),
    isWhole: false,
  };
}
