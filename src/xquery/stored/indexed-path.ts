/** Evaluates XPath 1.0 steps from stored nodes: for a batch at once where it can, and otherwise on sets of ids. */

import type { Start } from '../../query/expr/evaluator.js';
import { PartEvaluator } from '../../query/part-evaluator.js';
import { sortDistinct } from '../../query/sort-ids.js';
import { isReverseAxis, isSidewaysAxis } from '../../xpath/analysis.js';
import type { Axis, Step } from '../../xpath/ast.js';
import { call, comparison } from '../../xpath/rewrite.js';
import { inDocumentOrder } from '../nodes/axes.js';
import type { Guard } from '../runtime/context.js';
import { append, reserveItems } from '../runtime/sequences.js';
import type { Links } from './batch.js';
import { linkDownwards, linkToParents } from './links.js';
import { batchesOfIds, LARGEST_BATCH, nodesOfBatch, nodesOfIds, type StoredNode } from './stored-node.js';
import type { StoredPart } from './stored-part.js';

/** A batch with more nodes than this below it is not followed at once, since its result could be as large. */
const HEAVIEST_BATCH = 1 << 20;
/** A node with more nodes than this below it is worth a plan of its own, and a result that streams. */
const HEAVIEST_LONE_NODE = 1 << 12;
/** Up to this many contexts are looked up in their batches. More are evaluated as one set. */
const MOST_LOOKED_UP = 64;
const NEAREST_NODES = 7;
/** A sideways axis is cut short after each of these numbers of nodes in turn, before it is listed whole. */
const NEAR_WINDOWS: readonly number[] = [NEAREST_NODES, 64, 512];
const BYTES_PER_NODE = 48;

const DOWNWARD_AXES: readonly Axis[] = ['child', 'attribute', 'descendant', 'descendant-or-self', 'self'];

export function isDownward(axis: Axis): boolean {
  return DOWNWARD_AXES.includes(axis);
}

/** Tells whether a path from these nodes may have much to search. */
export function isWide(nodes: readonly StoredNode[]): boolean {
  if (nodes.length !== 1) return nodes.length > MOST_LOOKED_UP || nodes.some(isHeavy);
  return isHeavy(nodes[0]);
}

function isHeavy(node: StoredNode): boolean {
  const { batch, id } = node;
  return (
    batch.weight > HEAVIEST_LONE_NODE &&
    !isWorthLinking(node) &&
    batch.part.tree.part.nodes.last(id) - id > HEAVIEST_LONE_NODE
  );
}

function isWorthLinking({ batch }: StoredNode): boolean {
  return batch.weight <= Math.min(HEAVIEST_BATCH, batch.ids.length * HEAVIEST_LONE_NODE);
}

/** The contexts that are in one part, in the form that its evaluator takes them. */
interface Origin {
  readonly part: StoredPart;
  readonly evaluator: PartEvaluator;
  readonly start: Start;
}

/** The steps keep their identity, so that the plans which a part has made for them are found again. */
export class IndexedPath {
  readonly steps: readonly Step[];
  readonly isDownward: boolean;
  private readonly isToParent: boolean;
  /** Whether the steps cost so little that the first node to ask may as well pay for its whole batch. */
  private readonly isCheap: boolean;
  /** The steps that `streamFrom` tries in turn, each with the most nodes that it can give. */
  private readonly windows: readonly { readonly steps: readonly Step[]; readonly size: number }[];

  constructor(steps: readonly Step[]) {
    this.steps = steps;
    this.isDownward = steps.every(({ axis }) => isDownward(axis));
    this.isToParent = steps.length === 1 && steps[0].axis === 'parent';
    const sizes = steps.length === 1 && isSidewaysAxis(steps[0].axis) ? NEAR_WINDOWS : [];
    this.windows = [
      ...sizes.map((size) => ({ steps: [cutShort(steps[0], size)], size })),
      { steps, size: Number.POSITIVE_INFINITY },
    ];
    this.isCheap = steps.every(
      ({ axis, deep, predicates }) => !deep && !axis.startsWith('descendant') && predicates.length === 0,
    );
  }

  get isBatched(): boolean {
    return this.isDownward || this.isToParent;
  }

  /** Gives the links of the node's batch, if it is worth finding them. The node's `index` is valid for them. */
  linksOf(node: StoredNode): Links | undefined {
    return node.batch.knownLinks(this) ?? this.link(node);
  }

  select(contexts: readonly StoredNode[], guard: Guard): readonly StoredNode[] {
    const lookedUp = this.lookUp(contexts);
    if (lookedUp) return lookedUp;
    const found: (readonly StoredNode[])[] = [];
    for (const { part, evaluator, start } of originsOf(contexts)) {
      const ids = evaluator.select(start, this.steps) as Int32Array;
      reserveItems(guard, ids.length, BYTES_PER_NODE);
      found.push(nodesOfIds(part, ids));
    }
    if (found.length === 1) return found[0];
    const all: StoredNode[] = [];
    for (const nodes of found) append(all, nodes, guard);
    return all;
  }

