import { NO_NODE } from '../../tapes/nodes.js';
import { isChildOrAttribute, isPositional, isSideways } from '../../xpath/analysis.js';
import type { Step } from '../../xpath/ast.js';
import { LONG_NODE_SET } from '../expr/memo.js';
import type { PreparedNodes } from '../expr/scope.js';
import { type Ids, NO_IDS, single, unionAll } from '../ids.js';
import { type AxisIndex, indexAxis } from '../nodes/axis-index.js';
import { type Link, linkSteps } from './link.js';
import type { PathScope } from './path-scope.js';

const MAX_REMEMBERED_IDS = 1 << 22;

/** Evaluates a path for all the contexts together, so that each context's result is only a lookup. */
export function prepareRelativePath(scope: PathScope, steps: readonly Step[], contexts: Ids): PreparedNodes {
  if (steps.length === 0)
    return { all: ({ node }) => single(node), count: () => 1, first: ({ node }) => node };
  let lazyPath: LinkedPath | undefined;
  const path = (): LinkedPath => {
    lazyPath ??= new LinkedPath(scope, steps, contexts);
    return lazyPath;
  };
  return {
    all: ({ node }) => path().all(node),
    count: ({ node }) => path().count(node),
    first: ({ node }) => path().first(node),
  };
}

class LinkedPath {
  private readonly scope: PathScope;
  private readonly steps: readonly Step[];
  private readonly links: Link[];
  /**
   * The number of upward steps at the start, as in `../a`. Many contexts share the node that they lead to.
   */
  private readonly upward: number;
  /**
   * Whether the path goes sideways and then down, in such a way that the results below one node all come
   * before the results below the next.
   */
  private readonly isOrderedByFirstStep: boolean;
  private startsWithResults: AxisIndex | undefined = undefined;
  private readonly byAnchor: Map<number, Ids> = new Map();
  private rememberedIds = 0;

  constructor(scope: PathScope, steps: readonly Step[], contexts: Ids) {
    this.scope = scope;
    this.steps = steps;
    this.links = linkSteps(scope, contexts, steps);
    const [{ axis, predicates }, ...rest] = steps;
    const staysInOrder = (step: Step): boolean =>
      axis.endsWith('sibling') ? isChildOrAttribute(step) : step.axis === 'attribute' && !step.deep;
    this.isOrderedByFirstStep =
      contexts instanceof Int32Array &&
      isSideways(axis) &&
      !predicates.some(isPositional) &&
      rest.every(staysInOrder);
    this.upward = Math.max(
      0,
      steps.findIndex(({ axis }) => axis !== 'parent' && !axis.startsWith('ancestor')),
    );
  }

  all(context: number): Ids {
    const { links, upward } = this;
    if (upward === 0) return this.follow(links[0].from(context), 1, links.length);
    const anchors = this.follow(links[0].from(context), 1, upward);
    if (anchors.length !== 1) return this.follow(anchors, upward, links.length);
    return (
      this.byAnchor.get(anchors[0]) ?? this.remember(anchors[0], this.follow(anchors, upward, links.length))
    );
  }

  count(context: number): number {
    return this.links.length === 1 ? this.links[0].count(context) : this.all(context).length;
  }

  first(context: number): number {
    const { links, steps } = this;
    if (links.length === 1) return links[0].first(context);
    if (this.isOrderedByFirstStep) {
      // Only the first node that leads to a result has to be followed.
      this.startsWithResults ??= indexAxis(
        this.scope.tree,
        steps[0].axis,
        links
          .slice(1)
          .reduceRight((found, link) => link.leadingTo(found), links[links.length - 1].reached) as Int32Array,
      );
      const start = this.startsWithResults.first(context);
      return start === NO_NODE ? start : this.follow(single(start), 1, links.length)[0];
    }
    return this.all(context)[0] ?? NO_NODE;
  }

  private follow(start: Ids, from: number, to: number): Ids {
    let nodes = start;
    for (let index = from; index < to; index++) {
      if (nodes.length === 0) return NO_IDS;
      const link = this.links[index];
      const step = this.steps[index];
      if (nodes.length === 1) nodes = link.from(nodes[0]);
      else if (nodes.length < LONG_NODE_SET || (isChildOrAttribute(step) && !step.deep)) {
        nodes = unionAll(Array.from(nodes, (id) => link.from(id)));
      } else nodes = this.scope.select(nodes, [step]);
      this.scope.run.tick(nodes.length);
    }
    return nodes;
  }

  private remember(anchor: number, nodes: Ids): Ids {
    if (nodes.length < LONG_NODE_SET) return nodes;
    if (this.rememberedIds > MAX_REMEMBERED_IDS) {
      this.byAnchor.clear();
      this.rememberedIds = 0;
    }
    this.rememberedIds += nodes.length;
    this.byAnchor.set(anchor, nodes);
    return nodes;
  }
}
