import type { Step } from '../../xpath/ast.js';
import type { Ids } from '../ids.js';
import type { Tree } from '../nodes/tree.js';
import type { RowScope } from '../rows/row-scope.js';

/**
 * The scope in which paths are evaluated. It covers one part, and its ids count from the part's first node.
 */
export interface PathScope extends RowScope {
  readonly tree: Tree;
  select(start: Ids, steps: readonly Step[]): Ids;
}
