import { isStructural } from '../datasets/dataset.js';
import type { Attempt } from '../engines/xmltape/query.js';
import { formatNumber, formatPercent } from '../report/format.js';
import type { Findings } from '../report/report.js';
import type { Workbench } from '../workbench.js';
import type { DatasetExperiment } from './shared/experiment.js';
import { disagreements, isMeasured, runTrial, STRATEGIES, seriesOf, type Trial } from './shared/trial.js';

/** The paper's buffer of 1 MB. */
const BUFFER_PAGES = 256;

const HEADER = [
  'query',
  'class',
  'strategy',
  'matches',
  'ms',
  'logical',
  'physical',
  'hit ratio',
  'warm physical',
];

function figuresOf(attempt: Attempt): string[] {
  if (!isMeasured(attempt)) return ['-', attempt, '-', '-', '-', '-'];
  const { count, ms, logicalReads, physicalReads, warmPhysicalReads } = attempt;
  const hitRatio = formatPercent(1 - physicalReads / logicalReads);
  return [count, formatNumber(ms), logicalReads, physicalReads, hitRatio, warmPhysicalReads].map(String);
}

function rowsOf({ id, kind, attempts }: Trial): string[][] {
  return attempts.flatMap((attempt, index) =>
    attempt === 'not applicable' ? [] : [[id, kind, STRATEGIES[index], ...figuresOf(attempt)]],
  );
}

export const strategies: DatasetExperiment = {
  name: 'strategies',
  title: `Strategies, with a buffer of ${BUFFER_PAGES} pages`,
  async run(workbench: Workbench): Promise<Findings | undefined> {
    const queries = workbench.dataset.queries.filter(isStructural);
    if (queries.length === 0) return undefined;
    const built = await workbench.store();
    const trials = queries.map((query) =>
      runTrial(built, query, workbench.settings.timeLimitMs, BUFFER_PAGES),
    );
    return {
      tables: [[HEADER, ...trials.flatMap(rowsOf)]],
      notes: [
        'Reads and hit ratio are of one run from an empty buffer. Times and the last column are of later runs.',
      ],
      charts: [
        {
          kind: 'dots',
          name: 'strategies',
          title: this.title,
          rows: trials.map(({ id, kind }) => ({ label: id, note: kind })),
          noteHeading: 'class',
          series: seriesOf(trials, 'ms'),
        },
      ],
      data: { strategies: STRATEGIES, trials },
      failures: disagreements(trials),
    };
  },
};
