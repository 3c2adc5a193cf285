/** What each strategy on the F&B index would cost, in rough nanoseconds with a warm buffer. */

import type { Part } from '../../tapes/part.js';
import type { ChunkSet } from './chunk-sets.js';
import { type Condition, type ResolvedPath, ROOT_CHUNKS } from './resolve.js';

const COST = {
  chunk: 20,
  /** Reading and sorting one id of the answer. */
  id: 11,
  /** Setting up one join, and one segment in a join by parent and in a join by region. */
  join: 1500,
  parentJoin: 6,
  regionJoin: 25,
  /** Going through one segment's blocks, by BFS and by DFS. */
  expand: 80,
  descend: 130,
  /** Starting BFS for one test of a predicate. */
  frontier: 120,
  /** The segments that a deep step passes through, for each that it can match. */
  detour: 3,
};

/** What is expected of a path or a condition, from the sizes of its chunks. */
interface Estimate {
  /** The share of the chunks' d-nodes, or of a condition's contexts, that match. */
  share: number;
  /** The cost by SegSJ, which does not depend on how many contexts there are. */
  joins: number;
  /** The segments that a traversal visits from all the contexts, and the predicates that it tests. */
  visits: number;
  tests: number;
}

export type FbStrategy = 'range' | 'segsj' | 'bfs' | 'dfs';

export interface FbEstimate {
  /** The cheapest, and its cost. */
  readonly strategy: FbStrategy;
  readonly cost: number;
  /** Of each strategy that is worth a thought. */
  readonly costs: Partial<Record<FbStrategy, number>>;
  readonly rows: number;
  /** The predicates that a traversal tests. */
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
  // The early exit: with many matches below each context, a traversal sees only the first.
  const seen = Math.min(1, contextSegments / Math.max(1, share * segmentsIn(part, leaves)));
  return {
    share: Math.min(0.99, matchesEach < 0.5 ? matchesEach : 1 - 0.25 / matchesEach),
    joins,
    visits: visits * seen,
    tests: contextSegments + tests * seen,
  };
}
