import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { openStore } from 'xmltape';
import { pickOne } from '../arguments.js';
import { type Completed, medianOf, nodeCommand, runCommand } from '../command.js';
import { generateFile } from '../generators/generator.js';
import { GENERATORS } from '../generators/index.js';
import { projectPath } from '../project.js';
import { formatMegabytes, formatRatio, formatSeconds } from '../report/format.js';
import { isFullSize, ratioAtLeast } from '../report/target.js';
import type { Settings } from '../workbench.js';
import type { LargeExperiment, SourcedFindings } from './shared/experiment.js';
import { GOALS } from './shared/goals.js';

const FILES = 100;
const ROUNDS = 3;
const THREAD_COUNTS = [1, 2];

function countElements(path: string): number {
  const store = openStore(path);
  try {
    return store.query('//*').count();
  } finally {
    store.close();
  }
}

async function measure(name: string, folder: string, { recipe }: Settings): Promise<SourcedFindings> {
  const shape = pickOne(name, GENERATORS);
  const input = join(folder, 'input');
  mkdirSync(input);
  let [bytes, elements] = [0, 0];
  for (let file = 0; file < FILES; file++) {
    const written = generateFile(shape, recipe.bytes / FILES, recipe.seed + file, join(input, `${file}.xml`));
    bytes += written.bytes;
    elements += written.elements;
  }
  const builds: Completed[][] = THREAD_COUNTS.map(() => []);
  const failures = new Set<string>();
  for (let round = 0; round < ROUNDS; round++) {
    for (const [index, threads] of THREAD_COUNTS.entries()) {
      const store = join(folder, 'store');
      const command = [
        projectPath('dist/cli/main.js'),
        'index',
        input,
        '-o',
        store,
        '--threads',
        `${threads}`,
      ];
      builds[index].push(await runCommand(nodeCommand(...command)));
      if (countElements(store) !== elements)
        failures.add(`With --threads ${threads}, the elements are miscounted.`);
      rmSync(store, { recursive: true });
    }
  }
  const figures = builds.map((each, index) => ({
    threads: THREAD_COUNTS[index],
    ms: medianOf(each, 'ms') as number,
    cpuMs: medianOf(each, 'cpuMs'),
    peakMemoryBytes: medianOf(each, 'peakMemoryBytes'),
  }));
  const [one, two] = figures;
  const rows = figures.map(({ threads, ms, cpuMs, peakMemoryBytes }) => [
    `${threads}`,
    formatSeconds(ms),
    cpuMs === undefined ? '-' : formatSeconds(cpuMs),
    formatMegabytes(peakMemoryBytes),
    formatRatio(one.ms / ms),
  ]);
  const isJudged = isFullSize(bytes) && availableParallelism() > 1;
  return {
    source: `${FILES} files generated from seed ${recipe.seed}, ${formatMegabytes(bytes)}`,
    tables: [[['threads', 'time', 'CPU time', 'peak memory', 'speed/one thread'], ...rows]],
    targets: [
      ratioAtLeast('build speed, 2 threads against 1', one.ms / two.ms, GOALS.twoThreadsOverOne, isJudged),
    ],
    data: figures,
    failures: [...failures],
  };
}

/** Times the whole command on a folder, with two threads and with one. */
export const threads: LargeExperiment = {
  name: 'threads',
  title: 'A folder on several threads',
  datasets: ['dblp', 'xmark'],
  async run(dataset: string, settings: Settings): Promise<SourcedFindings> {
    const folder = mkdtempSync(join(settings.workFolder, 'threads-'));
    try {
      return await measure(dataset, folder, settings);
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  },
};
