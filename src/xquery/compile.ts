/** Turns a query's syntax tree into operators. */

import { type Global, type Inputs, QueryExecution } from './execution.js';
import { located } from './model/errors.js';
import type { SequenceType } from './model/sequence-type.js';
import { FunctionTable } from './operators/calls/function-table.js';
import type { UserFunction } from './operators/calls/user-function.js';
import { compileFrame, compileFunctionFrame, type ModuleScope } from './operators/frame-compiler.js';
import { usesFocus } from './plan/analysis.js';
import { selfReferringVariables } from './plan/cycles.js';
import { childrenOf } from './plan/traverse.js';
import type { Context } from './runtime/context.js';
import { type Operator, type PlanLine, planLine } from './runtime/operator.js';
import type { Expr, Module } from './syntax/ast.js';

/** A compiled query, which can be run many times. */
export interface Program {
  readonly body: Operator;
  /** Gives the plans of the declarations, and then that of the body. */
  describe(): PlanLine[];
  /** Begins an execution, and gives the context for `body`. A declared context item is computed here. */
  start(inputs: Inputs): Context;
}

/** Finds calls of unknown functions. Call it before `optimize`, which drops expressions that are never used. */
export function checkModule(module: Module): void {
  const functions = new FunctionTable(module.functions);
  const check = (expr: Expr | undefined): void => {
    if (!expr) return;
    if (expr.kind === 'call' || expr.kind === 'function-ref') {
      const arity = expr.kind === 'call' ? expr.args.length : expr.arity;
      if (!functions.has(expr.name, arity)) throw located(functions.unknown(expr.name, arity), expr.at);
    }
    for (const child of childrenOf(expr)) check(child);
  };
  check(module.contextItem?.value);
  for (const { value } of module.variables) check(value);
  for (const { body } of module.functions) check(body);
  check(module.body);
}

export function compileModule(module: Module, { isPlain }: { readonly isPlain: boolean }): Program {
  const { statics } = module;
  const functions = new FunctionTable(module.functions);
  const scope: ModuleScope = { statics, isPlain, functions };
  const compileGlobal = (
    isExternal: boolean,
    type: SequenceType | undefined,
    value: Expr | undefined,
  ): Global => ({
    isExternal,
    type,
    value: value && compileFrame(value, scope),
    usesFocus: value !== undefined && usesFocus(value),
  });

  const declared = module.functions.map(({ name, parameters, body }) => {
    const callee = functions.findDeclared(name, parameters.length) as UserFunction;
    callee.frame = compileFunctionFrame(body, parameters, scope);
    return callee;
  });
  const variables = new Map(
    module.variables.map(({ variable, isExternal, value }) => [
      variable,
      compileGlobal(isExternal, variable.type, value),
    ]),
  );
  const item = module.contextItem;
  const contextItem = item && compileGlobal(item.isExternal, item.type, item.value);
  const main = compileFrame(module.body, scope);
  const selfReferring = selfReferringVariables(module);

  return {
    body: main.body,
    describe: () => [
      ...(contextItem?.value ? [planLine('context item', contextItem.value.body)] : []),
      ...[...variables].flatMap(([{ name }, { value }]) =>
        value ? planLine(`variable $${name}`, value.body) : [],
      ),
      ...declared.map(({ label, frame }) => planLine(`function ${label}`, frame.body)),
      main.body.describe(),
    ],
    start: (inputs) => {
      const execution = new QueryExecution({ statics, functions, variables, contextItem }, inputs);
      // A real cycle is reported even if the body does not use the variable.
      for (const variable of selfReferring) execution.global(variable);
      return execution.contextFor(main, true);
    },
  };
}
