import { outputOf, type Shape } from './cost-model.js';

export interface Row {
  readonly input: readonly number[];
  readonly target: number;
}

/**
 * Sums over the training rows. Below, `e` is the targets minus the outputs, and `J` is the outputs' Jacobian.
 */
export interface Sums {
  squaredError: number;
  /** Jᵀe */
  readonly gradient: Float64Array;
  /** The matrix JᵀJ, row by row. It is empty unless `withCurvature` was set. */
  readonly curvature: Float64Array;
}

export function sumOver(
  rows: readonly Row[],
  shape: Shape,
  weights: Float64Array,
  withCurvature: boolean,
): Sums {
  const size = weights.length;
  const slopes = new Float64Array(size);
  const gradient = new Float64Array(size);
  const curvature = new Float64Array(withCurvature ? size * size : 0);
  let squaredError = 0;
  for (const { input, target } of rows) {
    const error = target - outputOf(shape, weights, input, slopes);
    squaredError += error * error;
    for (let i = 0; i < size; i++) gradient[i] += slopes[i] * error;
    if (withCurvature) addOuterProduct(curvature, slopes);
  }
  for (let i = 0; i < size && withCurvature; i++) {
    for (let j = 0; j < i; j++) curvature[j * size + i] = curvature[i * size + j];
  }
  return { squaredError, gradient, curvature };
}

/** Adds the vector's outer product with itself to the lower triangle of `matrix`. */
function addOuterProduct(matrix: Float64Array, vector: Float64Array): void {
  for (let i = 0; i < vector.length; i++) {
    const factor = vector[i];
    for (let j = 0, at = i * vector.length; j <= i; j++) matrix[at++] += factor * vector[j];
  }
}

/** Adds `more` to `total`, and returns it. */
export function addSums(total: Sums, more: Sums): Sums {
  total.squaredError += more.squaredError;
  for (let i = 0; i < total.gradient.length; i++) total.gradient[i] += more.gradient[i];
  for (let i = 0; i < total.curvature.length; i++) total.curvature[i] += more.curvature[i];
  return total;
}
