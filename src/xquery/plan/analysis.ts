/** What an expression depends on. Each answer is computed once for each expression. */

import { findBuiltIn } from '../functions/library.js';
import { FN_NAMESPACE, type QName } from '../model/names.js';
import type { Expr, Variable } from '../syntax/ast.js';
import { childrenOf, declaredBy, hasOwnFocus, regroupedBy } from './traverse.js';

/** The parts of the focus, as bits. `ROOT` is the root of the context item's tree, which `/` reads. */
const ROOT = 1;
const ITEM = 2;
const POSITION = 4;
const LAST = 8;

/** Wraps a function of expressions so that it is computed once for each. */
export function memoized<Value>(compute: (expr: Expr) => Value): (expr: Expr) => Value {
  const known = new WeakMap<Expr, Value>();
  return (expr) => {
    if (!known.has(expr)) known.set(expr, compute(expr));
    return known.get(expr) as Value;
  };
}

/** Gives the variables that an expression uses and does not declare. Global ones are among them. */
export const freeVariables: (expr: Expr) => ReadonlySet<Variable> = memoized((expr) => {
  if (expr.kind === 'variable') return new Set([expr.variable]);
  const free = new Set(expr.kind === 'flwor' ? expr.clauses.flatMap(regroupedBy) : []);
  for (const child of childrenOf(expr)) for (const variable of freeVariables(child)) free.add(variable);
  for (const variable of declaredBy(expr)) free.delete(variable);
  return free;
});

const focusParts: (expr: Expr) => number = memoized((expr) =>
  childrenOf(expr).reduce(
    (parts, child, index) => (hasOwnFocus(expr, index) ? parts : parts | focusParts(child)),
    ownFocusParts(expr),
  ),
);

function ownFocusParts(expr: Expr): number {
  if (expr.kind === 'root') return ROOT;
  if (expr.kind === 'context-item' || expr.kind === 'step') return ITEM;
  if (expr.kind === 'call') return focusPartsOfFunction(expr.name, expr.args.length);
  return expr.kind === 'function-ref' ? focusPartsOfFunction(expr.name, expr.arity) : 0;
}

function focusPartsOfFunction(name: QName, arity: number): number {
  if (name.uri !== FN_NAMESPACE) return 0;
  if (name.local === 'position') return POSITION;
  if (name.local === 'last') return LAST;
  if (name.local === 'function-lookup') return ITEM | POSITION | LAST;
  const definition = findBuiltIn(name, arity)?.definition;
  if (definition?.usesFocus) return ITEM;
  return definition?.defaultsToContextItem && !findBuiltIn(name, arity - 1) ? ITEM : 0;
}

/** Tells whether an expression reads the context item, its root, the position or the size. */
export function usesFocus(expr: Expr): boolean {
  return focusParts(expr) !== 0;
}

/** Tells whether an expression reads more of the focus than `/` does. */
export function usesFocusBeyondRoot(expr: Expr): boolean {
  return (focusParts(expr) & ~ROOT) !== 0;
}

export function usesPosition(expr: Expr): boolean {
  return (focusParts(expr) & POSITION) !== 0;
}

export function usesLast(expr: Expr): boolean {
  return (focusParts(expr) & LAST) !== 0;
}

const CONSTRUCTORS: ReadonlySet<Expr['kind']> = new Set([
  'element',
  'attribute',
  'document',
  'text',
  'comment',
  'processing-instruction',
  'namespace',
]);

/** Makes a test like `isImpure` that knows which of the query's own functions are pure. */
export function impurityTest(
  isPureFunction: (name: QName, arity: number) => boolean,
): (expr: Expr) => boolean {
  const test: (expr: Expr) => boolean = memoized(
    (expr) => isItselfImpure(expr) || childrenOf(expr).some(test),
  );
  function isItselfImpure(expr: Expr): boolean {
    if (expr.kind !== 'call') return expr.kind === 'dynamic-call' || CONSTRUCTORS.has(expr.kind);
    const builtIn = findBuiltIn(expr.name, expr.args.length);
    if (!builtIn) return !isPureFunction(expr.name, expr.args.length);
    const takesFunction = builtIn.signature.parameters.some(({ item }) => item.kind === 'function');
    return takesFunction || builtIn.definition.isImpure === true;
  }
  return test;
}

/** Tells whether an expression may make new nodes or have an effect. Any function that is not built in may. */
export const isImpure: (expr: Expr) => boolean = impurityTest(() => false);
