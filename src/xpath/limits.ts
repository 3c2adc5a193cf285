/**
 * Limits on the size of a query, so that code that recurses over its tree or its steps cannot overflow the
 * stack.
 */

import { XmlTapeError } from '../support/errors.js';
import type { Expr, PathExpr } from './ast.js';

/** The maximum length of a query, in UTF-16 code units. */
export const MAX_QUERY_LENGTH = 100_000;

/**
 * Parentheses, predicates, arguments, unary minus and each comparison or arithmetic operator in a chain
 * add a level. A list joined by `or`, `and` or `|` adds none, however long.
 */
export const MAX_QUERY_DEPTH = 200;

/** The maximum number of steps in one path. `//` counts as a step. */
export const MAX_PATH_STEPS = 500;

/**
 * The maximum number of steps along paths that continue one another. `a/b[c/d]` and `(a/b)/c/d` each have 4.
 */
export const MAX_NESTED_STEPS = 1_000;

export const TOO_DEEP = `the query nests more than ${MAX_QUERY_DEPTH} levels deep: split it into simpler queries`;

export function checkLength(query: string): void {
  if (query.length <= MAX_QUERY_LENGTH) return;
  throwLimitExceeded(
    `the query has ${query.length} characters, and the limit is ${MAX_QUERY_LENGTH}: pass long values as variables`,
  );
}

/** Checks the limits on a parsed query. Parentheses do not appear in the tree, so the parser counts those. */
export function checkTree(query: string, expr: Expr): void {
  // Each level and each step takes at least one character, so a short query cannot exceed a limit.
  if (query.length <= MAX_QUERY_DEPTH) return;
  if (nestedSteps(expr, 0) > MAX_NESTED_STEPS) {
    throwLimitExceeded(
      `paths inside one another have more than ${MAX_NESTED_STEPS} steps in all: split the query`,
    );
  }
}

/** Returns the length of the longest chain of steps through `expr`, which is nested `depth` levels deep. */
function nestedSteps(expr: Expr, depth: number): number {
  if (depth > MAX_QUERY_DEPTH) throwLimitExceeded(TOO_DEEP);
  switch (expr.kind) {
    case 'path':
      return nestedStepsOfPath(expr, depth);
    case 'filter':
      return nestedSteps(expr.input, depth) + maxNestedSteps(expr.predicates, depth + 1);
    case 'or':
    case 'and':
    case 'union':
      return maxNestedSteps(expr.operands, depth);
    case 'compare':
    case 'arithmetic':
      return maxNestedSteps([expr.left, expr.right], depth + 1);
    case 'negate':
      return nestedSteps(expr.operand, depth + 1);
    case 'call':
      return maxNestedSteps(expr.args, depth + 1);
    case 'variable':
    case 'literal':
      return 0;
  }
}

function nestedStepsOfPath({ from, steps }: PathExpr, depth: number): number {
  if (steps.length > MAX_PATH_STEPS) {
    throwLimitExceeded(
      `a path has ${steps.length} steps, and the limit is ${MAX_PATH_STEPS}: skip levels with "//"`,
    );
  }
  const own = steps.reduce(
    (longest, step, index) => Math.max(longest, index + 1 + maxNestedSteps(step.predicates, depth + 1)),
    0,
  );
  return typeof from === 'string' ? own : nestedSteps(from, depth) + own;
}

function maxNestedSteps(exprs: readonly Expr[], depth: number): number {
  return exprs.reduce((longest, expr) => Math.max(longest, nestedSteps(expr, depth)), 0);
}

function throwLimitExceeded(message: string): never {
  throw new XmlTapeError('LIMIT_EXCEEDED', message);
}
