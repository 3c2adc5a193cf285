/** Evaluates XPath 1.0 steps from stored nodes: for a batch at once where it can, and otherwise on sets of ids. */

import type { Start } from '../../query/expr/evaluator.js';
import { NO_IDS } from '../../query/ids.js';
import { PartEvaluator } from '../../query/part-evaluator.js';
import { FarStep, isFar, type Reach } from '../../query/path/far-step.js';
import { sortDistinct } from '../../query/sort-ids.js';
import { isReverseAxis } from '../../xpath/analysis.js';
import type { Axis, Step } from '../../xpath/ast.js';
import { type Candidates, inDocumentOrder } from '../nodes/axes.js';
import type { Guard } from '../runtime/context.js';
import { append, reserveItems } from '../runtime/sequences.js';
import type { Links } from './batch.js';
import { linkDownwards, linkToParents } from './links.js';
import { batchesOfIds, nodesOfBatch, nodesOfIds, type StoredNode } from './stored-node.js';
import type { StoredPart } from './stored-part.js';

/** A batch with more nodes than this below it is not followed at once, since its result could be as large. */
const HEAVIEST_BATCH = 1 << 20;
/** A node with more nodes than this below it is worth a plan of its own, and a result that streams. */
const HEAVIEST_LONE_NODE = 1 << 12;
/** Up to this many contexts are looked up in their batches. More are evaluated as one set. */
const MOST_LOOKED_UP = 64;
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

/** The contexts that are in one part, in the form that its evaluator takes them, and the steps still to take. */
interface Origin {
  readonly part: StoredPart;
  readonly evaluator: PartEvaluator;
  readonly start: Start;
  readonly steps: readonly Step[];
}

/** The steps keep their identity, so that the plans which a part has made for them are found again. */
export class IndexedPath {
  readonly steps: readonly Step[];
  readonly isDownward: boolean;
  private readonly isToParent: boolean;
  /** Whether the steps cost so little that the first node to ask may as well pay for its whole batch. */
  private readonly isCheap: boolean;
  /** The first far step, if there is one, with the steps around it. */
  private readonly far: { before: readonly Step[]; step: Step; after: readonly Step[] } | undefined;

  constructor(steps: readonly Step[]) {
    this.steps = steps;
    this.isDownward = steps.every(({ axis }) => isDownward(axis));
    this.isToParent = steps.length === 1 && steps[0].axis === 'parent';
    const at = steps.findIndex(({ axis }) => isFar(axis));
    this.far =
      at < 0 ? undefined : { before: steps.slice(0, at), step: steps[at], after: steps.slice(at + 1) };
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
    for (const { part, evaluator, start, steps } of this.originsOf(contexts)) {
      const ids = evaluator.select(start, steps) as Int32Array;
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
    for (const { part, evaluator, start, steps } of this.originsOf(contexts)) {
      const windows =
        typeof start === 'string' ? evaluator.streamSelected(start, steps) : [evaluator.select(start, steps)];
      for (const ids of windows)
        for (const batch of batchesOfIds(part, ids as Int32Array))
          yield nodesOfBatch(batch, 0, batch.ids.length);
    }
  }

  /** Gives what one context reaches along the path's one step. */
  candidatesOf(node: StoredNode): Candidates {
    const { part } = node.batch;
    const isBackward = this.steps.length > 0 && isReverseAxis(this.steps[0].axis);
    const reach = this.farReach(node);
    const ids = reach ? NO_IDS : (part.evaluator.select(Int32Array.of(node.id), this.steps) as Int32Array);
    return {
      size: reach ? reach.size : ids.length,
      slice(from, to) {
        const nodes = nodesOfIds(part, reach ? reach.slice(from, to) : ids.slice(from, to));
        return isBackward ? nodes.toReversed() : nodes;
      },
    };
  }

  count(contexts: readonly StoredNode[]): number {
    return (
      this.sizeOfFarStep(contexts) ??
      this.lookUp(contexts)?.length ??
      this.originsOf(contexts).reduce(
        (total, { evaluator, start, steps }) => total + evaluator.countSelected(start, steps),
        0,
      )
    );
  }

  exists(contexts: readonly StoredNode[]): boolean {
    const size = this.sizeOfFarStep(contexts) ?? this.lookUp(contexts)?.length;
    if (size !== undefined) return size > 0;
    return this.originsOf(contexts).some(({ evaluator, start, steps }) => evaluator.selectsAny(start, steps));
  }

  /** Takes the steps up to the end of the far one, if that step turns out to have one context. */
  private farReach(node: StoredNode): Reach | undefined {
    const { far } = this;
    if (!far) return undefined;
    const { evaluator, tree } = node.batch.part;
    let { id } = node;
    if (far.before.length > 0) {
      if (tree.part.nodes.last(id) - id > HEAVIEST_LONE_NODE) return undefined;
      const contexts = evaluator.select(Int32Array.of(id), far.before);
      if (contexts.length !== 1) return undefined;
      id = contexts[0];
    }
    return evaluator.remember(this, () => new FarStep(evaluator, far.step)).from(id);
  }

  private sizeOfFarStep(contexts: readonly StoredNode[]): number | undefined {
    return contexts.length === 1 && this.far?.after.length === 0
      ? this.farReach(contexts[0])?.size
      : undefined;
  }

  /** A far step from a lone context is taken at once, and the nodes that it reaches become the origin. */
  private originsOf(contexts: readonly StoredNode[]): Origin[] {
    const reach = contexts.length === 1 ? this.farReach(contexts[0]) : undefined;
    if (!reach || !this.far) return originsOf(contexts, this.steps);
    const { part } = contexts[0].batch;
    return [{ part, evaluator: part.evaluator, start: reach.slice(0, reach.size), steps: this.far.after }];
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

/** The contexts may be in any order, and may repeat. */
function originsOf(contexts: readonly StoredNode[], steps: readonly Step[]): Origin[] {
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
  return Array.from(idsByPart, ([part, list]) => originIn(part, list, steps)).sort(
    (a, b) => a.part.base - b.part.base,
  );
}

function originIn(part: StoredPart, list: readonly number[], steps: readonly Step[]): Origin {
  const { tree, run } = part;
  const isSorted = list.every((id, i) => i === 0 || list[i - 1] < id);
  const ids = isSorted ? new Int32Array(list) : sortDistinct(new Int32Array(list));
  const { roots } = tree;
  // A search of much of the part has an evaluator of its own, so that what it holds is freed with it.
  if (ids.length === roots.length && roots.every((root, i) => root === ids[i]))
    return { part, evaluator: new PartEvaluator(run, tree, 'all'), start: 'root', steps };
  if (ids.length === 1 && tree.part.nodes.last(ids[0]) - ids[0] > HEAVIEST_LONE_NODE)
    return { part, evaluator: new PartEvaluator(run, tree, 'all', ids), start: 'context', steps };
  return { part, evaluator: part.evaluator, start: ids, steps };
}
