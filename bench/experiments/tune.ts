import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { openStore, type PlannerReport, tuneStore } from 'xmltape';
import { formatNumber, formatRatio } from '../report/format.js';
import type { Findings } from '../report/report.js';
import type { Rows } from '../report/table.js';
import { ratioAtLeast } from '../report/target.js';
import { median } from '../statistics.js';
import type { Workbench } from '../workbench.js';
import type { DatasetExperiment } from './shared/experiment.js';
import { GOALS, isReferenceDocument } from './shared/goals.js';
import { compareTraining, type TrainingFigures } from './training.js';

const OPENINGS = 7;
const JUDGED_QUERY = 'VX3';

interface FirstAnswer {
  ms: number;
  ids: string;
}

/** From before the store is opened until `ids()` returns. */
function firstAnswer(path: string, xpath: string): FirstAnswer {
  let ids: Int32Array | Float64Array = new Int32Array(0);
  const times = Array.from({ length: OPENINGS }, () => {
    const start = performance.now();
    const store = openStore(path);
    ids = store.query(xpath).ids();
    const ms = performance.now() - start;
    store.close();
    return ms;
  });
  return { ms: median(times), ids: ids.join() };
}

function plannerTable(report: PlannerReport): Rows {
  const { heldOut, builtInMs, calibratedMs, bestMs, isKept } = report;
  return [
    ['held-out twigs', 'built-in ms', 'calibrated ms', 'best possible ms', 'model kept'],
    [String(heldOut), ...[builtInMs, calibratedMs, bestMs].map(formatNumber), isKept ? 'yes' : 'no'],
  ];
}

function trainingTable({ rows, goal, attempts }: TrainingFigures): Rows {
  return [
    [`fitting ${rows} rows to an error of ${formatNumber(goal)}`, 'ms', 'steps', 'error', 'reached'],
    ...attempts.map(({ method, ms, steps, meanSquaredError }) => [
      method,
      formatNumber(ms),
      String(steps),
      formatNumber(meanSquaredError),
      meanSquaredError <= goal ? 'yes' : 'no',
    ]),
  ];
}

export const tune: DatasetExperiment = {
  name: 'tune',
  title: 'First answers after tune, the calibrated planner, and its training',
  async run(workbench: Workbench): Promise<Findings> {
    const { queries } = workbench.dataset;
    const { path } = await workbench.store();
    const tuned = mkdtempSync(join(workbench.settings.workFolder, 'tuned-'));
    cpSync(path, tuned, { recursive: true });
    console.error('Tuning a copy of the store');
    const { planner } = await tuneStore(tuned, { workload: queries.map(({ xpath }) => xpath) });
    const firsts = queries.map(({ id, xpath }) => {
      const [before, after] = [firstAnswer(path, xpath), firstAnswer(tuned, xpath)];
      return {
        id,
        untunedMs: before.ms,
        tunedMs: after.ms,
        gain: before.ms / after.ms,
        isSame: before.ids === after.ids,
      };
    });
    rmSync(tuned, { recursive: true });
    console.error('Comparing the ways to train');
    const training = planner && (await compareTraining(path));
    const firstTable = [
      ['first answer on a newly opened store', 'untuned ms', 'tuned ms', 'faster'],
      ...firsts.map(({ id, untunedMs, tunedMs, gain }) => [
        id,
        ...[untunedMs, tunedMs].map(formatNumber),
        formatRatio(gain),
      ]),
    ];
    return {
      tables:
        planner && training ? [firstTable, plannerTable(planner), trainingTable(training)] : [firstTable],
      targets: firsts
        .filter(({ id }) => id === JUDGED_QUERY)
        .map(({ id, gain }) =>
          ratioAtLeast(
            `first answer to ${id} after tune`,
            gain,
            GOALS.tunedFirstAnswer,
            isReferenceDocument(workbench),
          ),
        ),
      data: { firsts, planner, training },
      failures: firsts.filter(({ isSame }) => !isSame).map(({ id }) => `${id}: tune changes the matches.`),
    };
  },
};
