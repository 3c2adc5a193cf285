/** Finds and replaces the uses of a variable. */

import type { Expr, Variable } from '../syntax/ast.js';
import { freeVariables } from './analysis.js';
import { firstRepeatedChild, hasOwnFocus, mapChildren } from './traverse.js';

/** Where a use stands, as seen from the expression that is searched. */
export interface Use {
  readonly parent: Expr | undefined;
  readonly isRepeated: boolean;
  readonly hasOwnFocus: boolean;
  /** Whether a `try` would catch an error there. */
  readonly isCaught: boolean;
}

const TOP: Use = { parent: undefined, isRepeated: false, hasOwnFocus: false, isCaught: false };

/** Replaces each use for which `replace` gives an expression. */
export function replaceUses(
  expr: Expr,
  variable: Variable,
  replace: (use: Use) => Expr | undefined,
  use: Use = TOP,
): Expr {
  if (!freeVariables(expr).has(variable)) return expr;
  if (expr.kind === 'variable') return replace(use) ?? expr;
  const firstRepeated = firstRepeatedChild(expr);
  let index = -1;
  return mapChildren(expr, (child) => {
    index++;
    return replaceUses(child, variable, replace, {
      parent: expr,
      isRepeated: use.isRepeated || index >= firstRepeated,
      hasOwnFocus: use.hasOwnFocus || hasOwnFocus(expr, index),
      isCaught: use.isCaught || (expr.kind === 'try' && index === 0),
    });
  });
}

export function usesOf(expr: Expr, variable: Variable): Use[] {
  const uses: Use[] = [];
  replaceUses(expr, variable, (use) => void uses.push(use));
  return uses;
}

/** Replaces each expression that has a use of the variable as its child, if `replace` gives one for it. */
export function replaceParents(
  expr: Expr,
  variable: Variable,
  replace: (parent: Expr) => Expr | undefined,
): Expr {
  if (!freeVariables(expr).has(variable)) return expr;
  return replace(expr) ?? mapChildren(expr, (child) => replaceParents(child, variable, replace));
}
