/** Chooses a strategy for a twig. Costs are rough nanoseconds with a warm buffer. */

import type { Part } from '../../tapes/part.js';
import type { Step } from '../../xpath/ast.js';
import { estimateLevelJoin } from '../level/level-cost.js';
import { levelJoin } from '../level/level-join.js';
import { breadthFirst } from './bfs.js';
import { depthFirst } from './dfs.js';
import { estimateFbStrategies, type FbEstimate, type FbStrategy } from './fb-cost.js';
import { type CostModel, planFeatures } from './features.js';
import { rangeFetch } from './range-fetch.js';
import { type ResolvedPath, resolveTwig } from './resolve.js';
import { segmentJoin } from './seg-sj.js';
import type { Strategy, TwigStrategy } from './strategy.js';

export interface TwigAnswer {
  readonly count: number;
  /** Returns the ids of the matches in document order. */
  ids(): Int32Array;
}

export interface TwigPlan {
  readonly strategy: TwigStrategy;
  readonly rows: number;
  readonly cost: number;
  run(): TwigAnswer;
}

export interface Alternative extends TwigPlan {
  readonly features: readonly number[];
}

/** A twig to answer. If `needsIds` is false, only the number of matches is needed. */
export interface TwigTask {
  readonly part: Part;
  readonly twig: readonly Step[];
  readonly needsIds: boolean;
}

interface Resolution {
  readonly path: ResolvedPath;
  readonly estimate: FbEstimate;
}

const ALGORITHMS: Readonly<Record<FbStrategy, (part: Part, path: ResolvedPath) => TwigAnswer>> = {
  range: rangeFetch,
  segsj: segmentJoin,
  bfs: breadthFirst,
  dfs: depthFirst,
};

/** Resolving a twig may always visit this many chunks. */
const FREE_CHUNKS = 2000;
/** A plan that costs no more than this is used without estimating the level strategy. */
const NEGLIGIBLE_COST = 60_000;
/** The cost of resolving one chunk, set at four times the true cost so that giving up wastes little. */
const COST_PER_CHUNK = 1000;
const UNLIMITED = Number.POSITIVE_INFINITY;

export function planTwig(task: TwigTask, forced: Strategy, model?: CostModel): TwigPlan {
  if (forced === 'level') return levelPlan(task);
  if (forced !== 'auto') return fbIndexPlan(task, resolve(task, UNLIMITED) as Resolution, forced);
  const quick = resolveQuickly(task);
  if (quick && quick.estimate.cost <= NEGLIGIBLE_COST) return fbIndexPlan(task, quick);
  const level = levelPlan(task);
  const resolution = quick ?? resolve(task, level.cost / COST_PER_CHUNK);
  if (!resolution) return level;
  if (model) return cheapestBy(model, alternatives(task, resolution, level));
  const { cost, rows } = resolution.estimate;
  return cost <= level.cost ? fbIndexPlan(task, resolution) : { ...level, rows };
}

/** Returns the plans that `planTwig` chooses from, or none if resolving the twig would cost too much. */
export function alternativesFor(task: TwigTask): Alternative[] {
  const level = levelPlan(task);
  const resolution = resolveQuickly(task) ?? resolve(task, level.cost / COST_PER_CHUNK);
  return resolution ? alternatives(task, resolution, level) : [];
}

function levelPlan({ part, twig, needsIds }: TwigTask): TwigPlan {
  return { strategy: 'level', ...estimateLevelJoin(part, twig, needsIds), run: () => levelJoin(part, twig) };
}

function fbIndexPlan(
  { part }: TwigTask,
  { path, estimate }: Resolution,
  strategy: FbStrategy = estimate.strategy,
): TwigPlan {
  const cost = estimate.costs[strategy] ?? estimate.cost;
  return { strategy, cost, rows: estimate.rows, run: () => ALGORITHMS[strategy](part, path) };
}

/**
 * Resolves the twig only if that is cheap. On irregular data the 1-index is nearly as large as the document,
 * so even resolving a twig can cost too much.
 */
function resolveQuickly(task: TwigTask): Resolution | undefined {
  return resolve(task, task.part.chunks.length <= FREE_CHUNKS ? UNLIMITED : FREE_CHUNKS);
}

function resolve({ part, twig, needsIds }: TwigTask, maxChunks: number): Resolution | undefined {
  const path = resolveTwig(part, twig, maxChunks);
  return path && { path, estimate: estimateFbStrategies(part, path, needsIds) };
}

function alternatives(task: TwigTask, resolution: Resolution, level: TwigPlan): Alternative[] {
  const { path, estimate } = resolution;
  const plans = Object.keys(estimate.costs).map((name) => fbIndexPlan(task, resolution, name as FbStrategy));
  plans.push({ ...level, rows: estimate.rows });
  return plans.map((plan) => ({
    ...plan,
    features: planFeatures(plan, { path, estimate, levelCost: level.cost, needsIds: task.needsIds }),
  }));
}

function cheapestBy(model: CostModel, plans: readonly Alternative[]): TwigPlan {
  const costs = plans.map(({ features }) => model.logCost(features));
  return plans[costs.reduce((best, cost, index) => (cost < costs[best] ? index : best), 0)];
}
