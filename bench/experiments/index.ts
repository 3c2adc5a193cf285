import { lubm } from '../rdf/lubm.js';
import { temporal } from '../rdf/temporal.js';
import { xquery, xqueryJoins } from '../xquery/experiments.js';
import { billions } from './billions.js';
import { build } from './build.js';
import { cold } from './cold.js';
import { collections } from './collections/collections.js';
import { multi } from './collections/multi.js';
import { tableExport } from './export.js';
import { exportMemory } from './export-memory.js';
import { huge } from './huge.js';
import { indexing } from './indexing.js';
import { packed } from './packed.js';
import { peers, peersWithText, small } from './peers/peers.js';
import { planner } from './planner.js';
import { queryIndex } from './query-index.js';
import { scale } from './scale.js';
import type { DatasetExperiment, LargeExperiment } from './shared/experiment.js';
import { strategies } from './strategies.js';
import { bufferSize, documentSize, pageSize } from './sweeps.js';
import { tapes } from './tapes.js';
import { contains } from './text/contains.js';
import { search } from './text/search.js';
import { textIndex } from './text/text-index.js';
import { threads } from './threads.js';
import { tune } from './tune.js';

export const DATASET_EXPERIMENTS: readonly DatasetExperiment[] = [
  build,
  peers,
  peersWithText,
  cold,
  tableExport,
  search,
  textIndex,
  tapes,
  planner,
  queryIndex,
  tune,
  strategies,
  bufferSize,
  pageSize,
  documentSize,
  small,
];

/** These also run on each data set, but only when they are asked for by name. */
export const SLOW_DATASET_EXPERIMENTS: readonly DatasetExperiment[] = [contains, indexing, scale, xquery];

export const LARGE_EXPERIMENTS: readonly LargeExperiment[] = [
  huge,
  billions,
  collections,
  multi,
  threads,
  packed,
  exportMemory,
  xqueryJoins,
  lubm,
  temporal,
];
