/** The predicate `contains(path, constant)`, applied to a whole set of nodes at once. */

import { LEAF_TEXT, NO_NODE } from '../../tapes/nodes.js';
import type { Expr } from '../../xpath/ast.js';
import { call } from '../../xpath/rewrite.js';
import { ExprCompiler } from '../expr/compiler.js';
import { containsOperands } from '../expr/text-search.js';
import { utf8Of } from '../expr/value-test.js';
import { difference, type Ids, includes, keepIf, seek, union } from '../ids.js';
import { sortDistinct } from '../sort-ids.js';
import type { PathScope } from './path-scope.js';

/** Fewer text nodes than this are searched sooner one by one than in their columns. */
const FEWEST_FOR_COLUMNS = 256;

const SELF: Expr = { kind: 'path', from: 'context', steps: [] };
/** The form `contains(., needle)` of each predicate. It is kept, because plans are cached by their predicate. */
const selfForms: WeakMap<Expr, Expr> = new WeakMap();

function onSelf(predicate: Expr, needle: Expr): Expr {
  const form = selfForms.get(predicate) ?? call('contains', SELF, needle);
  selfForms.set(predicate, form);
  return form;
}

/** Gives undefined for a predicate of any other form. */
export function filterContaining(scope: PathScope, nodes: Ids, predicate: Expr): Ids | undefined {
  const operands = containsOperands(predicate);
  if (!operands || nodes instanceof Float64Array) return undefined;
  const { path } = operands;
  if (path.steps.some(({ axis }) => axis === 'namespace')) return undefined;
  const needle = scope.remember(predicate, () =>
    utf8Of(new ExprCompiler(scope).string(operands.needle)(scope.focus)),
  );
  if (needle.length === 0) return nodes;
  const test = onSelf(predicate, operands.needle);
  if (path.steps.length > 0) return byFirstNodes(scope, nodes, path, test);
  const search = scope.searchFor(needle);
  const leafTexts = leafTextsAmong(scope, nodes);
  if (!leafTexts) return search.filter(nodes);
  return union(byLeaves(scope, leafTexts, test), search.filter(difference(nodes, leafTexts)));
}

/** The string of a node-set is that of its first node, so only the first nodes are searched. */
function byFirstNodes(scope: PathScope, nodes: Int32Array, path: Expr, test: Expr): Int32Array {
  const { first } = new ExprCompiler(scope, nodes).nodes(path);
  const focus = { ...scope.focus };
  const firsts = nodes.map((id) => {
    scope.run.tick();
    focus.node = id;
    return first(focus);
  });
  const passing = scope.filter(sortDistinct(firsts.filter((id) => id !== NO_NODE)), test);
  return keepIf(nodes, (_, index) => includes(passing, firsts[index]));
}

/** Lists the text nodes whose value is on the values tape, if they are many. */
function leafTextsAmong({ tree: { part } }: PathScope, nodes: Int32Array): Int32Array | undefined {
  if (!part.columns || nodes.length < FEWEST_FOR_COLUMNS) return undefined;
  const codes = part.nodes.columns.code.gather(nodes);
  if (!codes.includes(LEAF_TEXT)) return undefined;
  const leafTexts = keepIf(nodes, (_, index) => codes[index] === LEAF_TEXT);
  return leafTexts.length >= FEWEST_FOR_COLUMNS ? leafTexts : undefined;
}

/** The text of a leaf has the leaf's value, and leaves are searched a stripe at a time. */
function byLeaves(scope: PathScope, leafTexts: Int32Array, test: Expr): Int32Array {
  const leaves = scope.tree.part.nodes.columns.parent.gather(leafTexts);
  for (let i = 0; i < leaves.length; i++) leaves[i] = leafTexts[i] - leaves[i];
  let index = 0;
  return Int32Array.from(scope.filter(leaves, test), (leaf) => {
    index = seek(leaves, leaf, index);
    return leafTexts[index];
  });
}
