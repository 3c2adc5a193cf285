/**
 * An axis index arranges the candidates of a step so that, for any one context, those on its axis can be
 * counted and picked by position without going through them all.
 */

import { radixSortPairs } from '../../storage/spill/radix-sort.js';
import { lowerBound } from '../../support/lower-bound.js';
import { isAttributeCode, NO_NODE, type Nodes } from '../../tapes/nodes.js';
import type { Axis } from '../../xpath/ast.js';
import { seek } from '../ids.js';
import { lastIds, parentIds } from './downward.js';
import type { Tree } from './tree.js';

export abstract class AxisIndex {
  /** The candidates, in the index's own order. */
  ids: Int32Array;
  isReverse = false;

  constructor(candidates: Int32Array) {
    this.ids = candidates;
  }

  /** Makes `context` current, and returns how many candidates are on its axis. */
  abstract locate(context: number): number;

  /** Returns the index in `ids` of the candidate at `position` on the axis. Positions count from 1. */
  abstract at(position: number): number;

  /** Returns the first candidate in document order on the axis of `context`, or `NO_NODE`. */
  first(context: number): number {
    const size = this.locate(context);
    return size === 0 ? NO_NODE : this.ids[this.at(this.isReverse ? size : 1)];
  }

  /** Calls `use` with each range [from, to) of `ids` that holds some of the positions `first` to `last`. */
  forEachRun(first: number, last: number, use: (from: number, to: number) => void): void {
    for (let position = first; position <= last; position++) use(this.at(position), this.at(position) + 1);
  }

  /** Returns the `size` candidates of the current context, in document order. */
  nodes(size: number): Int32Array {
    const nodes = new Int32Array(size);
    for (let position = 1; position <= size; position++) nodes[size - position] = this.ids[this.at(position)];
    return nodes;
  }
}

/** The base for axes on which each context's candidates are consecutive in `ids`. */
abstract class WindowIndex extends AxisIndex {
  from = 0;
  to = 0;

  at(position: number): number {
    return this.isReverse ? this.to - position : this.from + position - 1;
  }

  override forEachRun(first: number, last: number, use: (from: number, to: number) => void): void {
    if (first > last) return;
    if (this.isReverse) use(this.at(last), this.at(first) + 1);
    else use(this.at(first), this.at(last) + 1);
  }

  override nodes(): Int32Array {
    return this.ids.subarray(this.from, this.to);
  }
}

/** Indexes the self, parent, descendant and following axes, on which a context reaches one range of ids. */
class RangeIndex extends WindowIndex {
  private readonly tree: Tree;
  private readonly axis: Axis;

  constructor(candidates: Int32Array, tree: Tree, axis: Axis) {
    super(candidates);
    this.tree = tree;
    this.axis = axis;
  }

  locate(context: number): number {
    const { nodes } = this.tree.part;
    const { axis } = this;
    let first = axis === 'parent' ? nodes.parent(context) : context;
    let last = axis === 'parent' || axis === 'self' ? first : nodes.last(context);
    if (axis === 'descendant') first++;
    if (axis === 'following') [first, last] = [last + 1, nodes.last(this.tree.rootOf(context))];
    this.from = seek(this.ids, first, this.from);
    this.to = seek(this.ids, last + 1, this.to);
    return this.to - this.from;
  }
}

/** Indexes the child, attribute and sibling axes by grouping the candidates by parent. */
export class FamilyIndex extends WindowIndex {
  readonly parents: Int32Array;
  private readonly tape: Nodes;
  private readonly axis: Axis;
  private parent = -1;
  private familyFrom = 0;
  private familyTo = 0;

  constructor(candidates: Int32Array, nodes: Nodes, axis: Axis) {
    super(candidates);
    this.tape = nodes;
    this.axis = axis;
    this.isReverse = axis === 'preceding-sibling';
    this.parents = parentIds(nodes, candidates);
    const { length } = candidates;
    let grouped = 1;
    while (grouped < length && this.parents[grouped - 1] <= this.parents[grouped]) grouped++;
    if (grouped < length) {
      this.ids = candidates.slice();
      radixSortPairs(this.parents, this.ids, length, new Int32Array(length), new Int32Array(length));
    }
  }

  locate(context: number): number {
    const { axis, tape } = this;
    const isSibling = axis === 'following-sibling' || axis === 'preceding-sibling';
    const parent = isSibling ? tape.parent(context) : context;
    if (parent !== this.parent) {
      this.parent = parent;
      this.familyFrom = seek(this.parents, parent, this.familyTo);
      this.familyTo = seek(this.parents, parent + 1, this.familyFrom);
    }
    this.from = this.familyFrom;
    this.to = this.familyTo;
    if (!isSibling) return this.to - this.from;
    // An attribute's id is lower than every child's, so this search correctly finds no preceding sibling.
    if (this.isReverse) this.to = lowerBound(this.ids, context, this.from, this.to);
    else if (isAttributeCode(tape.code(context))) this.from = this.to;
    else this.from = lowerBound(this.ids, context + 1, this.from, this.to);
    return this.to - this.from;
  }
}

