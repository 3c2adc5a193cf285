import type { Expr, Variable } from '../syntax/ast.js';
import { freeVariables, usesFocusBeyondRoot } from './analysis.js';

/** Where an expression stands. Loops are numbered from 1, from the outside in, and 0 is outside them all. */
export interface Place {
  /** The innermost loop around the expression. A function's body counts as a loop over its calls. */
  readonly loop: number;
  /** The loop that sets the focus. */
  readonly focus: number;
}

/**
 * An expression's depth is the innermost loop in which its value can change. Depths only decide what is worth
 * keeping. Whether a kept value is still right is checked as the query runs, so `/` can be taken never to change.
 */
export class Depths {
  private readonly variables = new Map<Variable, number>();
  private readonly parameters = new Set<Variable>();

  declare(variables: readonly Variable[], depth: number): void {
    for (const variable of variables) this.variables.set(variable, depth);
  }

  declareParameters(parameters: readonly Variable[], depth: number): void {
    this.declare(parameters, depth);
    for (const parameter of parameters) this.parameters.add(parameter);
  }

  of(expr: Expr, place: Place): number {
    return Math.max(this.ofVariables(expr), usesFocusBeyondRoot(expr) ? place.focus : 0);
  }

  ofVariables(expr: Expr, except?: Variable): number {
    let depth = 0;
    for (const variable of freeVariables(expr))
      if (variable !== except) depth = Math.max(depth, this.variables.get(variable) ?? 0);
    return depth;
  }

  /** Tells whether an expression is a parameter, to which many calls may well pass the same sequence. */
  isParameter(expr: Expr): boolean {
    return expr.kind === 'variable' && this.parameters.has(expr.variable);
  }
}
