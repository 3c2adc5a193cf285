import type { Findings } from '../../report/report.js';
import type { Contender, Settings, Workbench } from '../../workbench.js';

/** Findings on documents that the experiment made for itself say which. */
export interface SourcedFindings extends Findings {
  source: string;
}

/** Runs once on each data set. */
export interface DatasetExperiment {
  readonly name: string;
  readonly title: string;
  /** Gives `undefined` when it does not apply to the data set. */
  run(workbench: Workbench): Promise<Findings | SourcedFindings | undefined>;
}

/** Runs once on each of its own generated data sets, and only when it is asked for by name. */
export interface LargeExperiment {
  readonly name: string;
  readonly title: string;
  readonly datasets: readonly string[];
  run(dataset: string, settings: Settings): Promise<SourcedFindings>;
}

export function versionsOf(peers: readonly Contender[]): Record<string, string> {
  return Object.fromEntries(peers.map(({ name, runner }) => [name, runner.version]));
}
