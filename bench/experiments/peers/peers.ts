import { EARLY_RUNS } from '../../budget.js';
import type { Dataset } from '../../datasets/dataset.js';
import { generatedDataset } from '../../datasets/generated.js';
import type { Mode } from '../../engines/engine.js';
import type { DotChart } from '../../report/chart.js';
import { formatNumber, formatRatio } from '../../report/format.js';
import type { Findings } from '../../report/report.js';
import type { Rows } from '../../report/table.js';
import { isFullSize } from '../../report/target.js';
import { resized, Workbench } from '../../workbench.js';
import { type DatasetExperiment, type SourcedFindings, versionsOf } from '../shared/experiment.js';
import {
  expectedOf,
  failureOf,
  faultOf,
  type Heat,
  msIn,
  type Outcome,
  PERIODS,
  type Period,
  RUNS_6_TO_15,
  ratioOf,
  STEADY_STATE,
  summarise,
} from './comparison.js';
import { race } from './race.js';
import { setsOf, speedTargets } from './speed-goals.js';

const SMALL_DOCUMENT_BYTES = 3e6;

function outcomesOf({ ours, peers }: Heat): Outcome[] {
  return [ours, ...peers];
}

/** Says what an engine's answer was checked against. */
function formatCheck(outcome: Outcome, heat: Heat): string {
  const expected = expectedOf(heat);
  if (typeof outcome.early === 'string') return outcome.early;
  if (faultOf(outcome, expected)) return 'WRONG';
  if (!outcome.answer) return 'unchecked';
  if (outcome.answer === expected) return 'is the oracle';
  if (expected) return expected.checksum ? 'checksum right' : 'count right';
  const { checksum } = outcome.answer;
  const other = outcomesOf(heat).find((other) => other !== outcome && other.answer?.checksum === checksum);
  return other ? `same as ${other.name}` : 'unchecked';
}

function timesTable(heats: readonly Heat[], periods: readonly Period[]): Rows {
  const rows = heats.flatMap((heat) =>
    outcomesOf(heat).map((outcome) => [
      outcome === heat.ours ? heat.query.id : '',
      outcome.name,
      String(outcome.answer?.count ?? '-'),
      formatCheck(outcome, heat),
      ...periods
        .map((period) => msIn(outcome, period))
        .map((ms) => (ms === undefined ? '-' : formatNumber(ms))),
    ]),
  );
  return [['query', 'engine', 'matches', 'answer', ...periods.map(({ name }) => `${name}, ms`)], ...rows];
}

function ratiosTable(heats: readonly Heat[], periods: readonly Period[], dataset: Dataset): Rows {
  const summaryRows = setsOf(dataset).flatMap((set) => {
    const members = heats.filter(({ query }) => set.has(query));
    const summaries = periods.map((period) => summarise(members, period));
    return [
      [
        `${set.name}: queries`,
        ...summaries.map((summary) => `${summary?.queries ?? 0} of ${members.length}`),
      ],
      [`${set.name}: geometric mean`, ...summaries.map((summary) => formatRatio(summary?.geometricMean))],
      [`${set.name}: median`, ...summaries.map((summary) => formatRatio(summary?.median))],
      [`${set.name}: minimum`, ...summaries.map((summary) => formatRatio(summary?.minimum))],
    ];
  });
  return [
    ['fastest peer / xmltape', ...periods.map(({ name }) => name)],
    ...heats.map((heat) => [heat.query.id, ...periods.map((period) => formatRatio(ratioOf(heat, period)))]),
    ...summaryRows,
  ];
}

function notesOf(heat: Heat): string[] {
  return outcomesOf(heat).flatMap((outcome) => {
    const subject = `${heat.query.id}: ${outcome.name}`;
    const fault = outcome !== heat.ours && faultOf(outcome, expectedOf(heat));
    const runs = typeof outcome.early === 'string' ? EARLY_RUNS : outcome.early.runsMs.length;
    return [
      ...(fault ? [`${subject} ${fault}.`] : []),
      ...(runs < EARLY_RUNS
        ? [`${subject} reached the time limit in run ${runs}, which stands in for later runs.`]
        : []),
    ];
  });
}

function chartOf(name: string, heats: readonly Heat[], mode: Mode, period: Period): DotChart {
  return {
    kind: 'dots',
    name,
    title: `Time of a query (${mode === 'ids' ? 'ids only' : 'text read'}, ${period.name})`,
    rows: heats.map((heat) => ({ label: heat.query.id, note: formatRatio(ratioOf(heat, period)) })),
    noteHeading: 'fastest peer / xmltape',
    series: outcomesOf(heats[0]).map(({ name: engine }, index) => ({
      name: engine,
      values: heats.map((heat) => msIn(outcomesOf(heat)[index], period) ?? null),
    })),
  };
}

async function compareWithPeers(name: string, mode: Mode, workbench: Workbench): Promise<Findings> {
  const { dataset, settings } = workbench;
  const contenders = await workbench.peers();
  const heats = await race(workbench, mode, contenders, settings.steadyMs);
  const hasSteadyState = settings.steadyMs > 0;
  const periods = PERIODS.filter((period) => hasSteadyState || period !== STEADY_STATE);
  return {
    tables: [
      timesTable(heats, periods),
      ...(contenders.length > 0 ? [ratiosTable(heats, periods, dataset)] : []),
    ],
    notes: [...workbench.absences, ...heats.flatMap(notesOf)],
    targets: speedTargets(dataset, mode, heats, isFullSize(workbench.bytes)),
    charts: [chartOf(name, heats, mode, hasSteadyState ? STEADY_STATE : RUNS_6_TO_15)],
    data: { mode, steadyMs: settings.steadyMs, heats },
    failures: heats.filter(failureOf).map((heat) => `${heat.query.id}: xmltape ${failureOf(heat)}.`),
    versions: versionsOf(contenders),
  };
}

export const peers: DatasetExperiment = {
  name: 'peers',
  title: 'Queries against the peers, ids only',
  run: (workbench) => compareWithPeers('peers', 'ids', workbench),
};

export const peersWithText: DatasetExperiment = {
  name: 'text',
  title: "Queries against the peers, with each match's text read",
  run: (workbench) => compareWithPeers('text', 'text', workbench),
};

/** The same comparison on a generated document that is small enough for fontoxpath. */
export const small: DatasetExperiment = {
  name: 'small',
  title: 'Queries on a small document, ids only',
  async run({ dataset, settings }: Workbench): Promise<SourcedFindings | undefined> {
    if (!dataset.shape) return undefined;
    const generated = generatedDataset(dataset.shape, dataset.queries);
    return Workbench.use(generated, resized(settings, SMALL_DOCUMENT_BYTES), async (workbench) => ({
      ...(await compareWithPeers('small', 'ids', workbench)),
      targets: [],
      source: workbench.source,
    }));
  },
};
