import { NO_NODE } from '../../tapes/nodes.js';
import { isChildOrAttribute, isPositional, isReverseAxis } from '../../xpath/analysis.js';
import type { Axis, Step } from '../../xpath/ast.js';
import { LONG_NODE_SET } from '../expr/memo.js';
import { filterAll, groupPredicates, PositionFilter } from '../expr/positions.js';
import { type Ids, includes, intersection, keepIf, single } from '../ids.js';
import { axisNodes, parentsOf } from '../nodes/axes.js';
import { type AxisIndex, indexAxis, Slots } from '../nodes/axis-index.js';
import { nearestNodes } from '../nodes/nearest.js';
import type { PathScope } from './path-scope.js';
import { isIndexable, pickForAll, selectStep } from './step.js';

/** A step's candidates, arranged so that those of each context are a few runs. Some may not be in `reached`. */
export interface LinkRuns {
  readonly ids: Int32Array;
  forEachRun(context: number, use: (from: number, to: number) => void): void;
}

/** A step that has been evaluated for a set of contexts. It can tell which context reached which nodes. */
export abstract class Link {
  readonly contexts: Ids;
  abstract readonly reached: Ids;

  constructor(contexts: Ids) {
    this.contexts = contexts;
  }

  abstract from(context: number): Ids;

  count(context: number): number {
    return this.from(context).length;
  }

  first(context: number): number {
    return this.from(context)[0] ?? NO_NODE;
  }

  /** Returns undefined if the step has no runs, or selects so few nodes that they are listed sooner. */
  runs(): LinkRuns | undefined {
    return undefined;
  }

  /** Returns the contexts that reach one of `targets`, which must be a subset of `reached`. */
  leadingTo(targets: Ids): Ids {
    return keepIf(this.contexts, (context) => this.from(context).some((id) => includes(targets, id)));
  }
}

export function linkStep(scope: PathScope, contexts: Ids, step: Step): Link {
  if (!isIndexable(scope, contexts, step)) return new RepeatedLink(scope, contexts, step);
  // A child's position among its siblings does not depend on the context.
  const isPlain = isChildOrAttribute(step) || !step.predicates.some(isPositional);
  return isPlain ? new PlainLink(scope, contexts, step) : new PositionalLink(scope, contexts, step);
}

/** A link in which each context reaches exactly those nodes of `reached` that are on its axis. */
class PlainLink extends Link {
  readonly reached: Int32Array;
  private readonly scope: PathScope;
  private readonly axis: Axis;
  private lazyIndex: AxisIndex | undefined = undefined;

  constructor(scope: PathScope, contexts: Int32Array, step: Step) {
    super(contexts);
    this.scope = scope;
    this.axis = step.deep ? 'descendant' : step.axis;
    this.reached = selectStep(scope, contexts, step) as Int32Array;
  }

  from(context: number): Ids {
    return this.index.nodes(this.index.locate(context));
  }

  override count(context: number): number {
    return this.index.locate(context);
  }

  override first(context: number): number {
    return this.index.first(context);
  }

  override runs(): LinkRuns {
    const { index } = this;
    return { ids: index.ids, forEachRun: (context, use) => index.forEachRun(1, index.locate(context), use) };
  }

  override leadingTo(targets: Int32Array): Ids {
    const { axis, scope } = this;
    if (axis === 'self') return targets;
    if (axis === 'child' || axis === 'attribute') return parentsOf(scope.tree.part.nodes, targets);
    const index = indexAxis(scope.tree, axis, targets);
    return keepIf(this.contexts, (context) => index.locate(context) > 0);
  }

  private get index(): AxisIndex {
    this.lazyIndex ??= indexAxis(this.scope.tree, this.axis, this.reached);
    return this.lazyIndex;
  }
}

/** A link in which each context selects by position from the candidates on its axis. */
class PositionalLink extends Link {
  readonly reached: Int32Array;
  private readonly index: AxisIndex;
  private readonly positions: PositionFilter;
  private readonly isReverse: boolean;

