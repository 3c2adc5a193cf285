/*
 * A function that calls itself with `tail($items)` would copy the rest of the sequence at every step. It is split
 * in two, so that the recursion passes the same sequence and a position:
 *
 *   f($items)  =  f'($items, 1)      f'($all, $from)  =  the old body, with subsequence($all, $from) for $items
 *
 * `head`, `empty` and `count` of such a subsequence take constant time. Any other use copies it, so the rewrite
 * is left out if a loop uses `$items`.
 */

import { FN_NAMESPACE, QName } from '../model/names.js';
import type { Expr, ExprOf, FunctionDeclaration, Module, Variable } from '../syntax/ast.js';
import { freeVariables } from './analysis.js';
import { childrenOf, hasOwnFocus, mapChildren } from './traverse.js';

export function passPositionsInRecursion(module: Module): Module {
  const functions = module.functions.flatMap((declaration) => {
    const index = declaration.parameters.findIndex(
      (parameter, i) =>
        (parameter.type?.occurrence ?? '*') === '*' &&
        recursesOnTail(declaration.body, declaration, i) &&
        !isUsedInLoop(declaration.body, parameter),
    );
    return index < 0 ? declaration : split(declaration, index, module);
  });
  return { ...module, functions };
}

function isCallOf(expr: Expr, local: string, arity: number): expr is ExprOf<'call'> {
  return (
    expr.kind === 'call' && expr.args.length === arity && expr.name.equals(new QName(FN_NAMESPACE, local))
  );
}

function isInteger(expr: Expr, value: bigint): boolean {
  return expr.kind === 'literal' && expr.value === value;
}

function isUseOf(expr: Expr, variable: Variable): boolean {
  return expr.kind === 'variable' && expr.variable === variable;
}

/** Recognises `tail($v)`, `subsequence($v, 2)`, `remove($v, 1)` and `$v[position() > 1]`. */
function isTailOf(expr: Expr, variable: Variable): boolean {
  if (expr.kind === 'filter') {
    const { input, predicate } = expr;
    return (
      isUseOf(input, variable) &&
      (predicate.kind === 'general-compare' || predicate.kind === 'value-compare') &&
      (predicate.operator === 'gt' || predicate.operator === 'ne') &&
      isCallOf(predicate.left, 'position', 0) &&
      isInteger(predicate.right, 1n)
    );
  }
  if (expr.kind !== 'call' || expr.args.length === 0 || !isUseOf(expr.args[0], variable)) return false;
  const [, bound] = expr.args;
  return (
    isCallOf(expr, 'tail', 1) ||
    (isCallOf(expr, 'subsequence', 2) && isInteger(bound, 2n)) ||
    (isCallOf(expr, 'remove', 2) && isInteger(bound, 1n))
  );
}

function isCallOnTail(expr: Expr, { name, parameters }: FunctionDeclaration, index: number): boolean {
  return (
    expr.kind === 'call' &&
    expr.name.equals(name) &&
    expr.args.length === parameters.length &&
    isTailOf(expr.args[index], parameters[index])
  );
}

function recursesOnTail(expr: Expr, declaration: FunctionDeclaration, index: number): boolean {
  return (
    isCallOnTail(expr, declaration, index) ||
    childrenOf(expr).some((child) => recursesOnTail(child, declaration, index))
  );
}

function isUsedInLoop(expr: Expr, variable: Variable): boolean {
  if (!freeVariables(expr).has(variable)) return false;
  const isLoop =
    expr.kind === 'quantified' ||
    expr.kind === 'inline-function' ||
    (expr.kind === 'flwor' && expr.clauses.some(({ kind }) => kind !== 'let' && kind !== 'where'));
  return (
    isLoop ||
    childrenOf(expr).some((child, i) =>
      hasOwnFocus(expr, i) ? freeVariables(child).has(variable) : isUsedInLoop(child, variable),
    )
  );
}

function split(declaration: FunctionDeclaration, index: number, { statics }: Module): FunctionDeclaration[] {
  const { name, parameters, at } = declaration;
  const items = parameters[index];
  // No query can write this namespace, and messages show only the prefix and the local name.
  const helper = new QName(`\0${parameters.length} ${name.uri}`, name.local, name.prefix);
  const all: Variable = { ...items, type: undefined };
  const from: Variable = { ...all, name: new QName('', `${items.name.local}-position`) };
  const use = (variable: Variable): Expr => ({ kind: 'variable', at, variable });
  const one: Expr = { kind: 'literal', at, value: 1n };
  const next: Expr = { kind: 'arithmetic', at, operator: '+', left: use(from), right: one };
  const call = (callee: QName, args: Expr[]): Expr => ({
    kind: 'call',
    at,
    name: callee,
    args,
    namespaces: statics.namespaces,
  });
  const subsequence = (...bounds: Expr[]): Expr =>
    call(new QName(FN_NAMESPACE, 'subsequence'), [use(all), ...bounds]);

  const rewrite = (expr: Expr): Expr => {
    if (isUseOf(expr, items)) return subsequence(use(from));
    if (isTailOf(expr, items)) return subsequence(next);
    if (expr.kind === 'filter' && isUseOf(expr.input, items) && isInteger(expr.predicate, 1n))
      return subsequence(use(from), one);
    if (expr.kind !== 'call' || !isCallOnTail(expr, declaration, index)) return mapChildren(expr, rewrite);
    return { ...expr, name: helper, args: [...expr.args.map(rewrite).with(index, use(all)), next] };
  };
  return [
    { ...declaration, body: call(helper, [...parameters.map(use), one]) },
    {
      ...declaration,
      name: helper,
      parameters: [...parameters.with(index, all), from],
      body: rewrite(declaration.body),
    },
  ];
}
