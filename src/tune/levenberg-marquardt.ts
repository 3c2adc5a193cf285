/**
 * Trains the network by batch Levenberg-Marquardt, with a group of threads summing each batch (the LM-HLP
 * method).
 */

import { CholeskyDecomposition, Matrix } from 'ml-matrix';
import type { Shape } from './cost-model.js';
import type { Row, Sums } from './normal-equations.js';
import { WorkerGroup } from './worker-group.js';

/** The initial damping and the factor by which it changes, which LM-HLP calls μ and φ. */
const FIRST_DAMPING = 0.1;
const DAMPING_FACTOR = 3;
const LARGEST_DAMPING = 1e10;

export interface Training {
  readonly shape: Shape;
  readonly firstWeights: Float64Array;
  readonly workers: number;
  readonly mostSteps: number;
  /** Training stops when the mean squared error falls to this value. */
  readonly goal: number;
  /**
   * The weight decay. The sum of the squared weights times this factor is added to the error, which keeps the
   * network from fitting noise.
   */
  readonly decay: number;
}

export interface Fit {
  readonly weights: Float64Array;
  readonly meanSquaredError: number;
  readonly steps: number;
}

export async function fitNetwork(rows: readonly Row[], training: Training): Promise<Fit> {
  const group = new WorkerGroup(rows, training.shape, training.workers);
  try {
    return await descend(group, rows.length, training);
  } finally {
    await group.close();
  }
}

async function descend(group: WorkerGroup, rowCount: number, training: Training): Promise<Fit> {
  const { mostSteps, goal, decay } = training;
  const loss = (sums: Sums, at: Float64Array): number =>
    at.reduce((total, weight) => total + decay * weight * weight, sums.squaredError);
  let weights = training.firstWeights;
  let sums = await group.sums({ weights, withCurvature: true });
  let steps = 0;
  for (let damping = FIRST_DAMPING; damping < LARGEST_DAMPING; ) {
    if (steps === mostSteps || sums.squaredError <= goal * rowCount) break;
    const trial = stepFrom(weights, sums, damping, decay);
    if (
      trial &&
      loss(await group.sums({ weights: trial, withCurvature: false }), trial) < loss(sums, weights)
    ) {
      weights = trial;
      sums = await group.sums({ weights, withCurvature: true });
      damping /= DAMPING_FACTOR;
      steps++;
    } else {
      damping *= DAMPING_FACTOR;
    }
  }
  return { weights, meanSquaredError: sums.squaredError / rowCount, steps };
}

/**
 * Solves (JᵀJ + μI)Δw = Jᵀe, with weight decay, and returns the new weights. Returns undefined if the matrix
 * is not positive definite, which rounding can cause when μ is tiny.
 */
function stepFrom(
  weights: Float64Array,
  sums: Sums,
  damping: number,
  decay: number,
): Float64Array | undefined {
  const size = weights.length;
  const system = Matrix.from1DArray(size, size, sums.curvature).add(Matrix.eye(size, size, damping + decay));
  const factors = new CholeskyDecomposition(system);
  if (!factors.isPositiveDefinite()) return undefined;
  const change = factors.solve(
    Matrix.columnVector(sums.gradient.map((slope, i) => slope - decay * weights[i])),
  );
  return weights.map((weight, i) => weight + change.get(i, 0));
}
