export interface MemoryBudget {
  warmingMs: number;
  timingMs: number;
}

/** For one engine on one query, where engines are compared. */
export const FULL_BUDGET: MemoryBudget = { warmingMs: 500, timingMs: 1000 };

/** For one strategy on one query, where xmltape is compared with itself. */
export const SHORT_BUDGET: MemoryBudget = { warmingMs: 150, timingMs: 250 };

/**
 * The JVM needs thousands of runs before its optimising compiler has finished. It gets this long on each
 * query twice: in a pass over all the queries, and just before the query is timed.
 */
export const JVM_WARMING_MS = 2000;

/** The number of runs that fills a budget: at least one. */
export function runsToFill(budgetMs: number, msPerRun: number): number {
  return Math.max(1, Math.round(budgetMs / msPerRun));
}
