import type { Expr, Module } from '../syntax/ast.js';
import { cycleTest } from './cycles.js';
import { Facts } from './facts.js';
import { LoopPlanner } from './loops.js';
import { simplify } from './simplify.js';

/**
 * Rewrites a query into one that gives the same result with less work. As XQuery allows, it may skip an expression
 * whose value is not needed, and so miss its error.
 */
export function optimize(module: Module): Module {
  const facts = new Facts(module);
  const loops = new LoopPlanner(facts, cycleTest(module));
  const plan = (expr: Expr): Expr => loops.plan(simplify(expr, facts));
  return {
    ...module,
    variables: module.variables.map((each) => ({ ...each, value: each.value && plan(each.value) })),
    functions: module.functions.map((each) => ({
      ...each,
      body: loops.planFunction({ ...each, body: simplify(each.body, facts) }),
    })),
    body: plan(module.body),
  };
}
