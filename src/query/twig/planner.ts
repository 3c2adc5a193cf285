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
  /** In document order. */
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

/** A twig to be answered. Without `needsIds`, only its count is wanted. */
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

/** Resolving a twig may always look at this many chunks, and a plan this cheap is not worth a second opinion. */
const FREE_CHUNKS = 2000;
const NEGLIGIBLE_COST = 60_000;
/** Four times the true cost, so that a resolution that is given up has wasted little. */
const COST_PER_CHUNK = 1000;
const UNLIMITED = Number.POSITIVE_INFINITY;

export function planTwig(task: TwigTask, forced: Strategy, model?: CostModel): TwigPlan {
  if (forced === 'level') return byLevel(task);
  if (forced !== 'auto') return onFbIndex(task, resolve(task, UNLIMITED) as Resolution, forced);
  const quick = resolveQuickly(task);
  if (quick && quick.estimate.cost <= NEGLIGIBLE_COST) return onFbIndex(task, quick);
  const level = byLevel(task);
  const resolution = quick ?? resolve(task, level.cost / COST_PER_CHUNK);
  if (!resolution) return level;
  if (model) return cheapestBy(model, alternatives(task, resolution, level));
  const { cost, rows } = resolution.estimate;
  return cost <= level.cost ? onFbIndex(task, resolution) : { ...level, rows };
}

/** The plans that `planTwig` chooses from. There are none when only the level strategy is affordable. */
export function alternativesFor(task: TwigTask): Alternative[] {
  const level = byLevel(task);
  const resolution = resolveQuickly(task) ?? resolve(task, level.cost / COST_PER_CHUNK);
  return resolution ? alternatives(task, resolution, level) : [];
}

function byLevel({ part, twig, needsIds }: TwigTask): TwigPlan {
  return { strategy: 'level', ...estimateLevelJoin(part, twig, needsIds), run: () => levelJoin(part, twig) };
}

function onFbIndex(
  { part }: TwigTask,
  { path, estimate }: Resolution,
  strategy: FbStrategy = estimate.strategy,
): TwigPlan {
  const cost = estimate.costs[strategy] ?? estimate.cost;
  return { strategy, cost, rows: estimate.rows, run: () => ALGORITHMS[strategy](part, path) };
}

/** On irregular data the 1-index is nearly as large as the document, and even resolving a twig can cost too much. */
function resolveQuickly(task: TwigTask): Resolution | undefined {
  return resolve(task, task.part.chunks.length <= FREE_CHUNKS ? UNLIMITED : FREE_CHUNKS);
}

function resolve({ part, twig, needsIds }: TwigTask, mostChunks: number): Resolution | undefined {
  const path = resolveTwig(part, twig, mostChunks);
  return path && { path, estimate: estimateFbStrategies(part, path, needsIds) };
}

function alternatives(task: TwigTask, resolution: Resolution, level: TwigPlan): Alternative[] {
  const { path, estimate } = resolution;
  const plans = Object.keys(estimate.costs).map((name) => onFbIndex(task, resolution, name as FbStrategy));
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
