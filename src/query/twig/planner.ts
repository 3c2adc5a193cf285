/** Chooses a strategy for a twig. Costs are rough nanoseconds with a warm buffer. */

import type { Part } from '../../tapes/part.js';
import type { Step } from '../../xpath/ast.js';
import { estimateLevelJoin } from '../level/level-cost.js';
import { levelJoin } from '../level/level-join.js';
import type { Strategy, TwigStrategy } from '../strategy.js';
import { breadthFirst } from './bfs.js';
import { depthFirst } from './dfs.js';
import { cheapestFbStrategy, type FbStrategy } from './fb-cost.js';
import { rangeFetch } from './range-fetch.js';
import { type ResolvedPath, resolveTwig } from './resolve.js';
import { segmentJoin } from './seg-sj.js';

export interface TwigAnswer {
  readonly count: number;
  /** In document order. */
  ids(): Int32Array;
}

export interface TwigPlan {
  readonly strategy: TwigStrategy;
  readonly rows: number;
  readonly cost: number;
  run(): TwigAnswer;
}

const ALGORITHMS: Readonly<Record<FbStrategy, (part: Part, path: ResolvedPath) => TwigAnswer>> = {
  range: rangeFetch,
  segsj: segmentJoin,
  bfs: breadthFirst,
  dfs: depthFirst,
};

/** Resolving a twig may always look at this many chunks, and a plan this cheap is not worth a second opinion. */
const FREE_CHUNKS = 2000;
const NEGLIGIBLE_COST = 60_000;
/** Four times the true cost, so that a resolution that is given up has wasted little. */
const COST_PER_CHUNK = 1000;
const UNLIMITED = Number.POSITIVE_INFINITY;

/** Without `needsIds` it plans for a count. */
export function planTwig(part: Part, twig: readonly Step[], forced: Strategy, needsIds = true): TwigPlan {
  const byLevel = (): TwigPlan => ({
    strategy: 'level',
    ...estimateLevelJoin(part, twig, needsIds),
    run: () => levelJoin(part, twig),
  });
  if (forced === 'level') return byLevel();
  const onFbIndex = (mostChunks: number): TwigPlan | undefined => {
    const path = resolveTwig(part, twig, mostChunks);
    if (!path) return undefined;
    const { strategy: cheapest, cost, rows } = cheapestFbStrategy(part, path, needsIds);
    const strategy = forced === 'auto' ? cheapest : forced;
    return { strategy, cost, rows, run: () => ALGORITHMS[strategy](part, path) };
  };
  if (forced !== 'auto') return onFbIndex(UNLIMITED) as TwigPlan;
  // On irregular data the 1-index is nearly as large as the document, and even resolving a twig can cost too much.
  const quick = onFbIndex(part.chunks.length <= FREE_CHUNKS ? UNLIMITED : FREE_CHUNKS);
  if (quick && quick.cost <= NEGLIGIBLE_COST) return quick;
  const level = byLevel();
  const plan = quick ?? onFbIndex(level.cost / COST_PER_CHUNK);
  if (!plan) return level;
  return plan.cost <= level.cost ? plan : { ...level, rows: plan.rows };
}
