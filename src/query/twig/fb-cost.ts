/** The unit costs of the strategies on the F&B index, in rough nanoseconds with a warm buffer. */

import type { Part } from '../../tapes/part.js';
import type { ChunkSet } from './chunk-sets.js';
import { type Condition, type ResolvedPath, ROOT_CHUNKS } from './resolve.js';

const COST = {
  chunk: 20,
  /** The cost of reading and sorting one id of the answer. */
  id: 11,
  /**
   * The cost of setting up a join. The next two are the costs per segment of joining by parent and by region.
   */
  join: 1500,
  parentJoin: 6,
  regionJoin: 25,
  /** The cost of reading one segment's blocks in BFS (`expand`) and in DFS (`descend`). */
  expand: 80,
  descend: 130,
  /** The cost of starting BFS to test a predicate once. */
  frontier: 120,
  /** The number of segments that a `//` step passes through for each segment that it can match. */
  detour: 3,
};

/** The estimates for a path or a condition, based on the sizes of its chunks. */
interface Estimate {
  /** The share of the chunks' d-nodes, or of a condition's contexts, that match. */
  share: number;
  /** The cost by SegSJ, which does not depend on how many contexts there are. */
  joins: number;
  /**
   * The number of segments that a traversal visits from all contexts, and the number of predicates it tests.
   */
  visits: number;
  tests: number;
}

export type FbStrategy = 'range' | 'segsj' | 'bfs' | 'dfs';

export interface FbEstimate {
  /** The cheapest strategy. `cost` is its cost. */
  readonly strategy: FbStrategy;
  readonly cost: number;
  /** The cost of each strategy that is worth considering. */
  readonly costs: Partial<Record<FbStrategy, number>>;
  readonly rows: number;
  /** The number of predicate tests that a traversal makes. */
  readonly tests: number;
}

export function estimateFbStrategies(part: Part, path: ResolvedPath, needsIds: boolean): FbEstimate {
  const { chunks } = path[path.length - 1];
  const nodes = nodesIn(part, chunks);
  const perRow = needsIds ? COST.id : 0;
  if (chunks.length === 0 || path.every((step) => step.conditions.length === 0)) {
    const cost = chunks.length * COST.chunk + nodes * perRow;
    return { strategy: 'range', cost, costs: { range: cost }, rows: nodes, tests: 0 };
  }
  const { share, joins, visits, tests } = estimatePath(part, path, ROOT_CHUNKS, true);
  const rows = Math.round(nodes * share);
  const costs = {
    segsj: joins + rows * perRow,
    bfs: visits * COST.expand + tests * COST.frontier + rows * perRow,
    dfs: visits * COST.descend + rows * perRow,
  };
  const traversal = costs.dfs < costs.bfs ? 'dfs' : 'bfs';
  const strategy = costs.segsj < costs[traversal] ? 'segsj' : traversal;
  return { strategy, cost: costs[strategy], costs, rows, tests };
}

function nodesIn({ chunks }: Part, set: ChunkSet): number {
  let total = 0;
  for (const chunk of set) total += chunks.nodeCount(chunk);
  return total;
}

function segmentsIn({ chunks }: Part, set: ChunkSet): number {
  let total = 0;
  for (const chunk of set) total += chunks.segmentCount(chunk);
  return total;
}

function estimatePath(part: Part, path: ResolvedPath, from: ChunkSet, isMain: boolean): Estimate {
  const total: Estimate = { share: 1, joins: 0, visits: 0, tests: 0 };
  let above = segmentsIn(part, from);
  for (const { deep, chunks, conditions } of path) {
    const segments = segmentsIn(part, chunks);
    total.visits += total.share * (above + segments * (deep ? COST.detour : 0.3));
    if (!isMain || total.share < 1 || conditions.length > 0) {
      total.joins += COST.join + (deep ? (above + segments) * COST.regionJoin : segments * COST.parentJoin);
    }
    for (const condition of conditions) {
      const { share, joins, visits, tests } = estimateCondition(part, condition, chunks);
      total.joins += joins;
      total.visits += total.share * visits;
      total.tests += total.share * tests;
      total.share *= share;
    }
    above = segments;
  }
  return total;
}

function estimateCondition(part: Part, condition: Condition, contexts: ChunkSet): Estimate {
  if (condition.kind === 'not') {
    const estimate = estimateCondition(part, condition.operand, contexts);
    return { ...estimate, share: 1 - estimate.share };
  }
  if (condition.kind !== 'exists') {
    const isAnd = condition.kind === 'and';
    return condition.operands
      .map((operand) => estimateCondition(part, operand, contexts))
      .reduce((a, b) => ({
        share: isAnd ? a.share * b.share : a.share + b.share - a.share * b.share,
        joins: a.joins + b.joins,
        visits: a.visits + b.visits * (isAnd ? a.share : 1 - a.share),
        tests: a.tests + b.tests * (isAnd ? a.share : 1 - a.share),
      }));
  }
  const { path } = condition;
  const { share, joins, visits, tests } = estimatePath(part, path, contexts, false);
  const leaves = path[path.length - 1].chunks;
  const matchesEach = (share * nodesIn(part, leaves)) / Math.max(1, nodesIn(part, contexts));
  const contextSegments = segmentsIn(part, contexts);
  // A traversal stops at a context's first match, so it sees only a fraction of the matches.
  const seen = Math.min(1, contextSegments / Math.max(1, share * segmentsIn(part, leaves)));
  return {
    share: Math.min(0.99, matchesEach < 0.5 ? matchesEach : 1 - 0.25 / matchesEach),
    joins,
    visits: visits * seen,
    tests: contextSegments + tests * seen,
  };
}
