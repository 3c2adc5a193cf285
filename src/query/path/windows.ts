/**
 * Lets a query stop early. A path of child and attribute steps is evaluated for one window of ids after
 * another, each twice as wide as the last. The first matches therefore cost little, and the whole result
 * never has to be in memory.
 */

import { lowerBound } from '../../support/lower-bound.js';
import { isPositional, looksOutside } from '../../xpath/analysis.js';
import type { Step } from '../../xpath/ast.js';
import { filterAll } from '../expr/positions.js';
import { between, keepIf, NO_IDS, union } from '../ids.js';
import { axisNodes, parentsOf } from '../nodes/axes.js';
import { type IdRange, lastBelow } from '../nodes/downward.js';
import type { PathScope } from './path-scope.js';
import { selectStep } from './step.js';

export const FIRST_WIDTH = 512;
const GREATEST_WIDTH = 1 << 18;
/**
 * A predicate that looks sideways or up may read the whole document for every window. Windows may then grow
 * until this many of them cover all the contexts.
 */
const FEWEST_WIDE_WINDOWS = 4;
/** The unit costs, in rough nanoseconds. */
const COST = { step: 2000, node: 40 };

/**
 * Returns whether a `//` step has a positional predicate, as in `//a[1]`. Its positions count among the
 * children of nodes that no step has selected.
 */
function countsAtAnyDepth(step: Step): boolean {
  return step.deep === true && step.predicates.some(isPositional);
}

export class Windows {
  /** Every match before this id has already been returned. */
  from: number;
  /** The work done so far, in rough nanoseconds. */
  cost = 0;

  private readonly scope: PathScope;
  private readonly contexts: Int32Array;
  private readonly steps: readonly Step[];
  private readonly end: number;
  private readonly greatestWidth: number;
  private width: number = FIRST_WIDTH;
  /** For each step, its contexts from earlier windows whose subtrees extend into later windows. */
  private readonly open: Int32Array[];
  /** For each positional step, the matches that it has already found beyond the current window. */
  private readonly ahead: Int32Array[];

  constructor(scope: PathScope, contexts: Int32Array, steps: readonly Step[]) {
    this.scope = scope;
    this.contexts = contexts;
    this.steps = steps;
    this.from = contexts[0];
    this.end = lastBelow(scope.tree.part.nodes, contexts) + 1;
    const wide = steps.some((step) => countsAtAnyDepth(step) || step.predicates.some(looksOutside))
      ? Math.ceil((this.end - this.from) / FEWEST_WIDE_WINDOWS)
      : 0;
    this.greatestWidth = Math.max(GREATEST_WIDTH, wide);
    this.open = steps.map(() => NO_IDS);
    this.ahead = steps.map(() => NO_IDS);
  }

  get isDone(): boolean {
    return this.from >= this.end;
  }

  next(): Int32Array {
    const window = { from: this.from, to: Math.min(this.end, this.earliestMatch() + this.width) };
    let fresh = between(this.contexts, window.from, window.to);
    for (let index = 0; index < this.steps.length; index++) {
      const contexts = union(this.open[index], fresh);
      this.open[index] = this.stillOpen(contexts, window.to);
      fresh = this.takeStep(index, contexts, fresh, window);
      this.cost += COST.step + (contexts.length + fresh.length) * COST.node;
    }
    this.from = window.to;
    this.width = Math.min(this.width * 2, this.greatestWidth);
    return fresh;
  }

  private takeStep(
    index: number,
    contexts: Int32Array,
    freshContexts: Int32Array,
    window: IdRange,
  ): Int32Array {
    const { scope } = this;
    const step = this.steps[index];
    if (countsAtAnyDepth(step)) {
      const candidates = axisNodes(scope.tree, scope.run, contexts, step, window) as Int32Array;
      const picked = selectStep(scope, parentsOf(scope.tree.part.nodes, candidates), {
        ...step,
        deep: false,
      });
      this.cost += (candidates.length + picked.length) * COST.node;
      return between(picked as Int32Array, window.from, window.to);
    }
    if (!step.predicates.some(isPositional)) {
      const candidates = axisNodes(scope.tree, scope.run, contexts, step, window) as Int32Array;
      this.cost += candidates.length * COST.node * step.predicates.length;
      return filterAll(scope, candidates, step.predicates);
    }
    const found = union(this.ahead[index], selectStep(scope, freshContexts, step) as Int32Array);
    const inside = lowerBound(found, window.to);
    this.ahead[index] = found.subarray(inside);
    return found.subarray(0, inside);
  }

  /** Returns the nodes whose subtrees contain `id`. */
  private stillOpen(nodes: Int32Array, id: number): Int32Array {
    if (nodes.length === 0 || id >= this.end) return NO_IDS;
    const tape = this.scope.tree.part.nodes;
    if (nodes.length < FIRST_WIDTH) return keepIf(nodes, (node) => tape.last(node) >= id);
    const open: number[] = [];
    for (let above = tape.parent(id); above >= nodes[0]; above = tape.parent(above)) {
      if (nodes[lowerBound(nodes, above)] === above) open.push(above);
    }
    return Int32Array.from(open.reverse());
  }

  /**
   * Returns a lower bound on the id of the next match. If a step has no open node, no match can come before
   * the next node with that step's name.
   */
  private earliestMatch(): number {
    const { levels } = this.scope.tree.part;
    let earliest = this.from;
    if (this.open[0].length === 0) earliest = this.contexts[lowerBound(this.contexts, this.from)] ?? this.end;
    for (const [index, step] of this.steps.entries()) {
      const { clusters } = this.scope.tree.filters.of(step);
      if (!clusters || clusters.length > this.width || this.open[index + 1]?.length > 0) continue;
      let next = this.end;
      for (const cluster of clusters) {
        const endRow = levels.endRow(cluster);
        const row = levels.id.search(this.from, levels.firstRow(cluster), endRow);
        if (row < endRow) next = Math.min(next, levels.id.get(row));
      }
      earliest = Math.max(earliest, next);
    }
    return earliest;
  }
}
