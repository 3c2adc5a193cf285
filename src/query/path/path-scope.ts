import type { Comparison, Expr, Step } from '../../xpath/ast.js';
import type { Scope } from '../expr/scope.js';
import type { Operand } from '../expr/value-test.js';
import type { Ids } from '../ids.js';
import type { Tree } from '../nodes/tree.js';

/**
 * The scope in which paths are evaluated. It covers one part, and its ids count from the part's first node.
 */
export interface PathScope extends Scope {
  readonly tree: Tree;
  select(start: Ids, steps: readonly Step[]): Ids;
  /** Returns the value of a comparison's constant right side, which is computed once per query. */
  operand(expr: Expr, operator: Comparison): Operand;
}
