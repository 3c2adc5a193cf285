import { NO_NODE } from '../../tapes/nodes.js';
import { isChildOrAttribute, isPositional, isSideways } from '../../xpath/analysis.js';
import type { Step } from '../../xpath/ast.js';
import { LONG_NODE_SET } from '../expr/memo.js';
import { firstNodeFinder, type NodeRuns, type Run, type Selection, sizeOf } from '../expr/node-runs.js';
import type { PreparedNodes } from '../expr/scope.js';
import { type Ids, includes, NO_IDS, single, unionAll } from '../ids.js';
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
    runs: () => path().runs(),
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
  /** Whether the path is one step whose link counts its nodes, and finds the first, without listing them. */
  private readonly isDirect: boolean;
  private arranged: { runs: NodeRuns | undefined } | undefined = undefined;
  private firstOf: ((selection: Selection) => number) | undefined = undefined;
  private readonly byAnchor: Map<number, Ids> = new Map();
  private rememberedIds = 0;

  constructor(scope: PathScope, steps: readonly Step[], contexts: Ids) {
    this.scope = scope;
    this.steps = steps;
    this.links = linkSteps(scope, contexts, steps);
    this.isDirect =
      steps.length === 1 && !(isSideways(steps[0].axis) && steps[0].predicates.some(isPositional));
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
    if (this.isDirect) return this.links[0].count(context);
    const selection = this.runs()?.select(context);
    return selection ? sizeOf(selection) : this.all(context).length;
  }

  first(context: number): number {
    if (this.isDirect) return this.links[0].first(context);
    const runs = this.runs();
    const selection = runs?.select(context);
    if (!runs || !selection) return this.all(context)[0] ?? NO_NODE;
    this.firstOf ??= firstNodeFinder(runs.ids);
    return this.firstOf(selection);
  }

  runs(): NodeRuns | undefined {
    this.arranged ??= { runs: this.arrange() };
    return this.arranged.runs;
  }

  /**
   * Replaces each candidate of the first sideways step that has runs by the results that it leads to. This fails
   * if two candidates lead to the same result, which would then be counted twice.
   */
  private arrange(): NodeRuns | undefined {
    const { links, steps } = this;
    const { reached } = links[links.length - 1];
    const turn = links.findIndex((link, index) => isSideways(steps[index].axis) && link.runs());
    const candidates = links[turn]?.runs();
    if (!candidates || reached instanceof Float64Array || links[turn].contexts.length < 2) return undefined;
    const ids = new Int32Array(reached.length);
    const offsets = new Int32Array(candidates.ids.length + 1);
    const passing = links[turn].reached;
    let length = 0;
    for (let i = 0; i < candidates.ids.length; i++) {
      const id = candidates.ids[i];
      if (passing.length === candidates.ids.length || includes(passing, id)) {
        const results = this.follow(single(id), turn + 1, links.length);
        if (length + results.length > ids.length) return undefined;
        for (let j = 0; j < results.length; j++) ids[length++] = results[j];
      }
      offsets[i + 1] = length;
    }
    const select = (context: number): Selection | undefined => {
      const anchors = turn === 0 ? [context] : this.follow(single(context), 0, turn);
      if (anchors.length > 1) return undefined;
      const runs: Run[] = [];
      for (const anchor of anchors) {
        candidates.forEachRun(anchor, (from, to) => {
          if (offsets[from] < offsets[to]) runs.push([offsets[from], offsets[to]]);
        });
      }
      this.scope.run.tick(runs.length);
      return { runs, others: NO_IDS };
    };
    return { ids, select };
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
