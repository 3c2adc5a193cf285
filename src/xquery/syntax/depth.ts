/** Bounds the depth of a query, because the parser and all that follows it work by recursion. */

import type { Span } from '../../support/query-error.js';
import { failure, located, type XQueryError } from '../model/errors.js';
import type { Expr } from './ast.js';

/** The most expressions, elements or types that can be written inside one another. */
export const DEEPEST_NESTING = 300;
/** The most levels in a tree. Each link of a chain such as `a + b + c` is a level, and so is each clause. */
const DEEPEST_TREE = 1000;

export function nestedTooDeeply(at: Span): XQueryError {
  const description = `the query is nested more than ${DEEPEST_NESTING} levels deep`;
  return located(failure('XPDY0130', description, 'Move a part of it into a variable or a function.'), at);
}

export function checkDepth(root: Expr): void {
  const pending: [object, number][] = [[root, 0]];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [part, above] = next;
    const depth = isExpr(part) ? above + (part.kind === 'flwor' ? part.clauses.length : 1) : above;
    if (depth > DEEPEST_TREE && isExpr(part)) {
      const description = `the query chains more than ${DEEPEST_TREE} operators, steps or clauses`;
      const hint = 'Put the values in a sequence, as in sum((1, 2, 3)), or move a part into a function.';
      throw located(failure('XPDY0130', description, hint), part.at);
    }
    for (const child of Object.values(part)) if (mayHoldExpr(child)) pending.push([child, depth]);
  }
}

function isExpr(part: object): part is Expr {
  return 'kind' in part && 'at' in part;
}

/** Expressions are held only by arrays and plain objects, and never by names, values or maps. */
function mayHoldExpr(value: unknown): value is object {
  return Array.isArray(value) || (value instanceof Object && value.constructor === Object);
}
