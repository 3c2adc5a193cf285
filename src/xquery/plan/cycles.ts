import type { Expr, Module, Variable } from '../syntax/ast.js';
import { childrenOf } from './traverse.js';

/** Lists the global variables whose values mention themselves, through other variables or through functions. */
export function selfReferringVariables({ variables, functions }: Module): Variable[] {
  const values = new Map(variables.map(({ variable, value }) => [variable, value]));
  const bodies = new Map(
    functions.map(({ name, parameters, body }) => [`${name.key}#${parameters.length}`, body]),
  );
  const definitionOf = (expr: Expr): Expr | undefined => {
    if (expr.kind === 'variable') return values.get(expr.variable);
    return expr.kind === 'call' ? bodies.get(`${expr.name.key}#${expr.args.length}`) : undefined;
  };
  const mentionsItself = (variable: Variable): boolean => {
    // The loop also visits what is added to the set while it runs.
    const reached = new Set([values.get(variable)]);
    for (const expr of reached) {
      if (!expr) continue;
      if (expr.kind === 'variable' && expr.variable === variable) return true;
      for (const next of [definitionOf(expr), ...childrenOf(expr)]) reached.add(next);
    }
    return false;
  };
  return [...values.keys()].filter(mentionsItself);
}
