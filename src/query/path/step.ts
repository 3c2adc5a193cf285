/** Evaluates one location step for a whole set of contexts. */

import { isAttributeCode } from '../../tapes/nodes.js';
import { isChildOrAttribute, isReverseAxis, isSideways } from '../../xpath/analysis.js';
import type { Expr, Step } from '../../xpath/ast.js';
import {
  filterAll,
  filterSequence,
  groupPredicates,
  PositionFilter,
  positionFromEnd,
} from '../expr/positions.js';
import { type Ids, keepIf, single, unionAll } from '../ids.js';
import { axisNodes } from '../nodes/axes.js';
import { type AxisIndex, FamilyIndex, indexAxis, Slots } from '../nodes/axis-index.js';
import { nearestNodes } from '../nodes/nearest.js';
import { sortIds } from '../sort-ids.js';
import type { PathScope } from './path-scope.js';

/** The numbers of nearest nodes that are tried in turn before a whole axis is listed. */
const NEAR_WINDOWS: readonly number[] = [8, 64, 512];

/**
 * Returns whether an axis index can serve this step. An axis index does not support namespace nodes. On the
 * descendant-or-self axis, it would also mistake an attribute context for a descendant of its element.
 */
export function isIndexable(scope: PathScope, contexts: Ids, { axis, test }: Step): contexts is Int32Array {
  if (contexts instanceof Float64Array || axis === 'namespace') return false;
  const { nodes } = scope.tree.part;
  return (
    axis !== 'descendant-or-self' ||
    test.kind !== 'node' ||
    !contexts.some((id) => isAttributeCode(nodes.code(id)))
  );
}

/**
 * Returns the positions that the predicates select, if they are a fixed distance from one end of the axis.
 */
export function nearPositions(
  scope: PathScope,
  counting: readonly Expr[],
): { first: number; last: number; isFromEnd: boolean } | undefined {
  if (counting.length !== 1) return undefined;
  const back = positionFromEnd(counting[0]);
  if (back !== undefined) return { first: back, last: back, isFromEnd: true };
  const positions = new PositionFilter(scope, counting);
  return Number.isFinite(positions.reach())
    ? { first: positions.first, last: positions.last, isFromEnd: false }
    : undefined;
}

/**
 * For one context and a step such as `following::a[@b][1]`, returns enough of the nearest nodes that pass the
 * `leading` predicates to fill the positions. Returns undefined if they are not close by.
 */
function nearCandidates(
  scope: PathScope,
  contexts: Int32Array,
  step: Step,
  leading: readonly Expr[],
  counting: readonly Expr[],
): Int32Array | undefined {
  if (contexts.length !== 1 || leading.length === 0 || !isSideways(step.axis)) return undefined;
  const near = nearPositions(scope, counting);
  if (!near || near.isFromEnd) return undefined;
  for (const size of NEAR_WINDOWS) {
    if (size < near.last) continue;
    const nodes = nearestNodes(scope.tree, contexts, step, 1, size);
    if (!nodes) return undefined;
    scope.run.use('nodes');
    scope.run.tick(nodes.length);
    const isWholeAxis = nodes.length < size;
    const passed = filterAll(scope, nodes, leading);
    if (isWholeAxis || passed.length >= near.last) return passed;
  }
  return undefined;
}

export function selectStep(scope: PathScope, contexts: Ids, step: Step): Ids {
  const { tree, run } = scope;
  if (step.predicates.length === 0) return axisNodes(tree, run, contexts, step);
  const { leading, counting, trailing } = groupPredicates(step.predicates);
  if (counting.length === 0) return filterAll(scope, axisNodes(tree, run, contexts, step), leading);
  if (!isIndexable(scope, contexts, step)) {
    const fromOne = (id: number): Ids => {
      const nodes = axisNodes(tree, run, single(id), step);
      if (isChildOrAttribute(step)) return applyToChildren(scope, nodes as Int32Array, step.predicates);
      return filterSequence(scope, nodes, step.predicates, isReverseAxis(step.axis));
    };
    return unionAll(Array.from(contexts, fromOne));
  }
  const near = leading.length === 0 ? nearPositions(scope, counting) : undefined;
  const nearest = near && nearestNodes(tree, contexts, step, near.first, near.last, near.isFromEnd);
  if (nearest) {
    run.use('nodes');
    return filterAll(scope, nearest, trailing);
  }
  const candidates =
    nearCandidates(scope, contexts, step, leading, counting) ??
    filterAll(scope, axisNodes(tree, run, contexts, step) as Int32Array, leading);
  if (isChildOrAttribute(step)) return applyToChildren(scope, candidates, [...counting, ...trailing]);
  const index = indexAxis(tree, step.axis, candidates);
  return filterAll(
    scope,
    pickForAll(index, contexts, new PositionFilter(scope, counting).prepare(candidates)),
    trailing,
  );
}

/** The predicates of a child or attribute step count positions among siblings, so they need no contexts. */
export function applyToChildren(
  scope: PathScope,
  children: Int32Array,
  predicates: readonly Expr[],
): Int32Array {
  const { leading, counting, trailing } = groupPredicates(predicates);
  const candidates = filterAll(scope, children, leading);
  if (counting.length === 0 || candidates.length === 0) return candidates;
  scope.run.use('nodes');
  const families = new FamilyIndex(candidates, scope.tree.part.nodes, 'child');
  const { parents } = families;
  const distinctParents = keepIf(parents, (parent, i) => i === 0 || parent !== parents[i - 1]);
  const positions = new PositionFilter(scope, counting).prepare(candidates);
  return filterAll(scope, pickForAll(families, distinctParents, positions), trailing);
}

/** Returns the candidates that `positions` selects for at least one of the contexts. */
export function pickForAll(index: AxisIndex, contexts: Int32Array, positions: PositionFilter): Int32Array {
  const slots = new Slots(index, positions.period ?? 1);
  const { ids } = slots;
  // Each selected range adds 1 at its start and subtracts 1 at its end, so its length does not affect the
  // cost.
  const changes = new Int32Array(ids.length + 1);
  const nodeAt = (position: number): number => index.ids[index.at(position)];
  const mark = (from: number, to: number): void => {
    changes[from]++;
    changes[to]--;
  };
  const markAll = (first: number, last: number): void => slots.forEachRun(first, last, mark);
  for (let i = 0; i < contexts.length; i++) {
    const size = index.locate(contexts[i]);
    if (size === 0) continue;
    if (positions.period !== undefined) {
      positions.forEachProgression(size, markAll);
      continue;
    }
    const { items, length } = positions.pick(size, nodeAt);
    for (let j = 0; j < length; j++) index.forEachRun(items[j], items[j], mark);
  }
  let count = 0;
  for (let i = 0, open = 0; i < ids.length; i++) {
    open += changes[i];
    if (open > 0) changes[count++] = ids[i];
  }
  return sortIds(changes.slice(0, count));
}
