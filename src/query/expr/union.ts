/** Prepares a union for many contexts. Operands that go sideways are counted and aggregated as runs. */

import { NO_NODE } from '../../tapes/nodes.js';
import { isChildOrAttribute, isPositional, isRelativePath, isSideways } from '../../xpath/analysis.js';
import type { Expr } from '../../xpath/ast.js';
import { difference, keepIf, unionAll } from '../ids.js';
import { type NodeRuns, type Run, sizeOf } from './node-runs.js';
import type { Focus, PreparedNodes } from './scope.js';

/** Merging whole node-sets is faster than looking up more nodes than this in the runs. */
const MOST_LOOKED_UP = 1024;

/** An operand that takes one sideways step and then only goes down. */
interface Sideways {
  readonly prepared: PreparedNodes;
  readonly isFollowing: boolean;
  readonly isSibling: boolean;
  /** How far down it goes. It is NaN if that varies, or if the sideways step counts positions. */
  readonly depth: number;
}

function asSideways(expr: Expr, prepared: PreparedNodes): Sideways[] {
  if (!isRelativePath(expr) || expr.steps.length === 0) return [];
  const [{ axis, predicates }, ...rest] = expr.steps;
  if (!isSideways(axis) || !rest.every(isChildOrAttribute) || !prepared.runs?.()) return [];
  const isRegular = !predicates.some(isPositional) && !rest.some((step) => step.deep);
  return [
    {
      prepared,
      isFollowing: axis.startsWith('following'),
      isSibling: axis.endsWith('sibling'),
      depth: isRegular ? rest.length : Number.NaN,
    },
  ];
}

/**
 * Tells whether, from any context, `wide` selects every node of `narrow` that it can select at all. If two regular
 * operands do not cover each other, they share no node from any one context.
 */
function covers(wide: Sideways, narrow: Sideways): boolean {
  if (wide.isFollowing !== narrow.isFollowing) return false;
  return wide.isSibling ? narrow.isSibling && wide.depth === narrow.depth : wide.depth <= narrow.depth;
}

/** Chooses the operands whose overlap is known in advance. Each comes after those that cover it. */
function chooseOperands(sideways: readonly Sideways[]): Sideways[] {
  return [true, false].flatMap((isFollowing) => {
    const onSide = sideways.filter((operand) => operand.isFollowing === isFollowing);
    const regular = onSide.filter(({ depth }) => !Number.isNaN(depth));
    regular.sort((a, b) => Number(a.isSibling) - Number(b.isSibling) || a.depth - b.depth);
    return regular.length > 0 ? regular : onSide.slice(0, 1);
  });
}

/** Joins the operands' arrays, leaving out of each the nodes that an earlier operand accounts for. */
function unitedRuns(chosen: readonly Sideways[], listed: readonly PreparedNodes[]): NodeRuns {
  const sources = chosen.map(({ prepared }) => prepared.runs?.() as NodeRuns);
  const joined = new Int32Array(sources.reduce((total, { ids }) => total + ids.length, 0));
  const places: Map<number, number>[] = [];
  let length = 0;
  const offsets = sources.map(({ ids }, index) => {
    const covering = places.filter((_, earlier) => covers(chosen[earlier], chosen[index]));
    const isLookedUp =
      listed.length > 0 || chosen.slice(index + 1).some((later) => covers(chosen[index], later));
    const placeOf = new Map<number, number>();
    const offsetOf = new Int32Array(ids.length + 1).fill(length);
    for (let i = 0; i < ids.length; i++) {
      if (!covering.some((earlier) => earlier.has(ids[i]))) {
        if (isLookedUp) placeOf.set(ids[i], length);
        joined[length++] = ids[i];
      }
      offsetOf[i + 1] = length;
    }
    places.push(placeOf);
    return offsetOf;
  });
  return {
    ids: joined.subarray(0, length),
    select(context) {
      const runs: Run[] = [];
      for (const [index, source] of sources.entries()) {
        const selection = source.select(context);
        if (!selection) return undefined;
        const offsetOf = offsets[index];
        for (const [from, to] of selection.runs)
          if (offsetOf[from] < offsetOf[to]) runs.push([offsetOf[from], offsetOf[to]]);
      }
      const isInRun = (place = -1): boolean => runs.some(([from, to]) => from <= place && place < to);
      const focus: Focus = { node: context, position: 1, size: 1 };
      const others = unionAll(listed.map(({ all }) => all(focus)));
      if (others.length > MOST_LOOKED_UP) return undefined;
      return { runs, others: keepIf(others, (id) => !places.some((placeOf) => isInRun(placeOf.get(id)))) };
    },
  };
}

/** Counting does not copy the largest operand, because `count(. | $set)` is the usual membership test. */
export function prepareUnion(exprs: readonly Expr[], operands: readonly PreparedNodes[]): PreparedNodes {
  let united: { runs: NodeRuns | undefined } | undefined;
  const unite = (): NodeRuns | undefined => {
    if (exprs.some(isPositional)) return undefined;
    const chosen = chooseOperands(exprs.flatMap((expr, index) => asSideways(expr, operands[index])));
    const listed = operands.filter((operand) => !chosen.some(({ prepared }) => prepared === operand));
    return chosen.length > 0 ? unitedRuns(chosen, listed) : undefined;
  };
  const runs = (): NodeRuns | undefined => {
    united ??= { runs: unite() };
    return united.runs;
  };
  return {
    runs,
    all: (focus) => unionAll(operands.map(({ all }) => all(focus))),
    count(focus) {
      const selection = runs()?.select(focus.node);
      if (selection) return sizeOf(selection);
      const [largest, ...others] = operands.map(({ all }) => all(focus)).sort((a, b) => b.length - a.length);
      return largest.length + difference(unionAll(others), largest).length;
    },
    first: (focus) =>
      operands
        .map(({ first }) => first(focus))
        .reduce((a, b) => (a === NO_NODE || (b !== NO_NODE && b < a) ? b : a), NO_NODE),
  };
}
