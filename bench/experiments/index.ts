import { build } from './build.js';
import type { Experiment } from './experiment.js';
import { warmQueries } from './warm-queries.js';

export const EXPERIMENTS: readonly Experiment[] = [build, warmQueries];
