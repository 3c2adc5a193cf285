import type { Span } from '../../../support/query-error.js';
import { atomize } from '../../model/conversions.js';
import { type Atomic, EMPTY, type Sequence, untyped } from '../../model/items.js';
import type { Receiver } from '../../model/receiver.js';
import type { Compiler } from '../../runtime/compiler.js';
import type { Context } from '../../runtime/context.js';
import { Operator, type PlanLine } from '../../runtime/operator.js';
import { collect } from '../../runtime/sequences.js';
import type { Links } from '../../stored/batch.js';
import { isWide } from '../../stored/indexed-path.js';
import { nodesOfBatch, StoredNode } from '../../stored/stored-node.js';
import { ContextNodes, requireNodes } from './focus.js';
import { type Route, Router } from './router.js';
import type { Chain } from './shapes.js';
import { type Nodes, StepStage, streamThrough } from './stages.js';

/** One evaluation of a path that its context's batch could not answer. */
interface Journey {
  readonly route: Route;
  readonly contexts: Nodes;
  /** Whether the nodes between its stages may be too many to hold. */
  readonly isWide: boolean;
}

/** A chain of axis steps. Each method first tries the commonest case: one stored node, whose batch has the answer. */
export class AxisPath extends Operator {
  private readonly input: Operator;
  private readonly router: Router;
  private readonly at: Span;
  private readonly isPlain: boolean;
  /** Whether the typed value of every result is untyped, as a comment's is not. */
  private readonly isUntyped: boolean;
  private readonly startsAtDocuments: boolean;

  constructor({ head, steps }: Chain, at: Span, compiler: Compiler) {
    super();
    this.input = head ? compiler.compile(head) : new ContextNodes(at);
    this.router = new Router(steps, compiler);
    this.at = head?.at ?? at;
    this.isPlain = compiler.isPlain;
    const { nodeKind } = steps[steps.length - 1].test;
    this.isUntyped = nodeKind === 'element' || nodeKind === 'attribute' || nodeKind === 'text';
    this.startsAtDocuments = head?.kind === 'root';
  }

  evaluate(context: Context): Sequence {
    const items = this.input.evaluate(context);
    const links = this.linksOf(items, context);
    if (!links) return this.select(items, context);
    const { index } = items[0] as StoredNode;
    return nodesOfBatch(links.target, links.starts[index], links.ends[index]);
  }

  override atomize(context: Context): readonly Atomic[] {
    const items = this.input.evaluate(context);
    const links = this.isUntyped ? this.linksOf(items, context) : undefined;
    if (!links) return atomize(this.select(items, context));
    const { index } = items[0] as StoredNode;
    const from = links.starts[index];
    const to = links.ends[index];
    if (to - from <= 1) return from === to ? EMPTY : [untyped(links.target.textAt(from))];
    const values: Atomic[] = [];
    for (let i = from; i < to; i++) values.push(untyped(links.target.textAt(i)));
    return values;
  }

  override emit(context: Context, out: Receiver): void {
    const items = this.input.evaluate(context);
    const links = this.linksOf(items, context);
    if (links) {
      const { index } = items[0] as StoredNode;
      for (let i = links.starts[index], to = links.ends[index]; i < to; i++)
        out.item(new StoredNode(links.target, i));
      return;
    }
    for (const nodes of this.pieces(this.journeyFrom(items, context), context))
      for (let i = 0; i < nodes.length; i++) out.item(nodes[i]);
  }

  override stream(context: Context): Iterable<Sequence> {
    const items = this.input.evaluate(context);
    const links = this.linksOf(items, context);
    if (!links) return this.pieces(this.journeyFrom(items, context), context);
    const { index } = items[0] as StoredNode;
    return [nodesOfBatch(links.target, links.starts[index], links.ends[index])];
  }

  override count(context: Context): number {
    const items = this.input.evaluate(context);
    const links = this.linksOf(items, context);
    if (links) return sizeIn(links, items[0] as StoredNode);
    const journey = this.journeyFrom(items, context);
    if (journey.route.whole) return journey.route.whole.count(items as readonly StoredNode[]);
    const size = this.sizeOfLoneStep(journey, context);
    if (size !== undefined) return size;
    let count = 0;
    for (const nodes of this.pieces(journey, context)) count += nodes.length;
    return count;
  }

  override exists(context: Context): boolean {
    const items = this.input.evaluate(context);
    const links = this.linksOf(items, context);
    if (links) return sizeIn(links, items[0] as StoredNode) > 0;
    const journey = this.journeyFrom(items, context);
    if (journey.route.whole) return journey.route.whole.exists(items as readonly StoredNode[]);
    const size = this.sizeOfLoneStep(journey, context);
    if (size !== undefined) return size > 0;
    for (const nodes of this.pieces(journey, context)) if (nodes.length > 0) return true;
    return false;
  }

  override test(context: Context): boolean {
    return this.exists(context);
  }

  describe(): PlanLine {
    const manner = this.isPlain
      ? ''
      : this.startsAtDocuments
        ? ', in windows'
        : ', for a batch of stored nodes at once';
    return { text: `path${manner}`, inputs: [this.input.describe(), ...this.router.describe()] };
  }

  private linksOf(items: Sequence, context: Context): Links | undefined {
    if (items.length !== 1) return undefined;
    const node = items[0];
    return node instanceof StoredNode ? this.router.usual(context).whole?.linksOf(node) : undefined;
  }

  private sizeOfLoneStep({ route: { stages }, contexts }: Journey, context: Context): number | undefined {
    const isLone = !this.isPlain && stages.length === 1 && contexts.length === 1;
    return isLone && stages[0] instanceof StepStage ? stages[0].countFrom(contexts[0], context) : undefined;
  }

  private select(items: Sequence, context: Context): Sequence {
    if (items.length === 0) return EMPTY;
    const journey = this.journeyFrom(items, context);
    if (journey.isWide && !journey.route.whole)
      return collect(this.pieces(journey, context), context.execution.guard);
    return applyAll(journey, context);
  }

  private journeyFrom(items: Sequence, context: Context): Journey {
    const { router } = this;
    if (this.isPlain || items.length === 0 || !items.every((item) => item instanceof StoredNode))
      return { route: router.walking, contexts: requireNodes(items, this.at), isWide: false };
    context.execution.guard.tick(items.length);
    const wide = isWide(items);
    return { route: wide ? router.wide(context) : router.usual(context), contexts: items, isWide: wide };
  }

  private pieces(journey: Journey, context: Context): Iterable<Nodes> {
    if (!journey.isWide) return [applyAll(journey, context)];
    const [first, ...rest] = journey.route.stages;
    return rest.reduce(
      (pieces, stage) => streamThrough(stage, pieces, context),
      first.stream(journey.contexts, context),
    );
  }
}

function sizeIn({ starts, ends }: Links, { index }: StoredNode): number {
  return ends[index] - starts[index];
}

function applyAll({ route: { stages }, contexts }: Journey, context: Context): Nodes {
  let nodes = contexts;
  for (let i = 0; i < stages.length && nodes.length > 0; i++) nodes = stages[i].apply(nodes, context);
  return nodes;
}
