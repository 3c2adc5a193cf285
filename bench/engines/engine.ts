import type { Command } from '../command.js';

export interface EngineSettings {
  /** An empty folder of the engine's own. */
  folder: string;
  /** For one request to a peer: a query with its warming, or one batch of BaseX's runs. */
  timeLimitMs: number;
}

export interface BuildFigures {
  /** Without the start of the process. */
  ms: number;
  peakMemoryBytes?: number;
  /** Absent for an engine that holds the document in memory. */
  storeBytes?: number;
}

export interface Timing {
  count: number;
  /** The median time of one warm run. */
  ms: number;
}

export interface Runner {
  readonly version: string;
  /** Indexes or loads an uncompressed document. Called once, before the other methods. */
  build(xmlPath: string): Promise<BuildFigures>;
  /** Announces the queries that `time` will be given. */
  expect?(xpaths: readonly string[]): void;
  /**
   * Every run parses the query and produces all matches in document order, without a result cache and
   * without serialising them. Rejects with `TimeLimitError` or `ProgramError`, and stays usable.
   */
  time(xpath: string): Promise<Timing>;
  /** A new process that prints the number of matches. */
  countCommand(xpath: string): Command;
  /** Ends its process, which `time` starts again when it is needed. */
  stop(): void;
}

export interface Engine {
  readonly name: string;
  /** Whether its counts may stand in for a missing answer file. */
  readonly isOracle: boolean;
  /** It is not given a larger document. */
  readonly largestBytes?: number;
  /** The command that installs it. */
  readonly install: string;
  /** Gives `undefined` when the engine is not installed. */
  start(settings: EngineSettings): Promise<Runner | undefined>;
}

/** Building may take this many times the limit on a query. */
export const BUILD_LIMIT_FACTOR = 20;
