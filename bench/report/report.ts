import type { Hardware } from '../hardware.js';
import type { Chart } from './chart.js';
import type { Rows } from './table.js';
import type { Target } from './target.js';

export interface Findings {
  tables: Rows[];
  notes?: string[];
  targets?: Target[];
  charts?: Chart[];
  /** The figures, unrounded. */
  data: unknown;
  /** Wrong answers. Any of these fails the run. */
  failures?: string[];
  /** Of the peers that took part. */
  versions?: Record<string, string>;
}

/** One experiment on one data set. It is complete in itself, so entries of several invocations can be joined. */
export interface Entry extends Findings {
  experiment: string;
  title: string;
  dataset: string;
  /** Whether the document was real or generated, and its size. */
  source: string;
  date: string;
  hardware: Hardware;
  timeLimitMs: number;
}

export interface Report {
  entries: Entry[];
}

/** A repeated experiment takes the place of the earlier one. */
export function withEntry({ entries }: Report, entry: Entry): Report {
  const index = entries.findIndex(
    ({ experiment, dataset }) => experiment === entry.experiment && dataset === entry.dataset,
  );
  return { entries: index < 0 ? [...entries, entry] : entries.with(index, entry) };
}