  *stream(contexts: readonly StoredNode[]): Generator<readonly StoredNode[]> {
    const lookedUp = this.lookUp(contexts);
    if (lookedUp) {
      yield lookedUp;
      return;
    }
    for (const { part, evaluator, start } of originsOf(contexts)) {
      const windows =
        typeof start === 'string'
          ? evaluator.streamSelected(start, this.steps)
          : [evaluator.select(start, this.steps)];
      for (const ids of windows)
        for (const batch of batchesOfIds(part, ids as Int32Array))
          yield nodesOfBatch(batch, 0, batch.ids.length);
    }
  }

  /** Gives what one context reaches along the path's one step, in the order of the axis, in growing batches. */
  *streamFrom(node: StoredNode): Generator<readonly StoredNode[]> {
    const { part } = node.batch;
    const [step] = this.steps;
    const isBackward = step !== undefined && isReverseAxis(step.axis);
    let given = 0;
    // The nearest nodes are found without listing the whole axis, and are often enough.
    for (const { steps, size: most } of this.windows) {
      const ids = part.evaluator.select(Int32Array.of(node.id), steps) as Int32Array;
      while (given < ids.length) {
        const size = Math.min(ids.length - given, given + NEAREST_NODES, LARGEST_BATCH);
        const from = isBackward ? ids.length - given - size : given;
        const nodes = nodesOfIds(part, ids.slice(from, from + size));
        yield isBackward ? nodes.toReversed() : nodes;
        given += size;
      }
      if (given < most) return;
    }
  }

  count(contexts: readonly StoredNode[]): number {
    return (
      this.lookUp(contexts)?.length ??
      originsOf(contexts).reduce(
        (total, { evaluator, start }) => total + evaluator.countSelected(start, this.steps),
        0,
      )
    );
  }

  exists(contexts: readonly StoredNode[]): boolean {
    const lookedUp = this.lookUp(contexts);
    if (lookedUp) return lookedUp.length > 0;
    return originsOf(contexts).some(({ evaluator, start }) => evaluator.selectsAny(start, this.steps));
  }

  private link(node: StoredNode): Links | undefined {
    if (!this.isBatched) return undefined;
    const batch = node.settle();
    const known = batch.knownLinks(this);
    if (known) return known;
    if ((this.isDownward && !isWorthLinking(node)) || batch.isWaiting()) return undefined;
    if (!this.isCheap && batch.ids.length > 1 && batch.isOnlyAsker(this, node.index)) return undefined;
    const links = (this.isDownward ? linkDownwards : linkToParents)(batch, this.steps);
    // A lone node is seldom asked the same twice, and there can be very many of them.
    if (batch.ids.length > 1) batch.keepLinks(this, links);
    return links;
  }

  private lookUp(contexts: readonly StoredNode[]): readonly StoredNode[] | undefined {
    if (contexts.length > MOST_LOOKED_UP) return undefined;
    const found: StoredNode[] = [];
    for (const node of contexts) {
      const links = this.linksOf(node);
      if (!links) return undefined;
      const reached = nodesOfBatch(links.target, links.starts[node.index], links.ends[node.index]);
      if (contexts.length === 1) return reached;
      for (const each of reached) found.push(each);
    }
    return inDocumentOrder(found) as readonly StoredNode[];
  }
}

function cutShort(step: Step, size: number): Step {
  const isNear = comparison('<=', call('position'), { kind: 'literal', value: size });
  return { ...step, predicates: [...step.predicates, isNear] };
}

/** The contexts may be in any order, and may repeat. */
function originsOf(contexts: readonly StoredNode[]): Origin[] {
  const idsByPart = new Map<StoredPart, number[]>();
  let latest: StoredPart | undefined;
  let ids: number[] = [];
  for (const node of contexts) {
    if (node.batch.part !== latest) {
      latest = node.batch.part;
      ids = idsByPart.get(latest) ?? [];
      idsByPart.set(latest, ids);
    }
    ids.push(node.id);
  }
  return Array.from(idsByPart, ([part, list]) => originIn(part, list)).sort(
    (a, b) => a.part.base - b.part.base,
  );
}

function originIn(part: StoredPart, list: readonly number[]): Origin {
  const { tree, run } = part;
  const isSorted = list.every((id, i) => i === 0 || list[i - 1] < id);
  const ids = isSorted ? new Int32Array(list) : sortDistinct(new Int32Array(list));
  const { roots } = tree;
  // A search of much of the part has an evaluator of its own, so that what it holds is freed with it.
  if (ids.length === roots.length && roots.every((root, i) => root === ids[i]))
    return { part, evaluator: new PartEvaluator(run, tree, 'all'), start: 'root' };
  if (ids.length === 1 && tree.part.nodes.last(ids[0]) - ids[0] > HEAVIEST_LONE_NODE)
    return { part, evaluator: new PartEvaluator(run, tree, 'all', ids), start: 'context' };
  return { part, evaluator: part.evaluator, start: ids };
}
