import { formatNumber, formatRatio } from '../report/format.js';
import type { Findings } from '../report/report.js';
import { isFullSize, ratioAtMost } from '../report/target.js';
import { geometricMean } from '../statistics.js';
import type { Workbench } from '../workbench.js';
import type { DatasetExperiment } from './shared/experiment.js';
import { GOALS } from './shared/goals.js';
import { disagreements, isMeasured, runTrial, STRATEGIES, type Trial } from './shared/trial.js';

const WARMING_LIMIT_MS = 500;

/** The planner's time over the best forced strategy's. Absent when no forced strategy answered. */
export function regretOf({ attempts: [auto, ...forced] }: Trial): number | undefined {
  const times = forced.filter(isMeasured).map(({ ms }) => ms);
  if (times.length === 0) return undefined;
  return isMeasured(auto) ? auto.ms / Math.min(...times) : Number.POSITIVE_INFINITY;
}

function rowOf(trial: Trial): string[] {
  const [auto] = trial.attempts;
  const times = trial.attempts.map((attempt) => {
    if (isMeasured(attempt)) return formatNumber(attempt.ms);
    return attempt === 'not applicable' ? '-' : attempt;
  });
  return [trial.id, isMeasured(auto) ? auto.strategy : '-', ...times, formatRatio(regretOf(trial))];
}

export const planner: DatasetExperiment = {
  name: 'planner',
  title: "The planner's choice, with the default buffer",
  async run(workbench: Workbench): Promise<Findings | undefined> {
    const { dataset, settings, bytes } = workbench;
    const built = await workbench.store();
    // `auto` runs first, and without this pass it alone would pay for compiling the code that they share.
    for (const query of dataset.queries) runTrial(built, query, WARMING_LIMIT_MS);
    const trials = dataset.queries
      .map((query) => runTrial(built, query, settings.timeLimitMs))
      .filter((trial) => regretOf(trial) !== undefined);
    if (trials.length === 0) return undefined;
    const mean = geometricMean(trials.flatMap((trial) => regretOf(trial) ?? []));
    const measure = 'planner against the best forced strategy, geometric mean';
    return {
      tables: [
        [['query', 'choice', ...STRATEGIES.map((name) => `${name} ms`), 'auto/best'], ...trials.map(rowOf)],
      ],
      targets: [
        ratioAtMost(
          measure,
          mean,
          GOALS.plannerOverBest,
          isFullSize(bytes) && !dataset.omittedQueries?.length,
        ),
      ],
      data: { strategies: STRATEGIES, trials, geometricMean: mean },
      failures: disagreements(trials),
    };
  },
};
