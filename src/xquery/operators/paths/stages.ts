/** The stages in which a chain of axis steps is evaluated. Each gives distinct nodes in document order. */

import { isReverseAxis, isSideways } from '../../../xpath/analysis.js';
import type { XNode } from '../../model/items.js';
import {
  type Candidates,
  farthestReaching,
  inDocumentOrder,
  SiblingLists,
  streamSideways,
  walkAxis,
} from '../../nodes/axes.js';
import type { Context } from '../../runtime/context.js';
import { type PlanLine, planLine } from '../../runtime/operator.js';
import { append, collect } from '../../runtime/sequences.js';
import { MIXED } from '../../stored/batch.js';
import { formatSteps } from '../../stored/facts.js';
import { type IndexedPath, isDownward } from '../../stored/indexed-path.js';
import type { StoredNode } from '../../stored/stored-node.js';
import { formatExpr } from '../../syntax/format.js';
import type { Predicate } from './predicate.js';
import type { AxisStep } from './shapes.js';

export type Nodes = readonly XNode[];

const SHORT_AXES: readonly string[] = ['child', 'attribute', 'self', 'parent'];

export interface Stage {
  /** Whether every result lies in the subtree of its context. */
  readonly isDownward: boolean;
  apply(contexts: Nodes, context: Context): Nodes;
  stream(contexts: Nodes, context: Context): Iterable<Nodes>;
  describe(): PlanLine;
}

/** Steps that the indexes take, with all their predicates. The contexts must be stored nodes. */
export class IndexStage implements Stage {
  readonly path: IndexedPath;
  readonly isDownward: boolean;

  constructor(path: IndexedPath) {
    this.path = path;
    this.isDownward = path.isDownward;
  }

  apply(contexts: Nodes, { execution }: Context): Nodes {
    return this.path.select(contexts as readonly StoredNode[], execution.guard);
  }

  stream(contexts: Nodes): Iterable<Nodes> {
    return this.path.stream(contexts as readonly StoredNode[]);
  }

  describe(): PlanLine {
    return planLine(`on the index: ${formatSteps(this.path.steps)}`);
  }
}

/** A predicate of the stage before, which counts no positions and so needs no contexts. */
export class FilterStage implements Stage {
  readonly isDownward: boolean = true;
  private readonly predicate: Predicate;

  constructor(predicate: Predicate) {
    this.predicate = predicate;
  }

  apply(nodes: Nodes, context: Context): Nodes {
    return this.predicate.select(nodes, context);
  }

  stream(nodes: Nodes, context: Context): Iterable<Nodes> {
    return [this.apply(nodes, context)];
  }

  describe(): PlanLine {
    return planLine(`for each node: [${formatExpr(this.predicate.expr)}]`, this.predicate.operator);
  }
}

/** One step, taken from each context in turn, so that its predicates can count positions. */
export class StepStage implements Stage {
  readonly isDownward: boolean;
  private readonly step: Pick<AxisStep, 'axis' | 'test'>;
  private readonly predicates: readonly Predicate[];
  /** This takes the step, with any predicates before `predicates`. Without it, the axis is walked. */
  private readonly indexed: IndexStage | undefined;
  private readonly isReverse: boolean;
  /** Whether a long axis is searched only as far as a position, as in `following::a[f(.)][1]`. */
  private readonly stopsEarly: boolean;
  /** Whether a node that one context selects is selected by every context that reaches it. */
  private readonly sharesResults: boolean;
  private readonly siblings: SiblingLists | undefined;

  constructor(step: Pick<AxisStep, 'axis' | 'test'>, predicates: readonly Predicate[], indexed?: IndexStage) {
    this.isDownward = isDownward(step.axis);
    this.step = step;
    this.predicates = predicates;
    this.indexed = indexed;
    this.isReverse = isReverseAxis(step.axis);
    this.stopsEarly = !SHORT_AXES.includes(step.axis) && predicates.some((each) => each.narrowsPositions);
    this.sharesResults = !indexed && isSideways(step.axis) && !predicates.some((each) => each.isPositional);
    this.siblings = step.axis.endsWith('sibling') ? new SiblingLists(step.test, this.isReverse) : undefined;
  }

  apply(contexts: Nodes, context: Context): Nodes {
    if (contexts.length === 1) return this.from(contexts[0], context);
    const { guard } = context.execution;
    let found: XNode[] = [];
    let distinct = contexts.length;
    for (const node of this.sharesResults ? farthestReaching(contexts, this.step.axis) : contexts) {
      append(found, this.from(node, context), guard);
      // On an axis such as `following`, the contexts reach the same nodes again and again.
      if (this.isDownward || found.length <= distinct * 4) continue;
      found = [...inDocumentOrder(found)];
      distinct = Math.max(distinct, found.length);
    }
    return inDocumentOrder(found);
  }