/** Indexes the ancestor axes by linking each candidate to its nearest ancestor among the candidates. */
class AncestorIndex extends AxisIndex {
  /**
   * `nearest` is the index of the nearest candidate above the context. `before` counts the candidates that
   * come before the context.
   */
  protected nearest = -1;
  protected before = 0;
  protected readonly above: Int32Array;
  protected position = 0;
  protected cursor = 0;
  private readonly depths: Int32Array;
  private readonly lasts: Int32Array;
  private readonly takesSelf: boolean;

  constructor(candidates: Int32Array, nodes: Nodes, takesSelf: boolean) {
    super(candidates);
    this.isReverse = true;
    this.takesSelf = takesSelf;
    this.lasts = lastIds(nodes, candidates);
    this.above = new Int32Array(candidates.length);
    this.depths = new Int32Array(candidates.length);
    for (let i = 0; i < candidates.length; i++) {
      const above = this.enclosing(i - 1, candidates[i]);
      this.above[i] = above;
      this.depths[i] = above < 0 ? 1 : this.depths[above] + 1;
    }
  }

  locate(context: number): number {
    this.before = seek(this.ids, this.takesSelf ? context + 1 : context, this.before);
    this.nearest = this.enclosing(this.before - 1, context);
    this.position = Number.POSITIVE_INFINITY;
    return this.nearest < 0 ? 0 : this.depths[this.nearest];
  }

  at(position: number): number {
    if (position < this.position) [this.position, this.cursor] = [1, this.nearest];
    for (; this.position < position; this.position++) this.cursor = this.above[this.cursor];
    return this.cursor;
  }

  private enclosing(from: number, id: number): number {
    let index = from;
    while (index >= 0 && this.lasts[index] < id) index = this.above[index];
    return index;
  }
}

/** Indexes the preceding axis: the candidates before the context in its document, except its ancestors. */
class PrecedingIndex extends AncestorIndex {
  private readonly tree: Tree;
  private skipped = 0;

  constructor(candidates: Int32Array, tree: Tree) {
    super(candidates, tree.part.nodes, false);
    this.tree = tree;
  }

  override locate(context: number): number {
    const ancestors = super.locate(context);
    return this.before - lowerBound(this.ids, this.tree.rootOf(context)) - ancestors;
  }

  override at(position: number): number {
    if (position < this.position) [this.skipped, this.cursor] = [0, this.nearest];
    this.position = position;
    while (this.cursor >= this.before - position - this.skipped) {
      this.skipped++;
      this.cursor = this.above[this.cursor];
    }
    return this.before - position - this.skipped;
  }

  override forEachRun(first: number, last: number, use: (from: number, to: number) => void): void {
    for (let position = first; position <= last; ) {
      const end = this.at(position) + 1;
      const length = Math.min(last - position + 1, end - (this.cursor + 1));
      use(end - length, end);
      position += length;
    }
  }
}

/**
 * Deals an index's candidates into `period` piles, laid end to end. Candidates that are `period` positions apart
 * on an axis then have neighbouring slots, so a progression of positions is a run of slots.
 */
export class Slots {
  /** The candidate in each slot. */
  readonly ids: Int32Array;
  private readonly index: AxisIndex;
  private readonly period: number;

  constructor(index: AxisIndex, period: number) {
    this.index = index;
    this.period = period;
    this.ids = period === 1 ? index.ids : new Int32Array(index.ids.length);
    if (period > 1) for (let i = 0; i < index.ids.length; i++) this.ids[this.slotOf(i)] = index.ids[i];
  }

  /** Calls `use` with each run [from, to) of slots for the positions `first`, `first + period`, ... `last`. */
  forEachRun(first: number, last: number, use: (from: number, to: number) => void): void {
    const { index, period } = this;
    if (period === 1) {
      index.forEachRun(first, last, use);
      return;
    }
    let passed = 0;
    index.forEachRun(first, last, (from, to) => {
      const skipped = (period - (passed % period)) % period;
      const count = Math.ceil((to - from - skipped) / period);
      passed += to - from;
      if (count <= 0) return;
      const start = this.slotOf(index.isReverse ? to - 1 - skipped - (count - 1) * period : from + skipped);
      use(start, start + count);
    });
  }

  private slotOf(at: number): number {
    const { period } = this;
    const { length } = this.ids;
    const pile = at % period;
    return pile * Math.floor(length / period) + Math.min(pile, length % period) + Math.floor(at / period);
  }
}

/** Builds the index for any axis but namespace. The candidates must be of a kind that the axis can hold. */
export function indexAxis(tree: Tree, axis: Axis, candidates: Int32Array): AxisIndex {
  switch (axis) {
    case 'child':
    case 'attribute':
    case 'following-sibling':
    case 'preceding-sibling':
      return new FamilyIndex(candidates, tree.part.nodes, axis);
    case 'ancestor':
    case 'ancestor-or-self':
      return new AncestorIndex(candidates, tree.part.nodes, axis === 'ancestor-or-self');
    case 'preceding':
      return new PrecedingIndex(candidates, tree);
    default:
      return new RangeIndex(candidates, tree, axis);
  }
}
