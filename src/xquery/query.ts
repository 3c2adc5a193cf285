/** Takes a query from its text to a program that can be run many times. */

import { checkModule, compileModule, type Program } from './compile.js';
import { FN_NAMESPACE, QName } from './model/names.js';
import { passPositionsInRecursion } from './plan/list-recursion.js';
import { optimize } from './plan/optimize.js';
import type { Expr, Module } from './syntax/ast.js';
import { type ParseOptions, parseModule } from './syntax/parse.js';

export interface PrepareOptions extends ParseOptions {
  /** The greatest number of items to give. */
  readonly limit?: number;
  /** Skips the planner, and runs plain nested loops. Tests compare the two ways. */
  readonly isPlain?: boolean;
}

export interface PreparedQuery {
  /** The query as it was written, before any rewrite. */
  readonly module: Module;
  readonly program: Program;
}

/** Throws an `XQueryError` for any static error. */
export function prepareQuery(text: string, options: PrepareOptions): PreparedQuery {
  const { limit, isPlain = false } = options;
  const module = parseModule(text, options);
  checkModule(module);
  const limited = limit === undefined ? module : { ...module, body: firstItems(module, limit) };
  return {
    module,
    program: compileModule(isPlain ? limited : optimize(passPositionsInRecursion(limited)), { isPlain }),
  };
}

/** The limit becomes part of the query, so that the planner can turn a sort into a top-k. */
function firstItems({ body, statics }: Module, count: number): Expr {
  const { at } = body;
  const bounds = [1, count].map((value): Expr => ({ kind: 'literal', at, value: BigInt(value) }));
  const name = new QName(FN_NAMESPACE, 'subsequence');
  return { kind: 'call', at, name, args: [body, ...bounds], namespaces: statics.namespaces };
}