  constructor(scope: PathScope, contexts: Int32Array, step: Step) {
    super(contexts);
    const { tree, run } = scope;
    const { leading, counting, trailing } = groupPredicates(step.predicates);
    this.positions = new PositionFilter(scope, counting);
    this.isReverse = isReverseAxis(step.axis);
    const reach = leading.length === 0 ? this.positions.reach() : Number.POSITIVE_INFINITY;
    const candidates =
      (Number.isFinite(reach) && nearestNodes(tree, contexts, step, 1, reach)) ||
      filterAll(scope, axisNodes(tree, run, contexts, step) as Int32Array, leading);
    this.index = indexAxis(tree, step.axis, candidates);
    this.reached = filterAll(
      scope,
      pickForAll(this.index, contexts, this.positions.prepare(candidates)),
      trailing,
    );
  }

  from(context: number): Ids {
    const { index } = this;
    const nodeAt = (position: number): number => index.ids[index.at(position)];
    const { items, length } = this.positions.pick(index.locate(context), nodeAt);
    const nodes = new Int32Array(length);
    for (let i = 0; i < length; i++) nodes[this.isReverse ? length - 1 - i : i] = nodeAt(items[i]);
    return intersection(nodes, this.reached);
  }

  override runs(): LinkRuns | undefined {
    return this.positions.reach() < LONG_NODE_SET ? undefined : this.progressions();
  }

  private progressions(): LinkRuns | undefined {
    const { index, positions } = this;
    if (positions.period === undefined) return undefined;
    const slots = new Slots(index, positions.period);
    return {
      ids: slots.ids,
      forEachRun: (context, use) =>
        positions.forEachProgression(index.locate(context), (first, last) =>
          slots.forEachRun(first, last, use),
        ),
    };
  }

  override leadingTo(targets: Int32Array): Ids {
    const runs = this.progressions();
    if (!runs) return super.leadingTo(targets);
    const { ids } = runs;
    const targetsBefore = new Int32Array(ids.length + 1);
    for (let i = 0; i < ids.length; i++)
      targetsBefore[i + 1] = targetsBefore[i] + Number(includes(targets, ids[i]));
    return keepIf(this.contexts, (context) => {
      let reachedTargets = 0;
      runs.forEachRun(context, (from, to) => {
        reachedTargets += targetsBefore[to] - targetsBefore[from];
      });
      return reachedTargets > 0;
    });
  }
}

/** A link that evaluates the step again for each context. It is used when no axis index applies. */
class RepeatedLink extends Link {
  readonly reached: Ids;
  private readonly scope: PathScope;
  private readonly step: Step;

  constructor(scope: PathScope, contexts: Ids, step: Step) {
    super(contexts);
    this.scope = scope;
    this.step = step;
    this.reached = selectStep(scope, contexts, step);
  }

  from(context: number): Ids {
    return selectStep(this.scope, single(context), this.step);
  }
}

export function linkSteps(scope: PathScope, contexts: Ids, steps: readonly Step[]): Link[] {
  const links: Link[] = [];
  for (const step of steps) links.push(linkStep(scope, links[links.length - 1]?.reached ?? contexts, step));
  return links;
}

/**
 * Returns the contexts from which the steps reach a node that passes `test`, or any node if there is no test.
 * It takes the steps forward from all the contexts, and then traces the passing nodes back.
 */
export function semiJoin(
  scope: PathScope,
  contexts: Ids,
  steps: readonly Step[],
  test?: (id: number) => boolean,
): Ids {
  const links = linkSteps(scope, contexts, steps);
  let found = links[links.length - 1]?.reached ?? contexts;
  if (test) found = keepIf(found, test);
  for (let i = links.length - 1; i >= 0 && found.length > 0; i--) found = links[i].leadingTo(found);
  return found;
}
