import { createHash } from 'node:crypto';
import { type Store, type Strategy, XmlTapeError } from 'xmltape';
import type { MemoryBudget } from '../../budget.js';
import { timeInProcess } from '../in-process.js';

export const FORCED_STRATEGIES: readonly Strategy[] = ['dfs', 'bfs', 'range', 'segsj', 'level'];

const SLOW_MS = 1000;

export interface Measurement {
  count: number;
  /** The median time of one warm run. */
  ms: number;
  /** What answered the query. */
  strategy: string;
  /** A digest of the ids, for comparing strategies. */
  fingerprint: string;
  /** The reads are those of the first run. */
  logicalReads: number;
  physicalReads: number;
  /** Of a run that follows others. */
  warmPhysicalReads: number;
}

export type Attempt = Measurement | 'not applicable' | 'timed out';

export interface Conditions {
  strategy: Strategy;
  budget: MemoryBudget;
  timeLimitMs: number;
}

function measure(store: Store, xpath: string, { strategy, budget, timeLimitMs }: Conditions): Measurement {
  const start = performance.now();
  const first = store.query(xpath, { strategy, timeoutMs: timeLimitMs });
  const ids = first.ids();
  // A slow query is warmed by its first run.
  const warmingMs = performance.now() - start > SLOW_MS ? 0 : budget.warmingMs;
  if (ids.some((id, index) => index > 0 && id <= ids[index - 1])) {
    throw new Error(`xmltape's ids for ${xpath} under ${strategy} are not in document order.`);
  }
  const { logicalReads, physicalReads, strategy: used } = first.stats;
  const fingerprint = createHash('sha256').update(ids).digest('hex').slice(0, 16);

  let latest = first;
  const ms = timeInProcess(
    () => {
      latest = store.query(xpath, { strategy });
      return latest.ids();
    },
    { ...budget, warmingMs },
  );
  const warmPhysicalReads = latest.stats.physicalReads;
  return {
    count: ids.length,
    ms,
    strategy: used,
    fingerprint,
    logicalReads,
    physicalReads,
    warmPhysicalReads,
  };
}

/** Times `ids()`, which gives every match in document order. */
export function attemptQuery(store: Store, xpath: string, conditions: Conditions): Attempt {
  try {
    return measure(store, xpath, conditions);
  } catch (error) {
    if (error instanceof XmlTapeError && error.code === 'STRATEGY_NOT_APPLICABLE') return 'not applicable';
    if (error instanceof XmlTapeError && error.code === 'TIMEOUT') return 'timed out';
    throw error;
  }
}
