/** Levenberg-Marquardt against plain gradient descent, on the rows that `tune` would fit. */

import { Catalog } from '#internal/store/catalog.js';
import { trainingSet } from '#internal/tune/calibrate.js';
import { fitNetwork, type Training } from '#internal/tune/levenberg-marquardt.js';
import { measureTwigs } from '#internal/tune/measure.js';
import { type Row, sumOver } from '#internal/tune/normal-equations.js';

const TIMING_MS = 10_000;
const DESCENT_LIMIT_MS = 5000;
/** Descent gets the best of these. The paper's is 0.1. */
const LEARNING_RATES = [0.03, 0.1, 0.3, 1];
/** The error to reach, over the least that training finds. */
const GOAL_FACTOR = 1.25;

export interface Attempt {
  method: string;
  ms: number;
  steps: number;
  meanSquaredError: number;
}

export interface TrainingFigures {
  rows: number;
  goal: number;
  attempts: Attempt[];
}

function descend(rows: readonly Row[], { shape, firstWeights, goal }: Training, rate: number): Attempt {
  const weights = firstWeights.slice();
  const start = performance.now();
  for (let steps = 0; ; steps++) {
    const { squaredError, gradient } = sumOver(rows, shape, weights, false);
    const [ms, meanSquaredError] = [performance.now() - start, squaredError / rows.length];
    if (!(meanSquaredError > goal && ms < DESCENT_LIMIT_MS))
      return { method: `gradient descent, rate ${rate}`, ms, steps, meanSquaredError };
    for (let i = 0; i < weights.length; i++) weights[i] += (rate * gradient[i]) / rows.length;
  }
}

export async function compareTraining(path: string): Promise<TrainingFigures> {
  const catalog = Catalog.open(path, { cache: false });
  const { part } = catalog.parts[0].tree;
  const pause = async (): Promise<void> => {};
  const twigs = await measureTwigs({ part, buffer: catalog.buffer, workload: [], timeMs: TIMING_MS, pause });
  catalog.close();
  const { rows, training } = trainingSet(twigs);
  const goal = (await fitNetwork(rows, training)).meanSquaredError * GOAL_FACTOR;
  const attempts: Attempt[] = [];
  for (const workers of [1, 2]) {
    const start = performance.now();
    const { steps, meanSquaredError } = await fitNetwork(rows, { ...training, goal, workers });
    const method = `Levenberg-Marquardt, ${workers} worker${workers > 1 ? 's' : ''}`;
    attempts.push({ method, ms: performance.now() - start, steps, meanSquaredError });
  }
  const rank = ({ meanSquaredError, ms }: Attempt): number =>
    meanSquaredError <= goal ? ms : DESCENT_LIMIT_MS * (2 + (meanSquaredError || Number.MAX_VALUE));
  const descents = LEARNING_RATES.map((rate) => descend(rows, { ...training, goal }, rate));
  attempts.push(descents.reduce((best, attempt) => (rank(attempt) < rank(best) ? attempt : best)));
  return { rows: rows.length, goal, attempts };
}
