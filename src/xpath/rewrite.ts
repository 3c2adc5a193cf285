/** Rewrites conditions into simpler forms. Every function here takes operands that are already normalized. */

import { isCall, isConstant, isPositional, typeOf, usesContextNode, usesPosition } from './analysis.js';
import type { CallExpr, Comparison, Expr, ListExpr } from './ast.js';
import { compareNumbers, mirrored } from './values.js';

export function call(name: string, ...args: Expr[]): CallExpr {
  return { kind: 'call', name, args, start: 0, end: 0 };
}

export function flatList(kind: ListExpr['kind'], operands: readonly Expr[]): Expr {
  return {
    kind,
    operands: operands.flatMap((operand) => (operand.kind === kind ? operand.operands : [operand])),
  };
}

/**
 * Builds a comparison in normal form, with a constant on the right, or else with `position()` on the left. It
 * turns comparisons such as `count(a) > 0` into tests of existence.
 */
export function comparison(operator: Comparison, left: Expr, right: Expr): Expr {
  const isBackward = isConstant(left) ? !isConstant(right) : usesPosition(right) && !usesPosition(left);
  if (isBackward) return comparison(mirrored(operator), right, left);
  if (isCall(left, 'count') && right.kind === 'literal' && typeof right.value === 'number') {
    const bound = right.value;
    const [none, one, many] = [0, 1, Number.POSITIVE_INFINITY].map((n) => compareNumbers(operator, n, bound));
    // A bound above 1 needs the real count, as in `count(a) != 2`.
    if (bound <= 1 && one === many && none !== one)
      return call(one ? 'boolean' : 'not', asCondition(left.args[0]));
  }
  return { kind: 'compare', operator, left, right };
}

/** Returns an expression with the same truth value. Its type may differ, so use it only as a boolean. */
export function asCondition(expr: Expr): Expr {
  if (expr.kind === 'union') return flatList('or', expr.operands.map(asCondition));
  if (expr.kind !== 'call') return expr;
  const [inner] = expr.args;
  if (expr.name === 'boolean') return inner;
  return expr.name === 'not' && isCall(inner, 'not') ? inner.args[0] : expr;
}

/** Splits a predicate into a list of simpler predicates that select the same nodes when applied in order. */
export function asPredicates(predicate: Expr): readonly Expr[] {
  if (typeOf(predicate) === 'number') return [predicate];
  const condition = asCondition(predicate);
  if (condition.kind === 'compare' && condition.operator === '=' && isCall(condition.left, 'position')) {
    const { right } = condition;
    if (typeOf(right) === 'number' && !usesPosition(right) && !usesContextNode(right)) return [right];
  }
  // `[a and b]` is `[a][b]`, but `[a and position() = 2]` is not `[a][2]`.
  const isSplit = condition.kind === 'and' && !isPositional(condition);
  // `[boolean(2)]` is always true, and `[2]` is a position.
  return (isSplit ? condition.operands : [condition]).map((operand) =>
    typeOf(operand) === 'number' ? call('boolean', operand) : operand,
  );
}

/** Returns the paths whose union is `expr`, if it has the form `a | b` or `(a | b)/c`. */
export function unitedPaths(expr: Expr): Expr[] | undefined {
  if (expr.kind === 'union') return [...expr.operands];
  if (expr.kind !== 'path' || typeof expr.from === 'string' || expr.from.kind !== 'union') return undefined;
  const { operands } = expr.from;
  // Copying predicates at each level of nesting would multiply the work.
  if (expr.steps.some((step) => step.predicates.length > 0)) return undefined;
  return operands.map((start) =>
    start.kind === 'path' ? { ...start, steps: [...start.steps, ...expr.steps] } : { ...expr, from: start },
  );
}

/**
 * Rewrites `(a | b)/c = 1` as `a/c = 1 or b/c = 1`. The rewrite is not valid for a comparison with a boolean.
 */
export function splitUnion(condition: Expr): Expr | undefined {
  const isComparison = condition.kind === 'compare';
  if (isComparison && (typeOf(condition.right) === 'boolean' || !isConstant(condition.right)))
    return undefined;
  const paths = unitedPaths(isComparison ? condition.left : condition);
  return paths && flatList('or', isComparison ? paths.map((left) => ({ ...condition, left })) : paths);
}
