/** Makes and takes apart the small expressions that several rewrites need. */

import { isDeepStrictEqual } from 'node:util';
import type { Span } from '../../support/query-error.js';
import type { Atomic } from '../model/items.js';
import { FN_NAMESPACE, QName } from '../model/names.js';
import type { Clause, Comparison, Expr, ExprOf, Variable } from '../syntax/ast.js';
import { childrenOf, declaredBy, mapChildren } from './traverse.js';

/** The operator that gives the same answer with its operands swapped. */
export const MIRRORED = {
  eq: 'eq',
  ne: 'ne',
  lt: 'gt',
  le: 'ge',
  gt: 'lt',
  ge: 'le',
} as const satisfies Record<Comparison, Comparison>;

export const NOTHING: Expr = { kind: 'sequence', items: [], at: { start: 0, end: 0 } };

export function literal(value: Atomic, at: Span): Expr {
  return { kind: 'literal', value, at };
}

export function reference(variable: Variable, at: Span): Expr {
  return { kind: 'variable', variable, at };
}

export function newVariable(name: string, at: Span): Variable {
  return { name: new QName('', name), type: undefined, isGlobal: false, at };
}

export function isReference(expr: Expr, variable: Variable): boolean {
  return expr.kind === 'variable' && expr.variable === variable;
}

/** Makes a call of a function in the `fn` namespace. */
export function call(name: string, argument: Expr): Expr {
  return {
    kind: 'call',
    name: new QName(FN_NAMESPACE, name),
    args: [argument],
    namespaces: new Map(),
    at: argument.at,
  };
}

/** Gives the local name of the `fn` function that an expression calls, or else ''. */
export function calledName(expr: Expr | undefined): string {
  return expr?.kind === 'call' && expr.name.uri === FN_NAMESPACE ? expr.name.local : '';
}

export function flwor(clauses: readonly Clause[], result: Expr, at: Span): Expr {
  return clauses.length === 0 ? result : { kind: 'flwor', clauses, result, at };
}

export function isComparison(expr: Expr): expr is ExprOf<'general-compare' | 'value-compare'> {
  return expr.kind === 'general-compare' || expr.kind === 'value-compare';
}

/** Tells whether two expressions are written alike, and use the same variables. */
export function isSameExpr(a: Expr, b: Expr): boolean {
  if (a.kind === 'variable') return isReference(b, a.variable);
  const [left, right] = [a, b].map(childrenOf);
  const outline = (expr: Expr): object => ({ ...mapChildren(expr, () => NOTHING), at: undefined });
  return (
    isDeepStrictEqual(outline(a), outline(b)) &&
    declaredBy(a).length === 0 &&
    left.every((child, index) => isSameExpr(child, right[index]))
  );
}

/** Lists the operands of a chain of `and`. */
export function conjunctsOf(expr: Expr): Expr[] {
  const isAnd = expr.kind === 'logic' && expr.operator === 'and';
  return isAnd ? [...conjunctsOf(expr.left), ...conjunctsOf(expr.right)] : [expr];
}

/** Joins conditions by `and`. */
export function conjunction(conditions: readonly Expr[], at: Span): Expr {
  if (conditions.length === 0) return literal(true, at);
  return conditions.reduce((left, right) => ({ kind: 'logic', operator: 'and', left, right, at }));
}

/**
 * Filters by a predicate that does not depend on position. It joins a path's last step, where the index can answer
 * it. That would be wrong for a position: `(//a)[1]` is one node, and `//a[1]` can be many.
 */
export function withPredicate(input: Expr, predicate: Expr): Expr {
  if (input.kind === 'step') return { ...input, predicates: [...input.predicates, predicate] };
  if (input.kind === 'path' && input.step.kind === 'step')
    return { ...input, step: withPredicate(input.step, predicate) };
  return { kind: 'filter', input, predicate, at: input.at };
}

/** Takes `start/step/step` apart. The start is whatever comes before the first axis step. */
export function splitPath(expr: Expr): { start: Expr; steps: ExprOf<'step'>[] } {
  const steps: ExprOf<'step'>[] = [];
  let start = expr;
  for (; start.kind === 'path' && start.step.kind === 'step'; start = start.input) steps.unshift(start.step);
  return { start, steps };
}

export function joinPath(start: Expr, steps: readonly Expr[]): Expr {
  return steps.reduce((input, step) => ({ kind: 'path', input, step, at: step.at }), start);
}

/** Tells whether an expression is `/`, or a `doc` or `collection` that is named in the query. */
export function isDocuments(expr: Expr): boolean {
  if (expr.kind !== 'call') return expr.kind === 'root';
  return (
    ['doc', 'collection'].includes(calledName(expr)) && expr.args.every(({ kind }) => kind === 'literal')
  );
}

/** Tells whether an expression is a path from the documents without predicates, which the index lists at little cost. */
export function isIndexPath(expr: Expr): boolean {
  const { start, steps } = splitPath(expr);
  return isDocuments(start) && steps.every((step) => step.predicates.length === 0 && isDownward(step));
}

export function isDownward({ axis }: ExprOf<'step'>): boolean {
  return axis === 'child' || axis === 'attribute' || axis === 'self' || axis.startsWith('descendant');
}

/** Tells whether a step takes no two nodes to the same one. */
export function isOneLevelDown({ axis }: ExprOf<'step'>): boolean {
  return axis === 'child' || axis === 'attribute' || axis === 'self';
}
