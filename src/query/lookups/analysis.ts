/**
 * Analyses expressions that call `current()`, which is the record in a field of an export. Such an expression is
 * *correlated*. `isConstant` takes `current()` for a constant, as it is while one record is evaluated.
 */

import {
  anywhere,
  isCall,
  isConstant,
  isPositional,
  isRelativePath,
  operandsOf,
  typeOf,
} from '../../xpath/analysis.js';
import type { Expr, PathExpr } from '../../xpath/ast.js';

/** The condition `key = probe`, in which the key depends only on the candidate, and the probe only on the record. */
export interface Equality {
  readonly key: Expr;
  readonly probe: Expr;
  /** XPath compares numbers if either side is a number, and otherwise strings. */
  readonly isNumeric: boolean;
}

export function isCorrelated(expr: Expr): boolean {
  return anywhere(expr, (inner) => isCall(inner, 'current'));
}

/** Copies an expression with each of its operands replaced. Its predicates stay as they are. */
export function mapOperands(expr: Expr, replace: (operand: Expr) => Expr): Expr {
  if (operandsOf(expr).length === 0) return expr;
  switch (expr.kind) {
    case 'path':
      return { ...expr, from: replace(expr.from as Expr) };
    case 'filter':
      return { ...expr, input: replace(expr.input) };
    case 'compare':
    case 'arithmetic':
      return { ...expr, left: replace(expr.left), right: replace(expr.right) };
    case 'negate':
      return { ...expr, operand: replace(expr.operand) };
    case 'call':
      return { ...expr, args: expr.args.map(replace) };
    default:
      return { ...expr, operands: operandsOf(expr).map(replace) } as Expr;
  }
}

/** Rewrites an expression whose context is the record. Outside predicates, `current()` is then the same as `.`. */
export function fromRecord(expr: Expr): Expr {
  if (isCall(expr, 'current')) return { kind: 'path', from: 'context', steps: [] };
  const rewritten = mapOperands(expr, fromRecord);
  if (rewritten.kind !== 'path' || typeof rewritten.from === 'string' || !isRelativePath(rewritten.from))
    return rewritten;
  return { kind: 'path', from: 'context', steps: [...rewritten.from.steps, ...rewritten.steps] };
}

/** Copies a path, with other predicates on its last step. */
export function withLastPredicates(path: PathExpr, predicates: readonly Expr[]): PathExpr {
  return {
    ...path,
    steps: [...path.steps.slice(0, -1), { ...path.steps[path.steps.length - 1], predicates }],
  };
}

/** Returns equalities of which one holds exactly when the predicate does, or undefined if there are no such. */
export function equalitiesOf(predicate: Expr): Equality[] | undefined {
  if (isPositional(predicate)) return undefined;
  if (predicate.kind === 'or') {
    const alternatives = predicate.operands.map(equalitiesOf);
    return alternatives.every((each) => each !== undefined) ? alternatives.flat() : undefined;
  }
  if (isRelativePath(predicate)) return equalitiesInPath(predicate);
  if (predicate.kind !== 'compare' || predicate.operator !== '=') return undefined;
  const { left, right } = predicate;
  const [key, probe] = isCorrelated(left) ? [right, left] : [left, right];
  const types = [typeOf(key), typeOf(probe)];
  if (isCorrelated(key) || !isCorrelated(probe) || !isConstant(probe) || types.includes('boolean'))
    return undefined;
  return [{ key, probe, isNumeric: types.includes('number') }];
}

/** `[a[b = current()]]` is `[a/b = current()]`, as long as the equality is the last predicate of the path. */
function equalitiesInPath(path: PathExpr): Equality[] | undefined {
  const predicates = path.steps.at(-1)?.predicates ?? [];
  const inner = predicates.length > 0 ? equalitiesOf(predicates[predicates.length - 1]) : undefined;
  if (!inner?.every(({ key }) => isRelativePath(key))) return undefined;
  const start = withLastPredicates(path, predicates.slice(0, -1));
  if (isCorrelated(start)) return undefined;
  return inner.map((equality) => ({
    ...equality,
    key: { ...start, steps: [...start.steps, ...(equality.key as PathExpr).steps] },
  }));
}
