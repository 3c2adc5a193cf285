/** Fits a cost model to timed plans, and evaluates it on twigs that were held out of the training. */

import { availableParallelism } from 'node:os';
import { type CostModel, FEATURE_VERSION } from '../query/twig/features.js';
import { planTwig } from '../query/twig/planner.js';
import type { SavedModel } from '../storage/commit/manifest.js';
import { costModelOf, scaled, weightCount } from './cost-model.js';
import { fitNetwork, type Training } from './levenberg-marquardt.js';
import type { TimedTwig } from './measure.js';
import type { Row } from './normal-equations.js';
import type { PlannerReport } from './report.js';
import { seededRandom } from './sample-twigs.js';
import type { TimedPlan } from './time-plans.js';

const HIDDEN_UNITS = 6;
const MAX_WORKERS = 4;
const MIN_TWIGS = 6;
/** One twig in this many is held out. */
const HELD_OUT_EVERY = 3;
/** The model must save at least this fraction of the time. A smaller gain could be noise in the timings. */
const MIN_GAIN = 0.03;
/**
 * Timings are raised to this minimum, about the cost of reading the clock, so that their logarithms are
 * finite.
 */
const MIN_NS = 100;

export interface Calibration {
  readonly report: PlannerReport;
  /** The model is present only if it beat the built-in costs. */
  readonly model: SavedModel | undefined;
}

/** Returns the training rows and settings. Each input is scaled to mean 0 and standard deviation 1. */
export function trainingSet(twigs: readonly TimedTwig[]): {
  rows: Row[];
  training: Training;
  scaling: Pick<SavedModel, 'means' | 'spreads'>;
} {
  const plans = twigs.flat().flatMap((task) => task.plans);
  const meanOf = (value: (plan: TimedPlan) => number): number =>
    plans.reduce((total, plan) => total + value(plan), 0) / plans.length;
  const means = plans[0].features.map((_, i) => meanOf(({ features }) => features[i]));
  const spreads = means.map((mean, i) => Math.sqrt(meanOf(({ features }) => (features[i] - mean) ** 2)));
  const scaling = { means, spreads: spreads.map((spread) => (spread > 1e-6 ? spread : 1)) };
  const rows = plans.map(({ features, ms }) => ({
    input: scaled(features, scaling),
    target: Math.log(Math.max(MIN_NS, ms * 1e6)) - features[0],
  }));
  const shape = { inputs: means.length, hidden: HIDDEN_UNITS };
  const random = seededRandom(1);
  const firstWeights = Float64Array.from({ length: weightCount(shape) }, () => random() - 0.5);
  const workers = Math.min(MAX_WORKERS, availableParallelism());
  return {
    rows,
    scaling,
    training: { shape, firstWeights, workers, mostSteps: 60, goal: 0.00025, decay: 0.05 },
  };
}

/** Returns undefined if there are too few twigs to hold some out. */
export async function calibrate(twigs: readonly TimedTwig[]): Promise<Calibration | undefined> {
  if (twigs.length < MIN_TWIGS) return undefined;
  const heldOut = twigs.filter((_, index) => index % HELD_OUT_EVERY === 0);
  const seen = twigs.filter((_, index) => index % HELD_OUT_EVERY !== 0);
  const { rows, training, scaling } = trainingSet(seen);
  const { weights } = await fitNetwork(rows, training);
  const model = { version: FEATURE_VERSION, hidden: HIDDEN_UNITS, ...scaling, weights: [...weights] };
  const builtInMs = timeOfChoices(heldOut, undefined);
  const calibratedMs = timeOfChoices(heldOut, costModelOf(model));
  const bestMs = heldOut
    .flat()
    .reduce((total, { plans }) => total + Math.min(...plans.map(({ ms }) => ms)), 0);
  const isKept = calibratedMs < builtInMs * (1 - MIN_GAIN);
  return {
    report: { trainedOn: seen.length, heldOut: heldOut.length, builtInMs, calibratedMs, bestMs, isKept },
    model: isKept ? model : undefined,
  };
}

function timeOfChoices(twigs: readonly TimedTwig[], model: CostModel | undefined): number {
  let total = 0;
  for (const { task, plans } of twigs.flat()) {
    const { strategy } = planTwig(task, 'auto', model);
    total += (plans.find((plan) => plan.strategy === strategy) as TimedPlan).ms;
  }
  return total;
}
