/** Finds the declarations that lead back to themselves, through variables or through functions. */

import type { Expr, Module, Variable } from '../syntax/ast.js';
import { childrenOf } from './traverse.js';

/** Lists the global variables whose values mention themselves. */
export function selfReferringVariables(module: Module): Variable[] {
  const mentionsItself = cycleTest(module);
  return module.variables
    .map(({ variable }) => variable)
    .filter((variable) => mentionsItself({ kind: 'variable', variable, at: variable.at }));
}

/** Makes a test of whether the variable or the function that an expression names is used in its own definition. */
export function cycleTest({ variables, functions }: Module): (use: Expr) => boolean {
  const values = new Map(variables.map(({ variable, value }) => [variable, value]));
  const bodies = new Map(
    functions.map(({ name, parameters, body }) => [`${name.key}#${parameters.length}`, body]),
  );
  const definitionOf = (expr: Expr): Expr | undefined => {
    if (expr.kind === 'variable') return values.get(expr.variable);
    return expr.kind === 'call' ? bodies.get(`${expr.name.key}#${expr.args.length}`) : undefined;
  };
  return (use) => {
    const definition = definitionOf(use);
    // The loop also visits what is added to the set while it runs.
    const reached = new Set([definition]);
    for (const expr of reached) {
      if (!expr) continue;
      if (definitionOf(expr) === definition) return true;
      for (const next of [definitionOf(expr), ...childrenOf(expr)]) reached.add(next);
    }
    return false;
  };
}
