/** What can be known of a normalized expression without running it. */

import type { Axis, CallExpr, Expr, Step } from './ast.js';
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

/** The subexpressions that are evaluated with the same context as `expr`. Predicates are not. */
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

/** Whether `holds` is true of `expr` or of anything in it, predicates included. */
export function anywhere(expr: Expr, holds: (part: Expr) => boolean): boolean {
  const inside = (part: Expr): boolean => anywhere(part, holds);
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

/** It has one value for all the nodes of a document. */
export function isConstant(expr: Expr): boolean {
  return !usesContextNode(expr) && !usesPosition(expr) && !usesSize(expr);
}

/** Its verdict on a node depends on the other nodes that are filtered with it. */
export function isPositional(predicate: Expr): boolean {
  return typeOf(predicate) === 'number' || usesPosition(predicate) || usesSize(predicate);
}

/** It starts from the root of the context node's document, as an absolute path and `id()` do. */
export function startsAtRoot(expr: Expr): boolean {
  return (expr.kind === 'path' && expr.from === 'root') || (expr.kind === 'call' && expr.name === 'id');
}

export function isReverseAxis(axis: Axis): boolean {
  return axis.startsWith('ancestor') || axis.startsWith('preceding');
}

/** It reaches no node before its context. */
export function isForward({ axis }: Step): boolean {
  return axis !== 'parent' && !isReverseAxis(axis);
}

export function isSideways(axis: Axis): boolean {
  return axis.startsWith('following') || axis.startsWith('preceding');
}

/** It has a step that can reach far outside the context node's subtree. */
export function looksOutside(expr: Expr): boolean {
  const leaves = ({ axis }: Step): boolean =>
    isSideways(axis) || axis === 'parent' || axis.startsWith('ancestor');
  return anywhere(expr, (part) => part.kind === 'path' && part.steps.some(leaves));
}

export function isChildOrAttribute(step: Step): boolean {
  return step.axis === 'child' || step.axis === 'attribute';
}
