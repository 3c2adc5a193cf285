/** All that a query on a tuned store loads from this folder. */

import type { CostModel } from '../query/twig/features.js';
import type { SavedModel } from '../storage/commit/manifest.js';
import { outputOf } from './network.js';

type Scaling = Pick<SavedModel, 'means' | 'spreads'>;

export function scaled(features: readonly number[], { means, spreads }: Scaling): number[] {
  return features.map((feature, index) => (feature - means[index]) / spreads[index]);
}

/** The network gives the error of the built-in cost, so far from its samples it still follows the formula's trend. */
export function costModelOf(model: SavedModel): CostModel {
  const shape = { inputs: model.means.length, hidden: model.hidden };
  return { logCost: (features) => features[0] + outputOf(shape, model.weights, scaled(features, model)) };
}
