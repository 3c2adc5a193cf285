/** Times every plan that the planner could choose for some twigs. */

import { QueryRun } from '../query/run.js';
import { type Alternative, alternativesFor, type TwigTask } from '../query/twig/planner.js';
import type { TwigStrategy } from '../query/twig/strategy.js';
import type { PageBuffer } from '../storage/pages/page-buffer.js';
import { XmlTapeError } from '../support/errors.js';

/** A plan is stopped once it has taken this many times as long as the fastest plan so far. */
const TIMEOUT_FACTOR = 5;
const SHORTEST_LIMIT_MS = 25;
const LONGEST_LIMIT_MS = 10_000;
const MAX_RUNS = 5;
/**
 * A plan runs at least twice, because the first run fills the buffer. After that, it is repeated only until
 * its runs total this many milliseconds.
 */
const ENOUGH_MS = 6;

export interface TimedPlan {
  readonly strategy: TwigStrategy;
  readonly features: readonly number[];
  readonly ms: number;
}

export interface TimedTask {
  readonly task: TwigTask;
  readonly plans: readonly TimedPlan[];
}

export function timePlans(task: TwigTask, buffer: PageBuffer): TimedTask {
  let fastest = LONGEST_LIMIT_MS / TIMEOUT_FACTOR;
  const plans = alternativesFor(task)
    .sort((a, b) => a.cost - b.cost)
    .map((plan): TimedPlan => {
      const ms = timePlan(plan, task.needsIds, buffer, Math.max(SHORTEST_LIMIT_MS, fastest * TIMEOUT_FACTOR));
      fastest = Math.min(fastest, ms);
      return { strategy: plan.strategy, features: plan.features, ms };
    });
  return { task, plans };
}

/** Returns the shortest time of several runs, because noise can only add time. */
function timePlan(plan: Alternative, needsIds: boolean, buffer: PageBuffer, limitMs: number): number {
  const work = (): unknown => (needsIds ? plan.run().ids() : plan.run().count);
  let least = limitMs;
  for (let runs = 0, spent = 0; runs < MAX_RUNS && (runs < 2 || spent < ENOUGH_MS); runs++) {
    const startedAt = performance.now();
    try {
      new QueryRun(buffer, plan.strategy, limitMs).evaluate(work);
    } catch (error) {
      if (error instanceof XmlTapeError && error.code === 'TIMEOUT') break;
      throw error;
    }
    const ms = performance.now() - startedAt;
    least = Math.min(least, ms);
    spent += ms;
  }
  return least;
}
