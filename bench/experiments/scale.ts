import { runCommand } from '../command.js';
import { type BuiltStore, queryCommand } from '../engines/xmltape/store.js';
import { formatMegabytes, formatNumber, formatRatio, formatSeconds } from '../report/format.js';
import type { Rows } from '../report/table.js';
import { isFullSize, memoryAtMost, ratioAtMost, type Target } from '../report/target.js';
import { geometricMean, median } from '../statistics.js';
import { Workbench } from '../workbench.js';
import { FIRST_RUN, failureOf, type Heat, msIn, type Period, RUNS_3_TO_9 } from './peers/comparison.js';
import { race } from './peers/race.js';
import type { DatasetExperiment, SourcedFindings } from './shared/experiment.js';
import { GOALS } from './shared/goals.js';

/** A result can be large in two ways: one node as large as the document, or a great many nodes. */
const LARGE_RESULTS = [
  { xpath: '/*', form: '--xml' },
  { xpath: '//*[not(*)]', form: '--text' },
];

const QUERY_PERIODS = [FIRST_RUN, RUNS_3_TO_9];

interface Streamed {
  name: string;
  ms: number;
  outputBytes: number;
  peakMemoryBytes?: number;
}

interface Size {
  source: string;
  bytes: number;
  build: BuiltStore['build'];
  streams: Streamed[];
  heats: Heat[];
}

async function measure(workbench: Workbench): Promise<Size> {
  const built = await workbench.store();
  const heats = await race(workbench, 'text', [], 0);
  const streams: Streamed[] = [];
  for (const { xpath, form } of LARGE_RESULTS) {
    console.error(`Streaming ${xpath}`);
    const { ms, outputBytes, peakMemoryBytes } = await runCommand(queryCommand(built, xpath, form));
    streams.push({ name: `streaming \`${xpath}\``, ms, outputBytes, peakMemoryBytes });
  }
  return { source: workbench.source, bytes: workbench.bytes, build: built.build, streams, heats };
}

function rowsOf({ bytes, build, streams }: Size): string[][] {
  return [{ name: 'build', ...build, outputBytes: build.storeBytes }, ...streams].map((work) => [
    work.name,
    formatMegabytes(bytes),
    formatSeconds(work.ms),
    formatMegabytes(work.peakMemoryBytes),
    formatMegabytes(work.outputBytes),
    formatRatio(work.outputBytes / bytes),
  ]);
}

/** A query that xmltape failed has no time, which is NaN here. */
function timesOf({ heats }: Size, period: Period): number[] {
  return heats.map((heat) => (failureOf(heat) ? undefined : msIn(heat.ours, period)) ?? Number.NaN);
}

function growthOf(base: Size, large: Size, period: Period): number[] {
  const before = timesOf(base, period);
  return timesOf(large, period).map((ms, index) => ms / before[index]);
}

function queryTable(base: Size, large: Size): Rows {
  const columns = QUERY_PERIODS.flatMap((period) => {
    const growth = growthOf(base, large, period);
    const times = (size: Size, label: string): string[] => [
      `${period.name}${label}, ms`,
      ...timesOf(size, period).map(formatNumber),
      '',
      '',
    ];
    const ratios = [...growth, geometricMean(growth), median(growth)];
    return [times(base, ''), times(large, ' at 10x'), ['growth', ...ratios.map(formatRatio)]];
  });
  const labels = ['query, text read', ...base.heats.map(({ query }) => query.id), 'geometric mean', 'median'];
  return labels.map((label, row) => [label, ...columns.map((column) => column[row])]);
}

function targetsOf(base: Size, large: Size, isPartial: boolean): Target[] {
  const isJudged = isFullSize(base.bytes);
  const growth = (work: string, ratio: number, isWhole = true): Target =>
    ratioAtMost(`ten times the data, time of ${work}`, ratio, GOALS.tenfoldTime, isJudged && isWhole);
  const memory = (work: string, bytes: number | undefined, most: number): Target =>
    memoryAtMost(`ten times the data, peak memory of ${work}`, bytes, most, isJudged);
  const worst = Math.max(...growthOf(base, large, RUNS_3_TO_9));
  return [
    growth('the build', large.build.ms / base.build.ms),
    growth(`the query that grows most (text, ${RUNS_3_TO_9.name})`, worst, !isPartial),
    ...large.streams.map(({ name, ms }, index) => growth(name, ms / base.streams[index].ms)),
    memory('the build', large.build.peakMemoryBytes, GOALS.buildMemoryBytes),
    ...large.streams.map(({ name, peakMemoryBytes }) =>
      memory(name, peakMemoryBytes, GOALS.streamMemoryBytes),
    ),
  ];
}

function failuresOf({ heats, bytes }: Size): string[] {
  return heats
    .filter(failureOf)
    .map((heat) => `${heat.query.id} at ${formatMegabytes(bytes)}: xmltape ${failureOf(heat)}.`);
}

export const scale: DatasetExperiment = {
  name: 'scale',
  title: 'A document ten times as large',
  async run(workbench: Workbench): Promise<SourcedFindings | undefined> {
    const { dataset, document, settings } = workbench;
    const { prepareTenfold } = dataset;
    if (!prepareTenfold) {
      console.error(`${dataset.name} cannot be made larger, so "scale" leaves it out.`);
      return undefined;
    }
    const base = await measure(workbench);
    const large = await Workbench.use(
      { ...dataset, prepare: async (folder, recipe) => prepareTenfold(folder, recipe, document) },
      settings,
      measure,
    );
    return {
      source: large.source,
      tables: [
        [
          ['work', 'document', 'time', 'peak memory', 'output', 'output/source'],
          ...rowsOf(base),
          ...rowsOf(large),
        ],
        queryTable(base, large),
      ],
      targets: targetsOf(base, large, Boolean(dataset.omittedQueries?.length)),
      data: { base, large },
      failures: [base, large].flatMap(failuresOf),
    };
  },
};
