/** Describes a plan as a vector of numbers, which is the input of the cost model that `tune` fits. */

import type { FbEstimate } from './fb-cost.js';
import type { ResolvedPath } from './resolve.js';
import type { TwigStrategy } from './strategy.js';

/** Raise this version when a feature or a cost formula changes, so that older models are ignored. */
export const FEATURE_VERSION = 1;

export interface CostModel {
  /** Predicts the natural logarithm of a plan's running time in nanoseconds. */
  logCost(features: readonly number[]): number;
}

export interface TwigFacts {
  readonly path: ResolvedPath;
  readonly estimate: FbEstimate;
  readonly levelCost: number;
  readonly needsIds: boolean;
}

/** Returns a plan's features. The first one is the logarithm of the built-in cost estimate. */
export function planFeatures(
  { strategy, cost }: { strategy: TwigStrategy; cost: number },
  { path, estimate, levelCost, needsIds }: TwigFacts,
): number[] {
  const sizes = [
    cost,
    estimate.rows,
    estimate.cost,
    levelCost,
    estimate.tests,
    path[path.length - 1].chunks.length,
  ];
  return [
    ...sizes.map(Math.log1p),
    path.filter((step) => step.deep).length,
    path.reduce((total, step) => total + step.conditions.length, 0),
    Number(needsIds),
    Number(strategy === 'segsj'),
    Number(strategy === 'bfs'),
    Number(strategy === 'dfs'),
    Number(strategy === 'level'),
  ];
}
