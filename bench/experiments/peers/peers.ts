import { isStructural } from '../../datasets/dataset.js';
import { generatedDataset } from '../../datasets/generated.js';
import type { DotChart } from '../../report/chart.js';
import { formatNumber, formatRatio } from '../../report/format.js';
import type { Findings } from '../../report/report.js';
import { isFullSize, ratioAtLeast, type Target } from '../../report/target.js';
import { resized, Workbench } from '../../workbench.js';
import { type DatasetExperiment, type SourcedFindings, versionsOf } from '../shared/experiment.js';
import { type QuerySet, SPEED_GOALS } from '../shared/goals.js';
import { type Outcome, type Summary, summarise } from './comparison.js';
import { type Heat, race } from './race.js';

const SMALL_DOCUMENT_BYTES = 3e6;

interface SetSummary extends Partial<Summary> {
  set: QuerySet;
  size: number;
}

function outcomesOf({ ours, peers }: Heat): Outcome[] {
  return [ours, ...peers.map(({ outcome }) => outcome)];
}

function formatOutcome(outcome: Outcome, { expected, ours }: Heat): string {
  if (typeof outcome === 'string') return outcome;
  const time = formatNumber(outcome.ms);
  return outcome.count === (expected ?? ours.count) ? time : `(found ${outcome.count}) ${time}`;
}

function formatMatches({ expected, ours, peers }: Heat): string {
  if (expected !== undefined) return String(expected);
  const isShared = peers.some(({ outcome }) => typeof outcome !== 'string' && outcome.count === ours.count);
  return `(${isShared ? 'no oracle' : 'unchecked'}) ${ours.count}`;
}

function formatHeat(heat: Heat): string[] {
  const times = outcomesOf(heat).map((outcome) => formatOutcome(outcome, heat));
  return [heat.id, formatMatches(heat), heat.ours.strategy, ...times, formatRatio(heat.ratio)];
}

function summariseSets(heats: readonly Heat[]): SetSummary[] {
  const sets: [QuerySet, readonly Heat[]][] = [
    ['structural', heats.filter(isStructural)],
    ['value and navigation', heats.filter(({ kind }) => kind === 'value' || kind === 'navigation')],
    ['all', heats],
  ];
  return sets
    .filter(([, members]) => members.length > 0)
    .map(([set, members]) => ({ set, size: members.length, ...summarise(members) }));
}

function targetsOf({ set, geometricMean, minimum }: SetSummary, shape: string, isJudged: boolean): Target[] {
  const goal = SPEED_GOALS[shape]?.[set];
  if (!goal) return [];
  const measure = `${set} queries against the fastest peer`;
  const mean = ratioAtLeast(`${measure}, geometric mean`, geometricMean, goal.geometricMean, isJudged);
  return goal.minimum ? [mean, ratioAtLeast(`${measure}, minimum`, minimum, goal.minimum, isJudged)] : [mean];
}

function failuresOf(heats: readonly Heat[], { dataset }: Workbench): string[] {
  return dataset.queries.flatMap(({ id }) => {
    const heat = heats.find((candidate) => candidate.id === id);
    if (!heat) return `${id}: xmltape passed the time limit.`;
    if (heat.checksum === 'wrong') return `${id}: the text of xmltape's matches has the wrong checksum.`;
    return heat.isWrong
      ? `${id}: xmltape found ${heat.ours.count} matches, and ${heat.expected} is right.`
      : [];
  });
}

function chartOf(name: string, heats: readonly Heat[], engines: readonly string[]): DotChart {
  const msOf = (outcome: Outcome): number | null => (typeof outcome === 'string' ? null : outcome.ms);
  return {
    kind: 'dots',
    name,
    title: 'Time of a warm query',
    rows: heats.map(({ id, ratio }) => ({ label: id, note: formatRatio(ratio) })),
    noteHeading: 'fastest peer / xmltape',
    series: engines.map((engine, index) => ({
      name: engine,
      values: heats.map((heat) => msOf(outcomesOf(heat)[index])),
    })),
  };
}

async function compareWithPeers(name: string, workbench: Workbench): Promise<Findings> {
  const heats = await race(workbench);
  const contenders = await workbench.peers();
  const engines = ['xmltape', ...contenders.map((peer) => peer.name)];
  const summaries = summariseSets(heats);
  const isComplete = heats.length === workbench.dataset.queries.length && !workbench.dataset.isPartial;
  const isJudged =
    isComplete && isFullSize(workbench.bytes) && engines.includes('basex') && engines.includes('pugixml');
  const checksums = heats.filter(({ checksum }) => checksum === 'right').length;
  return {
    tables: [
      [
        ['query', 'matches', 'strategy', ...engines.map((engine) => `${engine} ms`), 'ratio'],
        ...heats.map(formatHeat),
      ],
      [
        ['against the fastest peer', 'queries', 'geometric mean', 'minimum'],
        ...summaries.map(({ set, size, queries = 0, geometricMean, minimum }) => [
          set,
          `${queries} of ${size}`,
          formatRatio(geometricMean),
          formatRatio(minimum),
        ]),
      ],
    ],
    notes: [
      ...workbench.absences,
      ...(checksums > 0 ? [`${checksums} checksums match the answer file.`] : []),
    ],
    targets: summaries.flatMap((summary) =>
      targetsOf(summary, workbench.dataset.shape?.name ?? '', isJudged),
    ),
    charts: [chartOf(name, heats, engines)],
    data: { heats, summaries },
    failures: failuresOf(heats, workbench),
    versions: versionsOf(contenders),
  };
}

export const peers: DatasetExperiment = {
  name: 'peers',
  title: 'Warm queries against the peers',
  run: (workbench) => compareWithPeers('peers', workbench),
};

/** The same comparison on a generated document that is small enough for fontoxpath. */
export const small: DatasetExperiment = {
  name: 'small',
  title: 'Warm queries on a small document',
  async run({ dataset, settings }: Workbench): Promise<SourcedFindings | undefined> {
    if (!dataset.shape) return undefined;
    const generated = generatedDataset(dataset.shape, dataset.queries);
    return Workbench.use(generated, resized(settings, SMALL_DOCUMENT_BYTES), async (workbench) => ({
      ...(await compareWithPeers('small', workbench)),
      targets: [],
      source: workbench.source,
    }));
  },
};
