/**
 * Evaluates a fitted cost model. This is the only file of this folder that a query on a tuned store loads.
 */

import type { CostModel } from '../query/twig/features.js';
import type { SavedModel } from '../storage/commit/manifest.js';

/*
 * A network with one sigmoid hidden layer and a linear output. Its weights are one vector:
 *
 *   per hidden unit   a weight for each input, its bias, and its weight in the output
 *   then              the output's bias
 */
export interface Shape {
  readonly inputs: number;
  readonly hidden: number;
}

export function weightCount({ inputs, hidden }: Shape): number {
  return hidden * (inputs + 2) + 1;
}

/**
 * Returns the network's output. `slopes` receives the output's derivative with respect to each weight, which
 * is one row of the Jacobian.
 */
export function outputOf(
  { inputs, hidden }: Shape,
  weights: ArrayLike<number>,
  input: ArrayLike<number>,
  slopes?: Float64Array,
): number {
  const last = hidden * (inputs + 2);
  let output = weights[last];
  for (let unit = 0; unit < last; unit += inputs + 2) {
    let net = weights[unit + inputs];
    for (let i = 0; i < inputs; i++) net += weights[unit + i] * input[i];
    const activation = 1 / (1 + Math.exp(-net));
    const outWeight = weights[unit + inputs + 1];
    output += outWeight * activation;
    if (!slopes) continue;
    const sensitivity = outWeight * activation * (1 - activation);
    for (let i = 0; i < inputs; i++) slopes[unit + i] = sensitivity * input[i];
    slopes[unit + inputs] = sensitivity;
    slopes[unit + inputs + 1] = activation;
  }
  if (slopes) slopes[last] = 1;
  return output;
}

type Scaling = Pick<SavedModel, 'means' | 'spreads'>;

export function scaled(features: readonly number[], { means, spreads }: Scaling): number[] {
  return features.map((feature, index) => (feature - means[index]) / spreads[index]);
}

/**
 * The network predicts only a correction to the built-in cost, so the model still follows the built-in
 * formula's trend on plans unlike its training samples.
 */
export function costModelOf(model: SavedModel): CostModel {
  const shape = { inputs: model.means.length, hidden: model.hidden };
  return { logCost: (features) => features[0] + outputOf(shape, model.weights, scaled(features, model)) };
}
