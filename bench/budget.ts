/** How long every engine is timed on one query, after warming. */
export const TIMING_MS = 1000;

/** Warming on one query for native code and V8. */
export const WARMING_MS = 500;

/** The JVM needs thousands of runs before its optimising compiler has finished. */
export const JVM_WARMING_MS = 3000;

/** The number of runs that fills a budget: at least one. */
export function runsToFill(budgetMs: number, msPerRun: number): number {
  return Math.max(1, Math.round(budgetMs / msPerRun));
}
