import type { Module } from '../syntax/ast.js';

/** Rewrites a query into one that gives the same result with less work. */
export function optimize(module: Module): Module {
  return module;
}
