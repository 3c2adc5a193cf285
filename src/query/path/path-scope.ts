import type { Comparison, Expr, Step } from '../../xpath/ast.js';
import type { Scope } from '../expr/scope.js';
import type { Operand } from '../expr/value-test.js';
import type { Ids } from '../ids.js';
import type { Tree } from '../nodes/tree.js';

/** A scope inside one part, where paths are evaluated. Its ids count from the part's first node. */
export interface PathScope extends Scope {
  readonly tree: Tree;
  select(start: Ids, steps: readonly Step[]): Ids;
  /** The value of the constant right side of a comparison, worked out once for the query. */
  operand(expr: Expr, operator: Comparison): Operand;
}
