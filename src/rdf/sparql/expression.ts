import type { Term } from '../terms.js';

/**
 * A SPARQL 1.0 expression. A call's name is an operator (`||`, `&&`, `!`, `=`, `!=`, `<`, `<=`, `>`, `>=`, `+`, `-`,
 * `*`, `/`, `uplus`, `uminus`), a built-in's name in lower case, or the IRI of a function such as a cast.
 */
export type Expression =
  | { readonly kind: 'variable'; readonly slot: number }
  | { readonly kind: 'term'; readonly term: Term }
  | { readonly kind: 'call'; readonly name: string; readonly args: readonly Expression[] };

/** One solution, with its variables by slot. */
export interface Solution {
  /** Decodes nothing. */
  isBound(slot: number): boolean;
  term(slot: number): Term | undefined;
}

export function slotsIn(expression: Expression): number[] {
  if (expression.kind === 'call') return expression.args.flatMap(slotsIn);
  return expression.kind === 'variable' ? [expression.slot] : [];
}
