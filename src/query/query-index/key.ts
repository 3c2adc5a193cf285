/**
 * A key is a normalised query, split into the labels of a path through the trie. The labels include the
 * values of variables and the URIs of prefixes. For example, `//a[1][b]/c` has the labels `//a[1]`, `[b]` and
 * `/c`. A predicate gets its own label if it can be applied to the result so far, which is not true of a
 * positional predicate.
 */

import { isPositional } from '../../xpath/analysis.js';
import type { Expr, PathExpr, Step } from '../../xpath/ast.js';
import { formatAfterSlash, formatExpr } from '../../xpath/format.js';

/** Raise this version when a key or its correct answer changes, so that older saved results are ignored. */
export const KEY_VERSION = 1;

export interface KeyedQuery {
  readonly expr: Expr;
  readonly key: readonly string[];
}

export function keyed(expr: Expr): KeyedQuery {
  return { expr, key: keyOf(expr) };
}

/**
 * A query's context is the roots of all documents, so a relative path has the same key as the absolute one.
 */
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

/** Counts the predicates that share the step's label: all those up to the last positional one. */
function boundPredicates({ predicates }: Step): number {
  return predicates.length === 0 ? 0 : predicates.findLastIndex(isPositional) + 1;
}

/** What is left of a path after the first labels of its key. */
export interface Remainder {
  /** The number of steps that those labels cover, fully or partly. */
  readonly stepsTaken: number;
  /** The predicates of the last covered step that remain to be applied. */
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
