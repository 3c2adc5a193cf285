import type { Command } from '../command.js';
import type { Answer } from '../datasets/dataset.js';

export interface EngineSettings {
  /** An empty folder of the engine's own. */
  folder: string;
  /** The early runs of a query end once they have taken this long. A single run may not take much longer. */
  timeLimitMs: number;
}

export interface BuildFigures {
  /** Without the start of the process. */
  ms: number;
  peakMemoryBytes?: number;
  /** Absent for an engine that holds the document in memory. */
  storeBytes?: number;
}

/** A run produces every match in document order, and in the mode `text` also reads each one's string-value. */
export type Mode = 'ids' | 'text';

export interface EarlyRuns {
  /** The number of matches in the last run. BaseX does not report it. */
  count?: number;
  runsMs: number[];
}

export type FullAnswer = Required<Answer>;

/**
 * No engine may use a result cache. A method that takes a query rejects with `TimeLimitError` or
 * `ProgramError`, and the runner stays usable.
 */
export interface Runner {
  readonly version: string;
  /** Indexes or loads an uncompressed document. Called once, before the other methods. */
  build(xmlPath: string): Promise<BuildFigures>;
  /** Times each of the next `EARLY_RUNS` runs of the query, or as many as start within the time limit. */
  timeEarlyRuns(xpath: string, mode: Mode): Promise<EarlyRuns>;
  /** Warms the query, and then gives the median time of the runs that fill `timingMs`. */
  timeSteadyState(xpath: string, mode: Mode, timingMs: number): Promise<number>;
  answer(xpath: string): Promise<FullAnswer>;
  /** A new process that prints the number of matches. */
  countCommand(xpath: string): Command;
  /** Ends its process, which the next query starts again. */
  stop(): void;
}

export interface Engine {
  readonly name: string;
  /** Whether its answers may stand in for a missing answer file. */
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

/** A checksum is this many hexadecimal digits of a SHA-256. */
export const CHECKSUM_DIGITS = 16;

/** Rewrites `_:`, which is xmltape's prefix for the default namespace, wherever it is outside a literal. */
export function replaceDefaultPrefix(xpath: string, replacement: string): string {
  return xpath.replace(/("[^"]*"|'[^']*')|(?<![\w.-])_:/g, (_, literal) => literal ?? replacement);
}
