import type { Strategy } from 'xmltape';
import { SHORT_BUDGET } from '../../budget.js';
import type { Query } from '../../datasets/dataset.js';
import {
  type Attempt,
  attemptQuery,
  FORCED_STRATEGIES,
  type Measurement,
} from '../../engines/xmltape/query.js';
import { type BuiltStore, withStore } from '../../engines/xmltape/store.js';
import type { Series } from '../../report/chart.js';

export const STRATEGIES: readonly Strategy[] = ['auto', ...FORCED_STRATEGIES];

/** One query under every strategy. */
export interface Trial {
  id: string;
  kind: string;
  /** In the order of `STRATEGIES`. */
  attempts: Attempt[];
}

/** Each strategy starts with an empty buffer, of the default size unless one is given. */
export function runTrial(
  built: BuiltStore,
  { id, kind, xpath }: Query,
  timeLimitMs: number,
  bufferPages?: number,
): Trial {
  console.error(`Timing ${id} under each strategy`);
  const attempts = STRATEGIES.map((strategy) =>
    withStore(built, (store) => attemptQuery(store, xpath, { strategy, budget: SHORT_BUDGET, timeLimitMs }), {
      bufferPages,
    }),
  );
  return { id, kind, attempts };
}

export function isMeasured(attempt: Attempt): attempt is Measurement {
  return typeof attempt !== 'string';
}

export function disagreements(trials: readonly Trial[]): string[] {
  return trials
    .filter(
      ({ attempts }) => new Set(attempts.filter(isMeasured).map(({ fingerprint }) => fingerprint)).size > 1,
    )
    .map(({ id }) => `${id}: the strategies give different matches.`);
}

/** A series for each strategy, with a value for each trial. */
export function seriesOf(trials: readonly Trial[], figure: 'ms' | 'physicalReads'): Series[] {
  return STRATEGIES.map((name, index) => ({
    name,
    values: trials.map(({ attempts: { [index]: attempt } }) =>
      isMeasured(attempt) ? attempt[figure] : null,
    ),
  }));
}
