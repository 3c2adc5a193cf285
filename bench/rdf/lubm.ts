import { mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { nodeCommand, runCommand } from '../command.js';
import type { ColdTiming } from '../experiments/cold-timer.js';
import { msOf, timeInTurn } from '../experiments/shared/cold-commands.js';
import type { LargeExperiment, SourcedFindings } from '../experiments/shared/experiment.js';
import { GOALS } from '../experiments/shared/goals.js';
import { folderBytes } from '../files.js';
import { packageVersion, projectPath } from '../project.js';
import {
  formatMegabytes,
  formatNumber,
  formatPercent,
  formatRatio,
  formatSeconds,
} from '../report/format.js';
import { ratioAtLeast, ratioAtMost, verdictOf } from '../report/target.js';
import { geometricMean } from '../statistics.js';
import type { Settings } from '../workbench.js';
import { lubmQueries, writeUniversities } from './lubm-data.js';
import type { DriverFigures } from './lubm-driver.js';
import { plainStringBytes } from './plain-size.js';

const UNIVERSITIES: Readonly<Record<string, number>> = { lubm: 1, 'lubm-x10': 10 };
const COLD_ROUNDS = 11;
/** These queries start from one named resource and have few rows, so their commands show the cost of starting. */
const SELECTIVE = ['L1', 'L2', 'L4'];

async function drive(
  engine: string,
  input: string,
  store: string,
): Promise<DriverFigures & { memoryBytes?: number }> {
  console.error(`Running ${engine}`);
  const script = projectPath('bench/out/rdf/lubm-driver.js');
  const { output, peakMemoryBytes } = await runCommand(
    nodeCommand('--expose-gc', script, engine, input, store),
  );
  return { ...JSON.parse(output), memoryBytes: peakMemoryBytes };
}

/** Times `node -e 0`, and then `rdf query` printing each query's rows as CSV. */
function timeCommands(store: string, settings: Settings): Promise<ColdTiming[]> {
  console.error('Timing whole commands');
  const commands = lubmQueries().map(({ sparql }) =>
    nodeCommand(projectPath('dist/cli/main.js'), 'rdf', 'query', store, sparql, '--format', 'csv'),
  );
  return timeInTurn([nodeCommand('-e', '0'), ...commands], COLD_ROUNDS, settings);
}

export const lubm: LargeExperiment = {
  name: 'sparql',
  title: 'SPARQL against Oxigraph, with every term decoded',
  datasets: Object.keys(UNIVERSITIES),
  async run(dataset: string, settings: Settings): Promise<SourcedFindings> {
    const folder = mkdtempSync(join(settings.workFolder, 'lubm-'));
    const [input, store, universities] = [
      join(folder, 'input'),
      join(folder, 'store'),
      UNIVERSITIES[dataset],
    ];
    writeUniversities(input, universities);
    const load = await drive('xmltape-load', input, store);
    const ours = await drive('xmltape-query', input, store);
    const theirs = await drive('oxigraph', input, store);
    const [bare, ...cold] = await timeCommands(store, settings);
    const [storeBytes, plainBytes] = [folderBytes(store), plainStringBytes(store)];
    rmSync(folder, { recursive: true });

    const queries = lubmQueries().map(({ id, count }, index) => {
      const [mine, other, command] = [ours.queries[index], theirs.queries[index], cold[index]];
      const [rows] = mine.tally;
      const isRight =
        `${mine.tally} ${mine.digest}` === `${other.tally} ${other.digest}` &&
        (universities > 1 || count === undefined || rows === count) &&
        typeof command !== 'string' &&
        command.lines === rows + 1;
      return {
        id,
        rows,
        ms: mine.ms,
        oxigraphMs: other.ms,
        ratio: other.ms / mine.ms,
        coldRatio: msOf(command) / msOf(bare),
        isRight,
      };
    });
    const ratios = queries.map(({ ratio }) => ratio);
    const saving = 1 - storeBytes / plainBytes;
    return {
      source: `${universities > 1 ? `${universities} renamed copies of ` : ''}one university, ${ours.triples} triples`,
      tables: [
        [
          ['query', 'rows', 'xmltape ms', 'Oxigraph ms', 'faster', 'command against node -e 0'],
          ...queries.map(({ id, rows, ms, oxigraphMs, ratio, coldRatio }) => [
            id,
            String(rows),
            ...[ms, oxigraphMs].map(formatNumber),
            ...[ratio, coldRatio].map(formatRatio),
          ]),
        ],
        [
          ['engine', 'load', 'memory to load', 'memory to query', 'on disk'],
          [
            'xmltape',
            formatSeconds(load.loadMs),
            ...[load.memoryBytes, ours.memoryBytes, storeBytes].map(formatMegabytes),
          ],
          ['Oxigraph', formatSeconds(theirs.loadMs), '-', formatMegabytes(theirs.memoryBytes), '-'],
        ],
      ],
      notes: [
        "A time is the median of warm runs. Each run has a new text, so it is parsed and planned, and reads every term's value.",
        `A command is a new process of rdf query that prints the rows as CSV. node -e 0 took ${formatNumber(msOf(bare))} ms.`,
        `With plain strings the same trees would take ${formatMegabytes(plainBytes)}.`,
      ],
      targets: [
        ratioAtLeast(
          'LUBM queries against Oxigraph, geometric mean',
          geometricMean(ratios),
          GOALS.oxigraphOverOurs,
          true,
        ),
        ratioAtLeast(
          'LUBM queries against Oxigraph, worst',
          Math.min(...ratios),
          GOALS.oxigraphOverOurWorst,
          true,
        ),
        ratioAtMost(
          `rdf query against node -e 0, slowest of ${SELECTIVE.join(', ')}`,
          Math.max(...queries.filter(({ id }) => SELECTIVE.includes(id)).map(({ coldRatio }) => coldRatio)),
          GOALS.rdfCommandOverBareNode,
          true,
        ),
        ratioAtMost(
          'rdf query against node -e 0, geometric mean of all queries',
          geometricMean(queries.map(({ coldRatio }) => coldRatio)),
          GOALS.rdfCommandOverBareNode,
          universities === 1,
        ),
        {
          measure: 'store smaller than with plain strings',
          measured: formatPercent(saving),
          goal: `at least ${formatPercent(GOALS.savingOverPlain)}`,
          verdict: verdictOf(saving >= GOALS.savingOverPlain, true),
        },
      ],
      data: { load, ours, theirs, bare, storeBytes, plainBytes, queries },
      failures: [
        ...queries.filter(({ isRight }) => !isRight).map(({ id }) => `${id}: the answer is wrong.`),
        ...(ours.triples === theirs.triples ? [] : ['The engines hold different numbers of triples.']),
      ],
      versions: { oxigraph: packageVersion('node_modules/oxigraph') },
    };
  },
};
