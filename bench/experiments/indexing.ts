/** Times `xmltape index` as a whole process, beside what a person with one question would run instead. */

import { spawnSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { type Command, type Completed, medianOf, nodeCommand, runCommand } from '../command.js';
import { folderBytes } from '../files.js';
import { projectPath } from '../project.js';
import { formatMegabytes, formatRatio, formatSeconds } from '../report/format.js';
import type { Findings } from '../report/report.js';
import { isFullSize, ratioAtMost } from '../report/target.js';
import type { Workbench } from '../workbench.js';
import { type DatasetExperiment, versionsOf } from './shared/experiment.js';
import { GOALS } from './shared/goals.js';

const ROUNDS = 3;

interface Contender {
  readonly name: string;
  readonly command: Command;
  /** The most that xmltape may take, as a multiple of this one's time. */
  readonly goal?: number;
  readonly runs: Completed[];
}

export const indexing: DatasetExperiment = {
  name: 'indexing',
  title: 'Indexing as a whole process',
  async run(workbench: Workbench): Promise<Findings> {
    const { xmlPath } = workbench.document;
    const store = join(workbench.folder, 'indexing-store');
    const index = nodeCommand(projectPath('dist/cli/main.js'), 'index', xmlPath, '-o', store);
    const ours: Contender = { name: 'xmltape index', command: index, runs: [] };
    const peers = (await workbench.peers()).filter(({ name }) => name === 'pugixml');
    const others: Contender[] = peers.map(({ runner }) => ({
      name: "pugixml's load",
      command: runner.countCommand('/*'),
      goal: GOALS.indexOverPugixml,
      runs: [],
    }));
    const hasXmllint = spawnSync('xmllint', ['--version']).status === 0;
    if (hasXmllint) {
      const command = { program: 'xmllint', args: ['--huge', '--xpath', 'count(//a)', xmlPath] };
      others.push({ name: 'xmllint', command, goal: GOALS.indexOverXmllint, runs: [] });
    }
    for (let round = 0; round < ROUNDS; round++) {
      rmSync(store, { recursive: true, force: true });
      for (const { command, runs } of [ours, ...others]) runs.push(await runCommand(command));
    }
    const storeBytes = folderBytes(store);
    rmSync(store, { recursive: true });

    const oursOver = (other: Contender): number =>
      (medianOf(ours.runs, 'ms') as number) / (medianOf(other.runs, 'ms') as number);
    const rows = [ours, ...others].map((each) => {
      const cpuMs = medianOf(each.runs, 'cpuMs');
      return [
        each.name,
        formatSeconds(medianOf(each.runs, 'ms') as number),
        cpuMs === undefined ? '-' : formatSeconds(cpuMs),
        formatMegabytes(medianOf(each.runs, 'peakMemoryBytes')),
        formatRatio(oursOver(each)),
      ];
    });
    const isJudged = isFullSize(workbench.bytes);
    return {
      tables: [[['command', 'time', 'CPU time', 'peak memory', 'xmltape/this'], ...rows]],
      notes: [
        `The store takes ${formatMegabytes(storeBytes)}, or ${formatRatio(storeBytes / workbench.bytes)} the source.`,
        ...workbench.absences,
        ...(hasXmllint ? [] : ['xmllint is not installed (Debian: libxml2-utils).']),
      ],
      targets: others.map((other) =>
        ratioAtMost(`indexing, time against ${other.name}`, oursOver(other), other.goal as number, isJudged),
      ),
      data: [ours, ...others].map((each) => ({ name: each.name, ms: each.runs.map(({ ms }) => ms) })),
      versions: versionsOf(peers),
    };
  },
};
