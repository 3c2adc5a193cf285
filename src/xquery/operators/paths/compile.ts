import { freeVariables, isImpure } from '../../plan/analysis.js';
import type { Compiler } from '../../runtime/compiler.js';
import type { Operator } from '../../runtime/operator.js';
import type { Expr, ExprOf } from '../../syntax/ast.js';
import { AxisPath } from './axis-path.js';
import { Filter } from './filter.js';
import { Root } from './focus.js';
import { GeneralPath } from './general-path.js';
import { NodeSet } from './node-set.js';
import { OncePerRoot } from './once-per-root.js';
import { type Chain, chainOf, isAnyDepth, relativeSteps } from './shapes.js';

export function compilePath(
  expr: ExprOf<'root' | 'step' | 'path' | 'filter' | 'node-set'>,
  compiler: Compiler,
): Operator {
  if (expr.kind === 'root') return new Root(expr.at);
  if (expr.kind === 'node-set')
    return new NodeSet(expr, compiler.compile(expr.left), compiler.compile(expr.right));
  const chain = compiler.isPlain ? lastStepOf(expr) : chainOf(expr);
  if (chain.steps.length === 0 && expr.kind === 'filter') return new Filter(expr, compiler);
  if (chain.steps.length === 0 && expr.kind === 'path') {
    const union = compiler.isPlain ? undefined : asUnion(expr);
    return union ? compiler.compile(union) : new GeneralPath(expr, compiler);
  }
  const path = new AxisPath(chain, expr.at, compiler);
  if (compiler.isPlain || chain.head?.kind !== 'root' || freeVariables(expr).size > 0 || isImpure(expr))
    return path;
  return new OncePerRoot(path, new Root(chain.head.at));
}

function lastStepOf(expr: Expr): Chain {
  if (expr.kind === 'step') return { head: undefined, steps: [expr] };
  return expr.kind === 'path' && expr.step.kind === 'step'
    ? { head: expr.input, steps: [expr.step] }
    : { head: expr, steps: [] };
}

/** Rewrites `//(a | b)` as `//a | //b`, so that not every node has to be a context. */
function asUnion(expr: ExprOf<'path'>): Expr | undefined {
  const { input, step } = expr;
  const last = chainOf(input).steps.at(-1);
  if (step.kind !== 'node-set' || !last || !isAnyDepth(last) || !isUnionOfSteps(step) || isImpure(input))
    return undefined;
  return { ...step, left: { ...expr, step: step.left }, right: { ...expr, step: step.right } };
}

function isUnionOfSteps(expr: Expr): boolean {
  if (expr.kind !== 'node-set') return relativeSteps(expr) !== undefined;
  return expr.operator === 'union' && isUnionOfSteps(expr.left) && isUnionOfSteps(expr.right);
}
