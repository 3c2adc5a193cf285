/** Chooses the twigs to learn from, and times them. */

import type { PageBuffer } from '../storage/pages/page-buffer.js';
import type { Part } from '../tapes/part.js';
import type { Step } from '../xpath/ast.js';
import { formatAfterSlash } from '../xpath/format.js';
import { sampleTwig, seededRandom } from './sample-twigs.js';
import { type TimedTask, timePlans } from './time-plans.js';

const MOST_TWIGS = 400;
/** A small 1-index runs out of new twigs. */
const MOST_DRAWS = MOST_TWIGS * 5;
/** The first twigs are timed twice, and the first time only lets the engine compile the strategies. */
const WARMING_TWIGS = 24;
const WARMING_SHARE = 0.15;

export interface Measuring {
  readonly part: Part;
  readonly buffer: PageBuffer;
  /** These come first. The rest are sampled. */
  readonly workload: readonly (readonly Step[])[];
  readonly timeMs: number;
  /** Called between twigs. It may throw. */
  pause(): Promise<void>;
}

/** One twig, timed for its ids and for its count. */
export type TimedTwig = readonly TimedTask[];

function distinctTwigs({ part, workload }: Measuring): (readonly Step[])[] {
  const twigs = new Map(workload.map((twig) => [formatAfterSlash(twig), twig]));
  const random = seededRandom(1);
  for (let draws = 0; draws < MOST_DRAWS && twigs.size < MOST_TWIGS; draws++) {
    const twig = sampleTwig(part, random);
    twigs.set(formatAfterSlash(twig), twig);
  }
  return [...twigs.values()].slice(0, MOST_TWIGS);
}

export async function measureTwigs(measuring: Measuring): Promise<TimedTwig[]> {
  const { part, buffer, timeMs, pause } = measuring;
  const startedAt = performance.now();
  const timeEach = async (twigs: (readonly Step[])[], untilMs: number): Promise<TimedTwig[]> => {
    const timed: TimedTwig[] = [];
    for (const twig of twigs) {
      if (performance.now() - startedAt >= untilMs) break;
      const tasks = [true, false]
        .map((needsIds) => timePlans({ part, twig, needsIds }, buffer))
        .filter(({ plans }) => plans.length > 0);
      if (tasks.length > 0) timed.push(tasks);
      await pause();
    }
    return timed;
  };
  const twigs = distinctTwigs(measuring);
  await timeEach(twigs.slice(0, WARMING_TWIGS), timeMs * WARMING_SHARE);
  return timeEach(twigs, timeMs);
}
