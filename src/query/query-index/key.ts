/**
 * A normalised query as a path through the trie. Normalising has bound its variables and resolved its prefixes,
 * so both are in the labels. `//a[1][b]/c` has the labels `//a[1]`, `[b]` and `/c`: a predicate has a label of its
 * own when it can be applied to the result so far, which one that counts positions cannot.
 */

import { isPositional } from '../../xpath/analysis.js';
import type { Expr, PathExpr, Step } from '../../xpath/ast.js';
import { formatAfterSlash, formatExpr } from '../../xpath/format.js';

/** Raise this when a key, or the right answer to one, changes. Saved results are then no longer served. */
export const KEY_VERSION = 1;

export interface KeyedQuery {
  readonly expr: Expr;
  readonly key: readonly string[];
}

export function keyed(expr: Expr): KeyedQuery {
  return { expr, key: keyOf(expr) };
}

/** The query's context is the roots of all documents, so a relative path has the key of the absolute one. */
export function keyOf(expr: Expr): string[] {
  if (expr.kind !== 'path') return [`(${formatExpr(expr)})`];
  const labels = typeof expr.from === 'string' ? [] : keyOf(expr.from);
  for (const step of expr.steps) {
    const { predicates } = step;
    const bound = boundPredicates(step);
    labels.push(
      formatAfterSlash([
        bound === predicates.length ? step : { ...step, predicates: predicates.slice(0, bound) },
      ]),
    );
    for (let index = bound; index < predicates.length; index++)
      labels.push(`[${formatExpr(predicates[index])}]`);
  }
  return labels;
}

function boundPredicates({ predicates }: Step): number {
  return predicates.length === 0 ? 0 : predicates.findLastIndex(isPositional) + 1;
}

/** What is left of a path after the first labels of its key. */
export interface Remainder {
  /** How many steps those labels reach into. */
  readonly stepsTaken: number;
  /** What the last of those steps has still to apply. */
  readonly predicates: readonly Expr[];
}

export function remainderOf({ from, steps }: PathExpr, labels: number): Remainder {
  let left = typeof from === 'string' ? labels : labels - 1;
  let stepsTaken = 0;
  let predicates: readonly Expr[] = [];
  while (left > 0) {
    const step = steps[stepsTaken++];
    const applied = boundPredicates(step) + left - 1;
    predicates = step.predicates.slice(applied);
    left = applied - step.predicates.length;
  }
  return { stepsTaken, predicates };
}