  stream(contexts: Nodes, context: Context): Iterable<Nodes> {
    const { indexed } = this;
    if (!indexed || contexts.length !== 1 || this.isReverse) return [this.apply(contexts, context)];
    return this.passing(indexed.stream(contexts), context);
  }

  /** Counts the nodes that one context reaches, if that needs no list of them. */
  countFrom(node: XNode, { execution }: Context): number | undefined {
    const size = this.predicates.length === 0 ? this.siblings?.from(node)?.size : undefined;
    execution.guard.tick(1 + ((size ?? 0) >> 3));
    return size;
  }

  describe(): PlanLine {
    const step = formatExpr({ kind: 'step', ...this.step, predicates: [], at: { start: 0, end: 0 } });
    const predicates = this.predicates.map((predicate) => new FilterStage(predicate).describe());
    const source = this.indexed?.describe() ?? planLine(`from node to node: ${step}`);
    return predicates.length === 0 ? source : { text: 'for each context', inputs: [source, ...predicates] };
  }

  private from(node: XNode, context: Context): Nodes {
    const { isReverse } = this;
    let nodes: Nodes;
    if (this.stopsEarly) {
      nodes = collect(this.passingLazily(node, context), context.execution.guard) as Nodes;
    } else {
      nodes = this.along(node, context);
      for (const predicate of this.predicates) nodes = predicate.select(nodes, context);
    }
    return isReverse ? nodes.toReversed() : nodes;
  }

  /** Gives the candidates of one context, in the order of the axis. */
  private along(node: XNode, context: Context): Nodes {
    const { indexed, step } = this;
    const nodes = indexed ? indexed.apply([node], context) : walkAxis(node, step.axis, step.test);
    context.execution.guard.tick(1 + nodes.length);
    return indexed && this.isReverse ? nodes.toReversed() : nodes;
  }

  /** Makes no more of one context's candidates than the predicates ask for. */
  private passingLazily(node: XNode, context: Context): Iterable<Nodes> {
    const { axis, test } = this.step;
    const { guard } = context.execution;
    let candidates = this.indexed?.path.candidatesOf(node as StoredNode) ?? this.siblings?.from(node);
    if (!candidates && isSideways(axis))
      return this.passing(
        streamSideways(node, axis, test, () => guard.tick()),
        context,
      );
    candidates ??= asCandidates(this.along(node, context));
    // Finding the candidates may have meant listing them.
    guard.tick(1 + (candidates.size >> 3));
    return this.passing(this.predicates[0].streamAmong(candidates, context), context, 1);
  }

  /** Applies the predicates from the one at `first` on. */
  private passing(candidates: Iterable<Nodes>, context: Context, first = 0): Iterable<Nodes> {
    let pieces = candidates;
    for (let i = first; i < this.predicates.length; i++) pieces = this.predicates[i].stream(pieces, context);
    return pieces;
  }
}

function asCandidates(nodes: Nodes): Candidates {
  return { size: nodes.length, slice: (from, to) => nodes.slice(from, to) };
}

/** Passes a stream of stored nodes, which is in document order, through a stage. */
export function* streamThrough(stage: Stage, pieces: Iterable<Nodes>, context: Context): Generator<Nodes> {
  const { guard } = context.execution;
  if (!stage.isDownward) {
    yield* stage.stream(collect(pieces, guard) as Nodes, context);
    return;
  }
  if (stage instanceof FilterStage) {
    for (const nodes of pieces) yield stage.apply(nodes, context);
    return;
  }
  // Contexts are held back while a later one may lie below them, because their results would interleave.
  let held: XNode[] = [];
  let reach = -1;
  for (const nodes of pieces) {
    if (nodes.length === 0) continue;
    if (held.length > 0 && nodes[0].position > reach) {
      yield* stage.stream(held, context);
      held = [];
    }
    append(held, nodes, guard);
    reach = Math.max(reach, reachOf(nodes as readonly StoredNode[]));
  }
  if (held.length > 0) yield* stage.stream(held, context);
}

/** Gives the greatest position in the subtrees of some nodes. */
function reachOf(nodes: readonly StoredNode[]): number {
  let reach = -1;
  for (let i = 0; i < nodes.length; i++) {
    const { batch, id } = nodes[i];
    if (batch.code !== MIXED && nodes[i + 1]?.batch === batch) continue;
    reach = Math.max(reach, batch.part.base + batch.part.tree.part.nodes.last(id));
  }
  return reach;
}
