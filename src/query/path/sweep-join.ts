/**
 * Compares each node with those before or after it, as in `[not(@a = preceding-sibling::b/@a)]`. One
 * context's axis contains the next one's, so a sweep adds each candidate's values to a hash set just once.
 */

import { radixSortPairs } from '../../storage/spill/radix-sort.js';
import { isAttributeCode } from '../../tapes/nodes.js';
import { isPositional, isSideways, typeOf } from '../../xpath/analysis.js';
import type { CompareExpr, Comparison, Expr, Step } from '../../xpath/ast.js';
import { mirrored } from '../../xpath/values.js';
import { prepareOperand } from '../expr/comparisons.js';
import { ExprCompiler } from '../expr/compiler.js';
import type { Focus } from '../expr/scope.js';
import { ValueSet } from '../expr/value-test.js';
import { keepIf } from '../ids.js';
import { lastIds, parentIds } from '../nodes/downward.js';
import { sortDistinct } from '../sort-ids.js';
import type { PathScope } from './path-scope.js';
import { prepareRelativePath } from './relative-path.js';
import { selectStep } from './step.js';

const MAX_KEY = 2 ** 31 - 1;

/** A path that starts with `climbs` steps of `..`, and then takes a following or preceding step. */
interface SweptPath {
  readonly climbs: number;
  readonly step: Step;
  readonly rest: readonly Step[];
}

function sweptPath(expr: Expr): SweptPath | undefined {
  if (expr.kind !== 'path' || expr.from !== 'context') return undefined;
  const climbs = expr.steps.findIndex(
    ({ axis, test, predicates }) => axis !== 'parent' || test.kind !== 'node' || predicates.length > 0,
  );
  const step = expr.steps[climbs];
  if (!step || !isSideways(step.axis) || step.predicates.some(isPositional)) return undefined;
  return { climbs, step, rest: expr.steps.slice(climbs + 1) };
}

/** Returns the nodes for which the comparison holds, or undefined if a sweep cannot evaluate it. */
export function sweepJoin(
  scope: PathScope,
  nodes: Int32Array,
  { operator, left, right }: CompareExpr,
): Int32Array | undefined {
  if (typeOf(left) === 'boolean' || typeOf(right) === 'boolean') return undefined;
  const rightPath = sweptPath(right);
  if (rightPath) return sweep(scope, nodes, left, operator, rightPath);
  const leftPath = sweptPath(left);
  return leftPath && sweep(scope, nodes, right, mirrored(operator), leftPath);
}

/**
 * Nodes with their order in the sweep. A context's axis holds the candidates in its group that have a smaller
 * key.
 */
interface SweepOrder {
  ids: Int32Array;
  groups: Int32Array;
  keys: Int32Array;
  order: Int32Array;
}

function sortForSweep({ tree }: PathScope, ids: Int32Array, axis: string, isContext: boolean): SweepOrder {
  const { nodes } = tree.part;
  const isSibling = axis.endsWith('sibling');
  const isFollowing = axis.startsWith('following');
  const groups = isSibling
    ? parentIds(nodes, ids).map((parent) => parent + 1)
    : ids.map((id) => tree.rootOf(id));
  // One node precedes another when it ends before the other starts.
  const places = !isSibling && isContext === isFollowing ? lastIds(nodes, ids) : ids;
  const keys = isFollowing ? places.map((place) => MAX_KEY - place) : places;
  const order = ids.map((_, index) => index);
  for (const column of [keys, groups]) {
    const sortKeys = order.map((index) => column[index]);
    radixSortPairs(sortKeys, order, ids.length, new Int32Array(ids.length), new Int32Array(ids.length));
  }
  return { ids, groups, keys, order };
}

function sweep(
  scope: PathScope,
  nodes: Int32Array,
  own: Expr,
  operator: Comparison,
  { climbs, step, rest }: SweptPath,
): Int32Array {
  // A climb stops at the document node. That is safe, because a document node has nothing before or after it.
  let anchors = nodes;
  for (let i = 0; i < climbs; i++)
    anchors = anchors.map((id) => Math.max(scope.tree.part.nodes.parent(id), scope.tree.rootOf(id)));
  const contexts = sortForSweep(scope, anchors, step.axis, true);
  const candidates = sortForSweep(
    scope,
    selectStep(scope, sortDistinct(anchors.slice()), step) as Int32Array,
    step.axis,
    false,
  );
  const valuesOf = prepareRelativePath(scope, rest, candidates.ids).all;
  const matches = prepareOwnSide(new ExprCompiler(scope, nodes), own, operator);
  const focus = { ...scope.focus };
  const passes = new Uint8Array(nodes.length);
  let seen = new ValueSet(operator);
  let group = -1;
  let next = 0;
  for (const context of contexts.order) {
    if (contexts.groups[context] !== group)
      [group, seen] = [contexts.groups[context], new ValueSet(operator)];
    for (; next < candidates.order.length; next++) {
      const candidate = candidates.order[next];
      if (candidates.groups[candidate] < group) continue;
      if (candidates.groups[candidate] > group || candidates.keys[candidate] >= contexts.keys[context]) break;
      focus.node = candidates.ids[candidate];
      for (const id of valuesOf(focus)) seen.add(scope, id);
    }
    focus.node = nodes[context];
    const hasAxis =
      !step.axis.endsWith('sibling') || !isAttributeCode(scope.tree.part.nodes.code(anchors[context]));
    passes[context] = Number(hasAxis && matches(focus, seen));
    scope.run.tick();
  }
  return keepIf(nodes, (_, index) => passes[index] === 1);
}

function prepareOwnSide(
  compiler: ExprCompiler,
  own: Expr,
  operator: Comparison,
): (focus: Focus, seen: ValueSet) => boolean {
  if (typeOf(own) === 'nodes') {
    const { all } = compiler.nodes(own);
    return (focus, seen) => all(focus).some((id) => seen.matchesNode(operator, compiler.scope, id));
  }
  const operand = prepareOperand(own, operator, compiler);
  return (focus, seen) => seen.matchesScalar(operator, operand(focus) as string | number);
}
