/** Chooses the twigs to learn from, and times them. */

import type { PageBuffer } from '../storage/pages/page-buffer.js';
import type { Part } from '../tapes/part.js';
import type { Step } from '../xpath/ast.js';
import { formatAfterSlash } from '../xpath/format.js';
import { sampleTwig, seededRandom } from './sample-twigs.js';
import { type TimedTask, timePlans } from './time-plans.js';

const MAX_TWIGS = 400;
/** Sampling stops after this many draws, because a small 1-index has few distinct twigs. */
const MAX_DRAWS = MAX_TWIGS * 5;
/** This many twigs are run once beforehand, so that the JavaScript engine compiles the strategies. */
const WARM_UP_TWIGS = 24;
const WARM_UP_SHARE = 0.15;

export interface Measuring {
  readonly part: Part;
  readonly buffer: PageBuffer;
  /** The user's twigs, which are timed before the randomly sampled ones. */
  readonly workload: readonly (readonly Step[])[];
  readonly timeMs: number;
  /** This is called between twigs, and may throw to stop the measuring. */
  pause(): Promise<void>;
}

/** The timings of one twig, both for finding its ids and for counting them. */
export type TimedTwig = readonly TimedTask[];

function distinctTwigs({ part, workload }: Measuring): (readonly Step[])[] {
  const twigs = new Map(workload.map((twig) => [formatAfterSlash(twig), twig]));
  const random = seededRandom(1);
  for (let draws = 0; draws < MAX_DRAWS && twigs.size < MAX_TWIGS; draws++) {
    const twig = sampleTwig(part, random);
    twigs.set(formatAfterSlash(twig), twig);
  }
  return [...twigs.values()].slice(0, MAX_TWIGS);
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
  await timeEach(twigs.slice(0, WARM_UP_TWIGS), timeMs * WARM_UP_SHARE);
  return timeEach(twigs, timeMs);
}
