export interface MemoryBudget {
  warmingMs: number;
  timingMs: number;
}

/** For one engine on one SPARQL query, where engines are compared. */
export const FULL_BUDGET: MemoryBudget = { warmingMs: 500, timingMs: 1000 };

/** For one strategy on one query, where xmltape is compared with itself. */
export const SHORT_BUDGET: MemoryBudget = { warmingMs: 150, timingMs: 250 };

/** Where XML engines are compared, this many runs of each query are timed one by one before any warming. */
export const EARLY_RUNS = 15;

/**
 * The JVM needs thousands of runs before its optimising compiler has finished. It is warmed on a query for this
 * many times as long as the steady state is timed.
 */
export const JVM_WARMING_FACTOR = 4;

/** The number of runs that fills a budget: at least one. */
export function runsToFill(budgetMs: number, msPerRun: number): number {
  return Math.max(1, Math.round(budgetMs / msPerRun));
}
