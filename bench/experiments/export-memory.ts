/** Measures the peak memory of `xmltape export` on a document of ten times the usual size, in each format. */

import { mkdtempSync, readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { pickOne } from '../arguments.js';
import { nodeCommand, runCommand } from '../command.js';
import { generateDocument } from '../datasets/generated.js';
import { buildStore } from '../engines/xmltape/store.js';
import { GENERATORS } from '../generators/index.js';
import { projectPath } from '../project.js';
import { formatMegabytes, formatSeconds } from '../report/format.js';
import { isFullSize, memoryAtMost } from '../report/target.js';
import type { Settings } from '../workbench.js';
import type { LargeExperiment, SourcedFindings } from './shared/experiment.js';
import { GOALS } from './shared/goals.js';

const SCALE = 10;

/** Each export has all the records with all their content. The path of the output follows its flags. */
const EXPORTS: readonly (readonly string[])[] = [
  ...['csv', 'tsv', 'jsonl', 'parquet'].map((format) => ['--format', format, '-o']),
  ...['jsonl', 'parquet'].map((format) => ['--nested', '--format', format, '-o']),
  ...['csv', 'parquet'].map((format) => ['--format', format, '--tables']),
];

function bytesAt(path: string): number {
  const stats = statSync(path);
  if (!stats.isDirectory()) return stats.size;
  return readdirSync(path).reduce((total, name) => total + bytesAt(join(path, name)), 0);
}

async function measure(name: string, folder: string, { recipe }: Settings): Promise<SourcedFindings> {
  const bytes = recipe.bytes * SCALE;
  console.error(`Generating and building ${formatMegabytes(bytes)}`);
  const { xmlPath, origin, written } = generateDocument(pickOne(name, GENERATORS), folder, {
    ...recipe,
    bytes,
  });
  const store = await buildStore(xmlPath, join(folder, 'store'));
  rmSync(xmlPath);
  const output = join(folder, 'output');
  const runs = [];
  for (const flags of EXPORTS) {
    const label = flags.filter((flag) => flag !== '-o').join(' ');
    console.error(`Exporting with ${label}`);
    const command = nodeCommand(
      projectPath('dist/cli/main.js'),
      'export',
      store.path,
      '/*/*',
      ...flags,
      output,
    );
    const { ms, peakMemoryBytes } = await runCommand(command);
    runs.push({ label, ms, peakMemoryBytes, outputBytes: bytesAt(output) });
    rmSync(output, { recursive: true });
  }
  const isJudged = isFullSize(written.bytes / SCALE);
  return {
    source: `${origin}, ${formatMegabytes(written.bytes)}`,
    tables: [
      [
        ['export', 'time', 'output', 'peak memory'],
        ...runs.map(({ label, ms, outputBytes, peakMemoryBytes }) => [
          `\`${label}\``,
          formatSeconds(ms),
          formatMegabytes(outputBytes),
          formatMegabytes(peakMemoryBytes),
        ]),
      ],
    ],
    targets: runs.map(({ label, peakMemoryBytes }) =>
      memoryAtMost(`export ${label}, peak memory`, peakMemoryBytes, GOALS.exportMemoryBytes, isJudged),
    ),
    data: { bytes: written.bytes, runs },
    failures: [],
  };
}

export const exportMemory: LargeExperiment = {
  name: 'export-memory',
  title: 'Exporting every record of a large document',
  datasets: ['dblp'],
  run(name: string, settings: Settings): Promise<SourcedFindings> {
    const folder = mkdtempSync(join(settings.workFolder, 'export-'));
    return measure(name, folder, settings).finally(() => rmSync(folder, { recursive: true, force: true }));
  },
};
