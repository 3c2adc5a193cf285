/** Static analysis of normalized expressions: their types, and what they depend on. */

import type { Axis, CallExpr, CompareExpr, Expr, PathExpr, Step } from './ast.js';
import { FUNCTIONS, type Signature, type ValueType } from './signatures.js';

export function typeOf(expr: Expr): ValueType {
  switch (expr.kind) {
    case 'path':
    case 'filter':
    case 'union':
      return 'nodes';
    case 'or':
    case 'and':
    case 'compare':
      return 'boolean';
    case 'arithmetic':
    case 'negate':
      return 'number';
    case 'call':
      return (FUNCTIONS.get(expr.name) as Signature).returns;
    case 'literal':
      return typeof expr.value as ValueType;
    case 'variable':
      throw new Error('a variable outlived normalize()');
  }
}

/**
 * Returns the subexpressions that have the same context as `expr`. Predicates have their own, so they are
 * left out.
 */
export function operandsOf(expr: Expr): readonly Expr[] {
  switch (expr.kind) {
    case 'path':
      return typeof expr.from === 'string' ? [] : [expr.from];
    case 'filter':
      return [expr.input];
    case 'or':
    case 'and':
    case 'union':
      return expr.operands;
    case 'compare':
    case 'arithmetic':
      return [expr.left, expr.right];
    case 'negate':
      return [expr.operand];
    case 'call':
      return expr.args;
    default:
      return [];
  }
}

export function predicatesOf(expr: Expr): readonly Expr[] {
  if (expr.kind === 'path') return expr.steps.flatMap((step) => step.predicates);
  return expr.kind === 'filter' ? expr.predicates : [];
}

/** Returns whether `holds` is true of `expr` or of any subexpression, including those in predicates. */
export function anywhere(expr: Expr, holds: (inner: Expr) => boolean): boolean {
  const inside = (inner: Expr): boolean => anywhere(inner, holds);
  if (holds(expr)) return true;
  if (expr.kind === 'path' && expr.steps.some((step) => step.predicates.some(inside))) return true;
  return operandsOf(expr).some(inside) || (expr.kind === 'filter' && expr.predicates.some(inside));
}

export function isCall(expr: Expr, name: string): expr is CallExpr & { name: typeof name; kind: 'call' } {
  return expr.kind === 'call' && expr.name === name;
}

function calls(expr: Expr, name: string): boolean {
  return (
    (expr.kind === 'call' && expr.name === name) || operandsOf(expr).some((operand) => calls(operand, name))
  );
}

export function usesPosition(expr: Expr): boolean {
  return calls(expr, 'position');
}

export function usesSize(expr: Expr): boolean {
  return calls(expr, 'last');
}

export function usesContextNode(expr: Expr): boolean {
  if (expr.kind === 'path' && expr.from === 'context') return true;
  return (expr.kind === 'call' && expr.name === 'lang') || operandsOf(expr).some(usesContextNode);
}

/** Returns whether the expression has the same value for every context in a document. */
export function isConstant(expr: Expr): boolean {
  return !usesContextNode(expr) && !usesPosition(expr) && !usesSize(expr);
}

/** Returns whether the predicate depends on the context position or size. */
export function isPositional(predicate: Expr): boolean {
  return typeOf(predicate) === 'number' || usesPosition(predicate) || usesSize(predicate);
}

/**
 * Returns whether the expression starts at the root of the context's document, as an absolute path and `id()`
 * do.
 */
export function startsAtRoot(expr: Expr): boolean {
  return (expr.kind === 'path' && expr.from === 'root') || (expr.kind === 'call' && expr.name === 'id');
}

export function isReverseAxis(axis: Axis): boolean {
  return axis.startsWith('ancestor') || axis.startsWith('preceding');
}

/** Returns whether the step never reaches a node that comes before its context. */
export function isForward({ axis }: Step): boolean {
  return axis !== 'parent' && !isReverseAxis(axis);
}

export function isSideways(axis: Axis): boolean {
  return axis.startsWith('following') || axis.startsWith('preceding');
}

/**
 * Returns whether the expression has a step that goes up or sideways, and so leaves the context's subtree.
 */
export function looksOutside(expr: Expr): boolean {
  const leaves = ({ axis }: Step): boolean =>
    isSideways(axis) || axis === 'parent' || axis.startsWith('ancestor');
  return anywhere(expr, (inner) => inner.kind === 'path' && inner.steps.some(leaves));
}

export function isChildOrAttribute(step: Step): boolean {
  return step.axis === 'child' || step.axis === 'attribute';
}

export function isRelativePath(expr: Expr): expr is PathExpr & { from: 'context' } {
  return expr.kind === 'path' && expr.from === 'context';
}

/** A comparison of a relative path with something that is the same for all nodes, and is not a boolean. */
export type ValueComparison = CompareExpr & { left: PathExpr };

export function isValueComparison(expr: Expr): expr is ValueComparison {
  if (expr.kind !== 'compare' || !isRelativePath(expr.left)) return false;
  return isConstant(expr.right) && typeOf(expr.right) !== 'boolean';
}
