import { JVM_WARMING_FACTOR } from '../budget.js';
import { nodeCommand, runCommand } from '../command.js';
import { generatedDataset } from '../datasets/generated.js';
import type {
  DatasetExperiment,
  LargeExperiment,
  SourcedFindings,
} from '../experiments/shared/experiment.js';
import { GOALS, isReferenceDocument } from '../experiments/shared/goals.js';
import { xmark } from '../generators/xmark.js';
import { projectPath } from '../project.js';
import { formatMegabytes, formatNumber, formatRatio, formatSeconds } from '../report/format.js';
import type { Findings } from '../report/report.js';
import { isFullSize, ratioAtLeast, ratioAtMost, verdictOf } from '../report/target.js';
import { geometricMean } from '../statistics.js';
import { resized, type Settings, Workbench } from '../workbench.js';
import { peerRunners, type Timing, xmltapeRunner } from './peers.js';
import { everydayQuestions, type XQueryQuestion, xmarkQuestions } from './queries.js';

const JOINS = /^Q(8|9|10|11|12)$/;
const LEAST_TIMING_MS = 50;
/** Only the faster peer counts, so the second is stopped once it is far behind the first, but not before this. */
const LEAST_LIMIT_MS = 3000;

async function timeOurs(workbench: Workbench, questions: readonly XQueryQuestion[]): Promise<Timing[]> {
  const { steadyMs, timeLimitMs } = workbench.settings;
  const timingMs = Math.max(steadyMs, LEAST_TIMING_MS);
  const runner = xmltapeRunner((await workbench.store()).path);
  const timings: Timing[] = [];
  try {
    for (const { query } of questions)
      timings.push(await runner.time(query, timingMs * 2, timingMs, timeLimitMs));
  } finally {
    runner.stop();
  }
  return timings;
}

function formatTiming({ warmMs, isCutOff }: Timing): string {
  return (isCutOff ? 'over ' : '') + formatNumber(warmMs);
}

async function raceOnXmark(workbench: Workbench): Promise<Findings> {
  const { steadyMs, timeLimitMs } = workbench.settings;
  const timingMs = Math.max(steadyMs, LEAST_TIMING_MS);
  const questions = xmarkQuestions();
  const ours = await timeOurs(workbench, questions);
  const peers = await peerRunners(workbench.document.xmlPath, workbench.folder);
  const theirs: Timing[][] = questions.map(() => []);
  for (const peer of peers) {
    try {
      for (const [index, { id, query }] of questions.entries()) {
        console.error(`Timing ${id} with ${peer.name}`);
        const limits = theirs[index].map(({ firstMs }) => Math.max(firstMs * 2, LEAST_LIMIT_MS));
        const limitMs = Math.min(timeLimitMs, ...limits);
        theirs[index].push(await peer.time(query, timingMs * JVM_WARMING_FACTOR, timingMs, limitMs));
      }
    } finally {
      peer.stop();
    }
  }
  const ratios = ours.map(
    ({ warmMs }, index) => Math.min(...theirs[index].map((each) => each.warmMs)) / warmMs,
  );
  const isJudged =
    peers.length === 2 && isReferenceDocument(workbench) && !ours.some((each) => each.isCutOff);
  const hasPeers = peers.length > 0;
  const rows = questions.map(({ id }, index) => [
    id,
    formatMegabytes(ours[index].outputBytes),
    formatNumber(ours[index].firstMs),
    ...[ours[index], ...theirs[index]].map(formatTiming),
    formatRatio(hasPeers ? ratios[index] : undefined),
  ]);
  const names = peers.map(({ name, version }) => `${name} ${version}, ms`);
  return {
    tables: [[['query', 'output', 'first run, ms', 'warm, ms', ...names, 'faster peer/xmltape'], ...rows]],
    notes: [
      "The peers are Debian's basex and libsaxonhe-java. One that is stopped counts with the time that it had.",
    ],
    targets: hasPeers
      ? [
          ratioAtLeast(
            'XMark in XQuery, speed against the faster peer, geometric mean',
            geometricMean(ratios),
            GOALS.xqueryOverPeers,
            isJudged,
          ),
          ratioAtLeast(
            'XMark in XQuery, speed against the faster peer, minimum',
            Math.min(...ratios),
            1,
            isJudged,
          ),
        ]
      : [],
    data: { ours, theirs },
  };
}

async function timeAsCommands(workbench: Workbench, questions: readonly XQueryQuestion[]): Promise<Findings> {
  const { path } = await workbench.store();
  const runs = [];
  for (const { id, query } of questions) {
    const command = nodeCommand(projectPath('dist/cli/main.js'), 'xquery', path, query, '--text');
    const { ms, peakMemoryBytes } = await runCommand(command);
    runs.push({ id, ms, peakMemoryBytes });
  }
  const slowestMs = Math.max(...runs.map(({ ms }) => ms));
  const rows = runs.map(({ id, ms, peakMemoryBytes }) => [
    id,
    formatSeconds(ms),
    formatMegabytes(peakMemoryBytes),
  ]);
  return {
    tables: [[['query', 'new process', 'peak memory'], ...rows]],
    targets: [
      {
        measure: 'the slowest XQuery, as a new process',
        measured: formatSeconds(slowestMs),
        goal: `at most ${formatSeconds(GOALS.xqueryCommandMs)}`,
        verdict: verdictOf(slowestMs <= GOALS.xqueryCommandMs, true),
      },
    ],
    data: { runs },
  };
}

/** Races XMark's twenty against the peers, or times another data set's questions from the shell. */
export const xquery: DatasetExperiment = {
  name: 'xquery',
  title: 'XQuery',
  async run(workbench: Workbench): Promise<Findings | undefined> {
    if (workbench.dataset.family === 'xmark') return raceOnXmark(workbench);
    const questions = everydayQuestions(workbench.dataset.name);
    return questions.length > 0 ? timeAsCommands(workbench, questions) : undefined;
  },
};

export const xqueryJoins: LargeExperiment = {
  name: 'xquery-joins',
  title: "XMark's joins on ten times the data",
  datasets: ['xmark'],
  async run(_name: string, settings: Settings): Promise<SourcedFindings> {
    const questions = xmarkQuestions().filter(({ id }) => JOINS.test(id));
    const { bytes } = settings.recipe;
    const timeAt = (size: number): Promise<Timing[]> =>
      Workbench.use(generatedDataset(xmark, []), resized(settings, size), (each) =>
        timeOurs(each, questions),
      );
    const small = await timeAt(bytes);
    const large = await timeAt(bytes * 10);
    const growths = large.map(({ warmMs }, index) => warmMs / small[index].warmMs);
    const rows = questions.map(({ id }, index) => [
      id,
      formatTiming(small[index]),
      formatTiming(large[index]),
      formatRatio(growths[index]),
      formatRatio(large[index].outputBytes / small[index].outputBytes),
    ]);
    return {
      source: `generated documents of ${formatMegabytes(bytes)} and ${formatMegabytes(bytes * 10)}`,
      tables: [[['query', 'ms', 'ms at ten times the size', 'growth', 'growth of the output'], ...rows]],
      targets: [
        ratioAtMost(
          'the greatest growth in the time of a join',
          Math.max(...growths),
          GOALS.tenfoldJoinTime,
          // The time of a query that was stopped is too low, so its growth is not known.
          isFullSize(bytes) && ![...small, ...large].some(({ isCutOff }) => isCutOff),
        ),
      ],
      data: { small, large },
    };
  },
};
