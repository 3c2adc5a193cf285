import type { Document, Query } from '../datasets/dataset.js';
import type { BuildFigures, Runner } from '../engines/engine.js';

/** An engine that has built the document and is ready for queries. */
export interface Contender {
  name: string;
  isOracle: boolean;
  runner: Runner;
  build: BuildFigures;
}

export interface Setup {
  document: Document;
  queries: readonly Query[];
  ours: Contender;
  peers: readonly Contender[];
}

export interface Findings {
  text: string;
  /** Goes into the JSON report under the experiment's name. */
  data: unknown;
  /** Any of these fails the run. */
  failures: string[];
}

export interface Experiment {
  readonly name: string;
  run(setup: Setup): Promise<Findings>;
}
