import { spawnSync } from 'node:child_process';
import { type Command, type Completed, medianOf, runCommand } from '../../command.js';
import type { Query } from '../../datasets/dataset.js';
import { queryCommand } from '../../engines/xmltape/store.js';
import { formatNumber, formatRatio } from '../../report/format.js';
import type { Findings } from '../../report/report.js';
import { isFullSize, ratioAtLeast } from '../../report/target.js';
import type { Workbench } from '../../workbench.js';
import { failureOf, msIn, RUNS_6_TO_15, ratioOf, STEADY_STATE, summarise } from '../peers/comparison.js';
import { race } from '../peers/race.js';
import { type DatasetExperiment, versionsOf } from '../shared/experiment.js';
import { GOALS } from '../shared/goals.js';

const ROUNDS = 7;

/** These are searched for in Wikipedia's pages, besides the needles of its answer file. */
const NEEDLES: readonly (readonly [kind: string, needle: string])[] = [
  ['word', 'Anarchism'],
  ['number', '1969'],
  ['word part', 'ristot'],
  ['word part', 'ynthes'],
  ['phrase', 'theory of relativity'],
  ['phrase', 'United States'],
  ['absent word', 'zyzzyva'],
  ['absent phrase', 'history of the aardvark'],
  ['common word', 'the'],
];

function pageQuery([kind, needle]: (typeof NEEDLES)[number]): Query {
  return {
    id: `${kind}: ${needle}`,
    kind: 'text',
    xpath: `//_:page[contains(_:revision/_:text,"${needle}")]/_:title`,
  };
}

/** xmllint cannot bind a prefix. Its `//` is slow with a predicate, so it gets the same steps from the root element. */
function xmllintCommand(xmlPath: string, xpath: string): Command {
  const byLocalName = xpath.replace(/^\/\//, '/*/').replace(/_:(\w+)/g, '*[local-name()="$1"]');
  return { program: 'xmllint', args: ['--huge', '--xpath', `count(${byLocalName})`, xmlPath] };
}

async function withoutIndex(workbench: Workbench, { id, xpath }: Query): Promise<Findings> {
  const version = /\d+/.exec(spawnSync('xmllint', ['--version'], { encoding: 'utf8' }).stderr ?? '')?.[0];
  const commands = [queryCommand(await workbench.store(), xpath, '--count')];
  if (version) commands.push(xmllintCommand(workbench.document.xmlPath, xpath));
  console.error('Timing a scan as a whole command');
  const runs = commands.map((): Completed[] => []);
  for (let round = 0; round < ROUNDS; round++)
    for (const [index, command] of commands.entries()) runs[index].push(await runCommand(command));
  const timings = runs.map((each, index) => ({
    name: ['xmltape query', 'xmllint'][index],
    count: Number(each[0].output),
    ms: medianOf(each, 'ms') as number,
    cpuMs: medianOf(each, 'cpuMs'),
  }));
  const [ours, theirs] = timings;
  const isRight = timings.every(({ count }) => count === workbench.document.answers.get(id)?.count);
  const ratio = theirs && isRight ? theirs.ms / ours.ms : undefined;
  return {
    tables: [
      [
        [`${id}, no text index, new process`, 'matches', 'ms', 'CPU ms', 'time/xmltape'],
        ...timings.map(({ name, count, ms, cpuMs }) => [
          name,
          String(count),
          formatNumber(ms),
          cpuMs === undefined ? '-' : formatNumber(cpuMs),
          formatRatio(ms / ours.ms),
        ]),
      ],
    ],
    notes: version ? [] : ['xmllint is not installed (Debian: libxml2-utils).'],
    targets: [
      ratioAtLeast(
        `${id} with no text index, speed against xmllint`,
        ratio,
        GOALS.xmllintOverScan,
        !!version,
      ),
    ],
    data: timings,
    failures: isRight ? [] : [`${id}: a command printed the wrong count.`],
    versions: version ? { xmllint: version } : {},
  };
}

async function withIndex(workbench: Workbench, queries: readonly Query[], goal: number): Promise<Findings> {
  const { steadyMs } = workbench.settings;
  const peers = (await workbench.peers()).filter(({ name }) => name === 'pugixml');
  const heats = await race(workbench, 'ids', peers, steadyMs, queries, { textIndex: true });
  const period = steadyMs > 0 ? STEADY_STATE : RUNS_6_TO_15;
  const summary = summarise(heats, period);
  const isJudged = peers.length > 0 && isFullSize(workbench.bytes);
  const measure = 'contains with a text index, speed against pugixml';
  const rows = heats.map((heat) => [
    heat.query.id,
    String(heat.ours.answer?.count ?? '-'),
    ...[heat.ours, heat.peers[0]].map((outcome) => {
      const ms = outcome && msIn(outcome, period);
      return ms === undefined ? '-' : formatNumber(ms);
    }),
    formatRatio(ratioOf(heat, period)),
    formatRatio(ratioOf(heat, RUNS_6_TO_15)),
  ]);
  return {
    tables: [
      [
        [
          `text index, ${period.name}`,
          'matches',
          'xmltape, ms',
          'pugixml, ms',
          'pugixml/xmltape',
          'in runs 6-15',
        ],
        ...rows,
      ],
    ],
    notes: workbench.absences,
    targets: [
      ratioAtLeast(`${measure}, geometric mean`, summary?.geometricMean, goal, isJudged),
      ...(queries.length > 1 ? [ratioAtLeast(`${measure}, minimum`, summary?.minimum, 1, isJudged)] : []),
    ],
    data: heats,
    failures: heats.filter(failureOf).map((heat) => `${heat.query.id}: xmltape ${failureOf(heat)}.`),
    versions: versionsOf(peers),
  };
}

function joined(scan: Findings, index: Findings): Findings {
  const both = [scan, index];
  return {
    tables: both.flatMap(({ tables }) => tables),
    notes: both.flatMap(({ notes = [] }) => notes),
    targets: both.flatMap(({ targets = [] }) => targets),
    data: { withoutIndex: scan.data, withIndex: index.data },
    failures: both.flatMap(({ failures = [] }) => failures),
    versions: { ...scan.versions, ...index.versions },
  };
}

export const contains: DatasetExperiment = {
  name: 'contains',
  title: 'contains(), with and without a text index',
  async run(workbench: Workbench): Promise<Findings | undefined> {
    const { family, queries } = workbench.dataset;
    const searches = queries.filter(({ xpath }) => xpath.includes('contains('));
    if (searches.length === 0) return undefined;
    if (family === 'xmark') return withIndex(workbench, searches, GOALS.pugixmlOverXmarkContains);
    if (family !== 'wikipedia') return undefined;
    return joined(
      await withoutIndex(workbench, searches[0]),
      await withIndex(workbench, [...searches, ...NEEDLES.map(pageQuery)], GOALS.pugixmlOverContains),
    );
  },
};
