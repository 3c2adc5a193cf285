/**
 * Compares each node with those before or after it, as in `[not(@a = preceding-sibling::b/@a)]`. One
 * context's axis contains the next one's, so a sweep adds each candidate's values to a hash set just once.
 */

import { radixSortPairs } from '../../storage/radix-sort.js';
import { isAttributeCode } from '../../tapes/nodes.js';
import { isPositional, typeOf } from '../../xpath/analysis.js';
import type { CompareExpr, Comparison, Expr, Step } from '../../xpath/ast.js';
import { mirrored } from '../../xpath/values.js';
import { anyValue, operandMatches, prepareOperand } from '../expr/comparisons.js';
import { ExprCompiler } from '../expr/compiler.js';
import type { Focus } from '../expr/scope.js';
import { ValueSet } from '../expr/value-test.js';
import { keepIf } from '../ids.js';
import { lastIds, parentIds } from '../nodes/downward.js';
import type { PathScope } from './path-scope.js';
import { prepareRelativePath } from './relative-path.js';
import { selectStep } from './step.js';

const MAX_KEY = 2 ** 31 - 1;

function sweptSteps(expr: Expr): readonly Step[] | undefined {
  if (expr.kind !== 'path' || expr.from !== 'context' || expr.steps.length === 0) return undefined;
  const [{ axis, predicates }] = expr.steps;
  return /^(following|preceding)/.test(axis) && !predicates.some(isPositional) ? expr.steps : undefined;
}

/** The nodes for which the comparison holds, or undefined if it is not of this kind. */
export function sweepJoin(
  scope: PathScope,
  nodes: Int32Array,
  { operator, left, right }: CompareExpr,
): Int32Array | undefined {
  if (typeOf(left) === 'boolean' || typeOf(right) === 'boolean') return undefined;
  const rightSteps = sweptSteps(right);
  if (rightSteps) return sweep(scope, nodes, left, operator, rightSteps);
  const leftSteps = sweptSteps(left);
  return leftSteps && sweep(scope, nodes, right, mirrored(operator), leftSteps);
}

/** Nodes in the order of the sweep. A context sees the candidates of its group that have a lesser key. */
interface Line {
  ids: Int32Array;
  groups: Int32Array;
  keys: Int32Array;
  order: Int32Array;
}

function lineUp({ tree }: PathScope, ids: Int32Array, axis: string, isContext: boolean): Line {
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
  [step, ...rest]: readonly Step[],
): Int32Array {
  const contexts = lineUp(scope, nodes, step.axis, true);
  const candidates = lineUp(scope, selectStep(scope, nodes, step) as Int32Array, step.axis, false);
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
      for (const id of valuesOf(focus)) seen.add(scope.stringValue(id));
    }
    focus.node = nodes[context];
    const hasAxis =
      !step.axis.endsWith('sibling') || !isAttributeCode(scope.tree.part.nodes.code(focus.node));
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
    return (focus, seen) => anyValue(compiler.scope, all(focus), (value) => seen.matches(operator, value));
  }
  const operand = prepareOperand(own, operator, compiler);
  return (focus, seen) => operandMatches(operand(focus) as string | number, operator, seen);
}
