export interface EngineSettings {
  /** An empty folder of the engine's own. */
  folder: string;
  /** For all of a peer's work on one query, warming included. */
  timeLimitMs: number;
}

export interface BuildFigures {
  ms: number;
  peakMemoryBytes?: number;
  /** Absent for an engine that holds the document in memory. */
  storeBytes?: number;
}

export interface Timing {
  count: number;
  /** The median time of one warm run. */
  ms: number;
  strategy?: string;
}

export interface Runner {
  readonly version: string;
  /** Indexes or loads an uncompressed document. Called once, before `time`. */
  build(xmlPath: string): Promise<BuildFigures>;
  /**
   * Every run parses the query and produces all matches in document order, without a result cache and
   * without serialising them. Rejects with `TimeLimitError` past the limit, and stays usable.
   */
  time(xpath: string): Promise<Timing>;
  close(): void;
}

export interface Engine {
  readonly name: string;
  /** Whether its counts may stand in for a missing answer file. */
  readonly isOracle: boolean;
  /** The command that installs it. */
  readonly install: string;
  /** Gives `undefined` when the engine is not installed. */
  start(settings: EngineSettings): Promise<Runner | undefined>;
}
