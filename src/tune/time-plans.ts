/** Times every plan that the planner could choose for some twigs. */

import { QueryRun } from '../query/run.js';
import { type Alternative, alternativesFor, type TwigTask } from '../query/twig/planner.js';
import type { TwigStrategy } from '../query/twig/strategy.js';
import type { PageBuffer } from '../storage/pages/page-buffer.js';
import { XmlTapeError } from '../support/errors.js';

/** A plan is stopped at this many times the fastest so far. To know that it is that bad is enough. */
const HOPELESS_FACTOR = 5;
const SHORTEST_LIMIT_MS = 25;
const LONGEST_LIMIT_MS = 10_000;
const MOST_RUNS = 5;
/** After two runs, of which the first fills the buffer, a plan that has taken this long is not run again. */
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
  let fastest = LONGEST_LIMIT_MS / HOPELESS_FACTOR;
  const plans = alternativesFor(task)
    .sort((a, b) => a.cost - b.cost)
    .map((plan): TimedPlan => {
      const ms = timePlan(
        plan,
        task.needsIds,
        buffer,
        Math.max(SHORTEST_LIMIT_MS, fastest * HOPELESS_FACTOR),
      );
      fastest = Math.min(fastest, ms);
      return { strategy: plan.strategy, features: plan.features, ms };
    });
  return { task, plans };
}

/** The least time of several runs, since noise only ever adds. */
function timePlan(plan: Alternative, needsIds: boolean, buffer: PageBuffer, limitMs: number): number {
  const work = (): unknown => (needsIds ? plan.run().ids() : plan.run().count);
  let least = limitMs;
  for (let runs = 0, spent = 0; runs < MOST_RUNS && (runs < 2 || spent < ENOUGH_MS); runs++) {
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
