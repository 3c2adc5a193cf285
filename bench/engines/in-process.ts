import { Bench } from 'tinybench';
import { TIMING_MS, WARMING_MS } from '../budget.js';

/** The median time of a synchronous function, in milliseconds, once it is warm. */
export function timeInProcess(run: () => unknown): number {
  globalThis.gc?.();
  const bench = new Bench({
    time: TIMING_MS,
    iterations: 3,
    warmupTime: WARMING_MS,
    warmupIterations: 1,
    throws: true,
  });
  const [{ result }] = bench.add('run', run, { async: false }).runSync();
  if (result.state !== 'completed') throw new Error(`The timing ended as "${result.state}".`);
  return result.latency.p50;
}
