import type { Expr } from '../syntax/ast.js';

/** Finds the calls after which a function's body has nothing left to evaluate. */
export function findTailCalls(expr: Expr): Expr[] {
  switch (expr.kind) {
    case 'call':
    case 'dynamic-call':
      return [expr];
    case 'if':
      return [expr.whenTrue, expr.whenFalse].flatMap(findTailCalls);
    case 'switch':
      return [...expr.cases.map(({ result }) => result), expr.otherwise].flatMap(findTailCalls);
    case 'typeswitch':
      return expr.cases.flatMap(({ result }) => findTailCalls(result));
    case 'sequence':
      return expr.items.slice(-1).flatMap(findTailCalls);
    case 'flwor':
      return expr.clauses.every(({ kind }) => kind === 'let' || kind === 'where')
        ? findTailCalls(expr.result)
        : [];
    default:
      return [];
  }
}
