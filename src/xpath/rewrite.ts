/** Rewrites of conditions. Each takes operands that are already normalized. */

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

/** Puts a constant, or else `position()`, on its usual side, and turns `count(a) > 0` and its like into tests. */
export function comparison(operator: Comparison, left: Expr, right: Expr): Expr {
  const isBackward = isConstant(left) ? !isConstant(right) : usesPosition(right) && !usesPosition(left);
  if (isBackward) return comparison(mirrored(operator), right, left);
  if (isCall(left, 'count') && right.kind === 'literal' && typeof right.value === 'number') {
    const bound = right.value;
    const [none, one, many] = [0, 1, Number.POSITIVE_INFINITY].map((n) => compareNumbers(operator, n, bound));
    // Above 1, a bound can tell one count from another: `count(a) != 2`.
    if (bound <= 1 && one === many && none !== one)
      return call(one ? 'boolean' : 'not', asCondition(left.args[0]));
  }
  return { kind: 'compare', operator, left, right };
}

/** An expression with the same truth value. It may be of another type, so it is only for use as a boolean. */
export function asCondition(expr: Expr): Expr {
  if (expr.kind === 'union') return flatList('or', expr.operands.map(asCondition));
  if (expr.kind !== 'call') return expr;
  const [inner] = expr.args;
  if (expr.name === 'boolean') return inner;
  return expr.name === 'not' && isCall(inner, 'not') ? inner.args[0] : expr;
}

/** The predicates that, one after another, do the work of this one. */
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
  return (isSplit ? condition.operands : [condition]).map((part) =>
    typeOf(part) === 'number' ? call('boolean', part) : part,
  );
}
