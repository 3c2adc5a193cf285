/** Bounds on a query, so that whatever recurses over its tree or along its steps has stack to spare. */

import { XmlTapeError } from '../support/errors.js';
import type { Expr, PathExpr } from './ast.js';

/** In UTF-16 code units. */
export const MAX_QUERY_LENGTH = 100_000;

/**
 * Parentheses, predicates, arguments, unary minus and each comparison or arithmetic operator in a chain
 * add a level. A list joined by `or`, `and` or `|` adds none, however long.
 */
export const MAX_QUERY_DEPTH = 200;

/** `//` is a step of its own. */
export const MAX_PATH_STEPS = 500;

/** Along paths that continue one another, as `a/b[c/d]` and `(a/b)/c/d` do: 4 steps each. */
export const MAX_NESTED_STEPS = 1_000;

export const TOO_DEEP = `the query nests more than ${MAX_QUERY_DEPTH} levels deep: split it into simpler queries`;

export function checkLength(query: string): void {
  if (query.length <= MAX_QUERY_LENGTH) return;
  exceed(
    `the query has ${query.length} characters, and the limit is ${MAX_QUERY_LENGTH}: pass long values as variables`,
  );
}

/** Checks the tree of `query`. Parentheses leave no trace in it, so the parser counts those. */
export function checkTree(query: string, expr: Expr): void {
  // Each level and each step takes at least a character.
  if (query.length <= MAX_QUERY_DEPTH) return;
  if (nestedSteps(expr, 0) > MAX_NESTED_STEPS) {
    exceed(`paths inside one another have more than ${MAX_NESTED_STEPS} steps in all: split the query`);
  }
}

/** The most steps on one way through `expr`, which lies `depth` levels down. */
function nestedSteps(expr: Expr, depth: number): number {
  if (depth > MAX_QUERY_DEPTH) exceed(TOO_DEEP);
  switch (expr.kind) {
    case 'path':
      return nestedStepsOfPath(expr, depth);
    case 'filter':
      return nestedSteps(expr.input, depth) + mostSteps(expr.predicates, depth + 1);
    case 'or':
    case 'and':
    case 'union':
      return mostSteps(expr.operands, depth);
    case 'compare':
    case 'arithmetic':
      return mostSteps([expr.left, expr.right], depth + 1);
    case 'negate':
      return nestedSteps(expr.operand, depth + 1);
    case 'call':
      return mostSteps(expr.args, depth + 1);
    case 'variable':
    case 'literal':
      return 0;
  }
}

function nestedStepsOfPath({ from, steps }: PathExpr, depth: number): number {
  if (steps.length > MAX_PATH_STEPS) {
    exceed(`a path has ${steps.length} steps, and the limit is ${MAX_PATH_STEPS}: skip levels with "//"`);
  }
  const own = steps.reduce(
    (most, step, index) => Math.max(most, index + 1 + mostSteps(step.predicates, depth + 1)),
    0,
  );
  return typeof from === 'string' ? own : nestedSteps(from, depth) + own;
}

function mostSteps(exprs: readonly Expr[], depth: number): number {
  return exprs.reduce((most, expr) => Math.max(most, nestedSteps(expr, depth)), 0);
}

function exceed(message: string): never {
  throw new XmlTapeError('LIMIT_EXCEEDED', message);
}
