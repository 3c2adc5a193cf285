import { Bench } from 'tinybench';
import type { MemoryBudget } from '../budget.js';

/** The median time of a synchronous function, in milliseconds, once it is warm. */
export function timeInProcess(run: () => unknown, { warmingMs, timingMs }: MemoryBudget): number {
  globalThis.gc?.();
  const bench = new Bench({
    time: timingMs,
    iterations: 1,
    warmup: warmingMs > 0,
    warmupTime: warmingMs,
    warmupIterations: 1,
    throws: true,
  });
  const [{ result }] = bench.add('run', run, { async: false }).runSync();
  if (result.state !== 'completed') throw new Error(`The timing ended as "${result.state}".`);
  return result.latency.p50;
}
