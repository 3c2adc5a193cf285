/** Recognises the shapes of expression that paths and predicates treat specially. */

import { findBuiltIn } from '../../functions/library.js';
import { XS } from '../../model/atomic-types.js';
import { FN_NAMESPACE } from '../../model/names.js';
import { usesFocus, usesLast, usesPosition } from '../../plan/analysis.js';
import type { Expr, ExprOf } from '../../syntax/ast.js';

export type AxisStep = Pick<ExprOf<'step'>, 'axis' | 'test' | 'predicates'>;

/** Some axis steps, and the expression that they start from. Without one, they start from the context node. */
export interface Chain {
  readonly head: Expr | undefined;
  readonly steps: readonly AxisStep[];
}

const SELF: AxisStep = { axis: 'self', test: { kind: 'node' }, predicates: [] };

/** Gives the arguments of a call of one of the standard functions, or undefined for any other expression. */
export function argumentsOf(expr: Expr, local: string, arity: number): readonly Expr[] | undefined {
  const isIt = expr.kind === 'call' && expr.name.uri === FN_NAMESPACE && expr.name.local === local;
  return isIt && expr.args.length === arity ? expr.args : undefined;
}

export function conjunctsOf(expr: Expr): Expr[] {
  return expr.kind === 'logic' && expr.operator === 'and'
    ? [...conjunctsOf(expr.left), ...conjunctsOf(expr.right)]
    : [expr];
}

/** Tells whether a predicate may depend on positions, as it does if its value turns out to be a number. */
export function isPositional(predicate: Expr): boolean {
  return mayBeNumber(predicate) || usesPosition(predicate) || usesLast(predicate);
}

export function mayBeNumber(expr: Expr): boolean {
  switch (expr.kind) {
    case 'root':
    case 'step':
    case 'node-set':
    case 'logic':
    case 'quantified':
    case 'value-compare':
    case 'general-compare':
    case 'node-compare':
    case 'instance-of':
    case 'castable':
      return false;
    case 'literal':
      return typeof expr.value !== 'string' && typeof expr.value !== 'boolean';
    case 'path':
      return mayBeNumber(expr.step);
    case 'filter':
    case 'join':
      return mayBeNumber(expr.input);
    case 'once':
      return mayBeNumber(expr.value);
    case 'simple-map':
      return mayBeNumber(expr.action);
    case 'flwor':
      return mayBeNumber(expr.result);
    case 'if':
      return mayBeNumber(expr.whenTrue) || mayBeNumber(expr.whenFalse);
    case 'call': {
      const item = findBuiltIn(expr.name, expr.args.length)?.signature.result.item;
      if (item?.kind === 'atomic') return item.type !== XS.boolean && item.type !== XS.string;
      return item?.kind !== 'node';
    }
    default:
      return true;
  }
}

export function isAnyDepth({ axis, test, predicates }: AxisStep): boolean {
  return axis === 'descendant-or-self' && test.nodeKind === undefined && predicates.length === 0;
}

/** Takes as many axis steps off the end of an expression as it has. */
export function chainOf(expr: Expr): Chain {
  if (expr.kind === 'step') return { head: undefined, steps: [expr] };
  if (expr.kind === 'filter' && !isPositional(expr.predicate)) {
    // `(a/b)[c]` is `a/b[c]`, but only without positions: `(//a)[1]` is one node, and `//a[1]` can be many.
    const { head, steps } = chainOf(expr.input);
    const last = steps.at(-1);
    if (last)
      return { head, steps: steps.with(-1, { ...last, predicates: [...last.predicates, expr.predicate] }) };
  }
  const tail = expr.kind === 'path' ? relativeSteps(expr.step) : undefined;
  if (expr.kind !== 'path' || !tail) return { head: expr, steps: [] };
  const { head, steps } = chainOf(expr.input);
  return { head, steps: [...steps, ...tail] };
}

/** Gives the steps of an expression that is nothing but steps from a context that is known to be a node. */
export function relativeSteps(expr: Expr): readonly AxisStep[] | undefined {
  if (expr.kind === 'context-item') return [SELF];
  if (expr.kind === 'filter' && expr.input.kind === 'context-item')
    return [{ ...SELF, predicates: [expr.predicate] }];
  const { head, steps } = chainOf(expr);
  return head === undefined || head.kind === 'context-item' ? steps : undefined;
}

/** Tells whether an expression is so simple that it can be evaluated once more, ahead of its predicate. */
export function isSimpleValue(expr: Expr): boolean {
  if (expr.kind === 'variable' || expr.kind === 'literal') return true;
  if (expr.kind === 'once') return !usesFocus(expr);
  if (expr.kind === 'arithmetic') return isSimpleValue(expr.left) && isSimpleValue(expr.right);
  if (expr.kind === 'unary') return isSimpleValue(expr.operand);
  if (expr.kind === 'path')
    return expr.step.kind === 'step' && expr.step.predicates.length === 0 && isSimpleValue(expr.input);
  const args = argumentsOf(expr, 'string', 1) ?? argumentsOf(expr, 'data', 1);
  return args !== undefined && isSimpleValue(args[0]);
}
