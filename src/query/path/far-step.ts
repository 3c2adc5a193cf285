/**
 * Takes a sibling, ancestor, following or preceding step from one context after another, when the contexts are not
 * known beforehand. Once the contexts in a region have cost as much as listing its candidates, those get an axis index.
 */

import { isAttributeCode, NO_NODE } from '../../tapes/nodes.js';
import { isReverseAxis, isSideways } from '../../xpath/analysis.js';
import type { Axis, Step } from '../../xpath/ast.js';
import { filterAll, groupPredicates, PositionFilter, type PredicateGroups } from '../expr/positions.js';
import { type AxisIndex, indexAxis } from '../nodes/axis-index.js';
import { nearestNodes } from '../nodes/nearest.js';
import type { PathScope } from './path-scope.js';
import { nearPositions } from './step.js';

/** A region with fewer nodes than this is never indexed. */
const SMALLEST_REGION = 32;
/** A sideways step lists about this share of its region. */
const LISTED_SHARE = 1 / 3;
/** Positions up to this one are sought by walking from the context. */
const FARTHEST_WALK = 64;
/** The regions that a step remembers take about as much memory as this many candidates, at most. */
const MOST_KEPT_CANDIDATES = 1 << 22;
const CANDIDATES_PER_REGION = 128;

export function isFar(axis: Axis): boolean {
  return isSideways(axis) || axis.startsWith('ancestor');
}

/** The nodes that a step reaches from one context. */
export interface Reach {
  readonly size: number;
  /** Takes the nodes from `from` up to `to`, counted from 0 along the axis, and gives them in document order. */
  slice(from: number, to: number): Int32Array;
}

/** The subtree that holds all that a context can reach: its parent's for siblings, and otherwise its document. */
interface Region {
  /** How many nodes the steps in it have listed without an index. */
  listed: number;
  index: AxisIndex | undefined;
  positions: PositionFilter | undefined;
}

export class FarStep {
  private readonly scope: PathScope;
  private readonly step: Step;
  private readonly predicates: PredicateGroups;
  private readonly near: { first: number; last: number } | undefined;
  private readonly isToSiblings: boolean;
  private readonly isReverse: boolean;
  private readonly regions: Map<number, Region> = new Map();
  private keptCandidates = 0;

  constructor(scope: PathScope, step: Step) {
    this.scope = scope;
    this.step = step;
    this.predicates = groupPredicates(step.predicates);
    this.isToSiblings = step.axis.endsWith('sibling');
    this.isReverse = isReverseAxis(step.axis);
    const { leading, counting } = this.predicates;
    const near = leading.length === 0 ? nearPositions(scope, counting) : undefined;
    this.near = near && !near.isFromEnd && near.last <= FARTHEST_WALK ? near : undefined;
  }

  from(context: number): Reach {
    const { scope, step, near } = this;
    const { tree } = scope;
    const { nodes } = tree.part;
    const top = this.isToSiblings ? nodes.parent(context) : tree.rootOf(context);
    // An attribute is on its own ancestor-or-self axis, but is no candidate of its region.
    const isOwnResult = step.axis === 'ancestor-or-self' && isAttributeCode(nodes.code(context));
    const size = top === NO_NODE || isOwnResult ? 0 : nodes.last(top) - top;
    const contexts = Int32Array.of(context);
    if (size < SMALLEST_REGION) return this.reachOf(scope.select(contexts, [step]) as Int32Array);
    const region = this.regions.get(top) ?? this.addRegion(top);
    if (!region.index && region.listed >= size) this.index(top, region);
    if (region.index) return this.lookUp(region.index, region.positions, context);
    const nearest = near && nearestNodes(tree, contexts, step, near.first, near.last);
    if (nearest) return this.reachOf(filterAll(scope, nearest, this.predicates.trailing));
    const ids = scope.select(contexts, [step]) as Int32Array;
    region.listed += isSideways(step.axis) ? size * LISTED_SHARE : this.depthOf(context);
    return this.reachOf(ids);
  }

  private depthOf(id: number): number {
    const { nodes } = this.scope.tree.part;
    let depth = 0;
    for (let above = nodes.parent(id); above !== NO_NODE; above = nodes.parent(above)) depth++;
    return depth;
  }

  private addRegion(top: number): Region {
    const region = { listed: 0, index: undefined, positions: undefined };
    this.keep(top, region, 0);
    return region;
  }

  private keep(top: number, region: Region, candidates: number): void {
    // One region may be larger than the limit, and must then outlast the small ones that come between its contexts.
    const cost = Math.min(candidates + CANDIDATES_PER_REGION, MOST_KEPT_CANDIDATES / 2);
    if (this.keptCandidates + cost > MOST_KEPT_CANDIDATES) {
      this.regions.clear();
      this.keptCandidates = 0;
    }
    this.keptCandidates += cost;
    this.regions.set(top, region);
  }

  private index(top: number, region: Region): void {
    const { scope, step } = this;
    const { leading, counting } = this.predicates;
    const axis = this.isToSiblings ? 'child' : 'descendant-or-self';
    const candidates = scope.select(Int32Array.of(top), [
      { ...step, axis, predicates: leading },
    ]) as Int32Array;
    region.positions =
      counting.length > 0 ? new PositionFilter(scope, counting).prepare(candidates) : undefined;
    region.index = indexAxis(scope.tree, step.axis, candidates);
    this.keep(top, region, candidates.length);
  }

  private lookUp(index: AxisIndex, positions: PositionFilter | undefined, context: number): Reach {
    const size = index.locate(context);
    const nodeAt = (position: number): number => index.ids[index.at(position)];
    const inDocumentOrder = (count: number, positionAt: (i: number) => number): Int32Array => {
      const ids = new Int32Array(count);
      for (let i = 0; i < count; i++) ids[this.isReverse ? count - 1 - i : i] = nodeAt(positionAt(i));
      this.scope.run.tick(1 + (count >> 4));
      return ids;
    };
    if (positions) {
      const { items, length } = positions.pick(size, nodeAt);
      const picked = inDocumentOrder(length, (i) => items[i]);
      return this.reachOf(filterAll(this.scope, picked, this.predicates.trailing));
    }
    const slice = (from: number, to: number): Int32Array => {
      // Another context may have used the index since.
      index.locate(context);
      return inDocumentOrder(to - from, (i) => from + i + 1);
    };
    return { size, slice };
  }

  private reachOf(ids: Int32Array): Reach {
    const size = ids.length;
    return {
      size,
      slice: (from, to) => (this.isReverse ? ids.slice(size - to, size - from) : ids.slice(from, to)),
    };
  }
}
