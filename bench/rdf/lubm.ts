import { mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { nodeCommand, runCommand } from '../command.js';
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
import { ratioAtLeast, verdictOf } from '../report/target.js';
import { geometricMean } from '../statistics.js';
import type { Settings } from '../workbench.js';
import { lubmQueries, writeUniversities } from './lubm-data.js';
import type { DriverFigures } from './lubm-driver.js';
import { plainStringBytes } from './plain-size.js';

const UNIVERSITIES: Readonly<Record<string, number>> = { lubm: 1, 'lubm-x10': 10 };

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

export const lubm: LargeExperiment = {
  name: 'sparql',
  title: 'SPARQL against Oxigraph, with every term decoded',
  datasets: Object.keys(UNIVERSITIES),
  async run(dataset: string, { workFolder }: Settings): Promise<SourcedFindings> {
    const folder = mkdtempSync(join(workFolder, 'lubm-'));
    const [input, store, universities] = [
      join(folder, 'input'),
      join(folder, 'store'),
      UNIVERSITIES[dataset],
    ];
    writeUniversities(input, universities);
    const load = await drive('xmltape-load', input, store);
    const ours = await drive('xmltape-query', input, store);
    const theirs = await drive('oxigraph', input, store);
    const [storeBytes, plainBytes] = [folderBytes(store), plainStringBytes(store)];
    rmSync(folder, { recursive: true });

    const queries = lubmQueries().map(({ id, count }, index) => {
      const [mine, other] = [ours.queries[index], theirs.queries[index]];
      const isRight = `${mine.tally}` === `${other.tally}` && (universities > 1 || mine.tally[0] === count);
      return {
        id,
        rows: mine.tally[0],
        ms: mine.ms,
        oxigraphMs: other.ms,
        ratio: other.ms / mine.ms,
        isRight,
      };
    });
    const saving = 1 - storeBytes / plainBytes;
    return {
      source: `${universities > 1 ? `${universities} renamed copies of ` : ''}one university, ${ours.triples} triples`,
      tables: [
        [
          ['query', 'rows', 'xmltape ms', 'Oxigraph ms', 'faster'],
          ...queries.map(({ id, rows, ms, oxigraphMs, ratio }) => [
            id,
            String(rows),
            ...[ms, oxigraphMs].map(formatNumber),
            formatRatio(ratio),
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
      notes: [`With plain strings the same trees would take ${formatMegabytes(plainBytes)}.`],
      targets: [
        ratioAtLeast(
          'LUBM queries against Oxigraph, geometric mean',
          geometricMean(queries.map(({ ratio }) => ratio)),
          GOALS.oxigraphOverOurs,
          true,
        ),
        {
          measure: 'store smaller than with plain strings',
          measured: formatPercent(saving),
          goal: `at least ${formatPercent(GOALS.savingOverPlain)}`,
          verdict: verdictOf(saving >= GOALS.savingOverPlain, true),
        },
      ],
      data: { load, ours, theirs, storeBytes, plainBytes, queries },
      failures: [
        ...queries.filter(({ isRight }) => !isRight).map(({ id }) => `${id}: the answer is wrong.`),
        ...(ours.triples === theirs.triples ? [] : ['The engines hold different numbers of triples.']),
      ],
      versions: { oxigraph: packageVersion('node_modules/oxigraph') },
    };
  },
};
