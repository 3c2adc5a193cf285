import { execFileSync, spawnSync } from 'node:child_process';
import { type Command, type Completed, nodeCommand, runCommand } from '../command.js';
import { projectPath } from '../project.js';
import { formatMegabytes, formatNumber, formatRatio } from '../report/format.js';
import type { Findings } from '../report/report.js';
import { ratioAtLeast } from '../report/target.js';
import { median } from '../statistics.js';
import type { Workbench } from '../workbench.js';
import type { DatasetExperiment } from './shared/experiment.js';
import { GOALS, isReferenceDocument } from './shared/goals.js';

const RECORDS = '/site/people/person';
const FIELDS = ['@id', 'name', 'emailaddress', 'address/country', 'profile/@income'];
const ROUNDS = 5;

interface Timing {
  ms: number;
  peakMemoryBytes?: number;
}

function exportCommand(storePath: string): Command {
  const flags = [...FIELDS.flatMap((field) => ['--field', field]), '--format', 'tsv', '--no-cache'];
  return nodeCommand(projectPath('dist/cli/main.js'), 'export', storePath, RECORDS, ...flags);
}

function xmlstarletCommand(xmlPath: string): Command {
  const cells = FIELDS.flatMap((field, index) => [...(index > 0 ? ['-o', '\t'] : []), '-v', field]);
  return { program: 'xmlstarlet', args: ['sel', '-T', '-t', '-m', RECORDS, ...cells, '-n', xmlPath] };
}

function outputOf({ program, args }: Command): string {
  return execFileSync(program, args, { encoding: 'utf8', maxBuffer: Number.POSITIVE_INFINITY });
}

async function timeInTurn(commands: readonly Command[]): Promise<Timing[]> {
  const runs = commands.map((): Completed[] => []);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [index, command] of commands.entries()) runs[index].push(await runCommand(command));
  }
  return runs.map((each) => ({
    ms: median(each.map(({ ms }) => ms)),
    peakMemoryBytes: each[0].peakMemoryBytes,
  }));
}

export const tableExport: DatasetExperiment = {
  name: 'export',
  title: 'Five fields of each person, as a whole command',
  async run(workbench: Workbench): Promise<Findings | undefined> {
    if (workbench.dataset.shape?.name !== 'xmark') return undefined;
    const version = spawnSync('xmlstarlet', ['--version'], { encoding: 'utf8' }).stdout?.split('\n')[0];
    const commands = [exportCommand((await workbench.store()).path)];
    if (version) commands.push(xmlstarletCommand(workbench.document.xmlPath));

    console.error('Timing exports');
    const [table, expected] = commands.map(outputOf);
    const body = table.slice(table.indexOf('\n') + 1);
    const isWrong = expected !== undefined && body !== expected;
    const rows = body.split('\n').length - 1;
    const timings = await timeInTurn(commands);
    const [ours, theirs] = timings;
    const ratio = version && !isWrong ? theirs.ms / ours.ms : undefined;
    const isJudged = theirs !== undefined && isReferenceDocument(workbench);
    return {
      tables: [
        [
          ['command', 'ms', 'peak memory', 'time/xmltape'],
          ...timings.map(({ ms, peakMemoryBytes }, index) => [
            ['xmltape export', 'xmlstarlet sel'][index],
            formatNumber(ms),
            formatMegabytes(peakMemoryBytes),
            formatRatio(ms / ours.ms),
          ]),
        ],
      ],
      notes: [
        `${rows} rows of ${FIELDS.join(', ')}. xmltape reads an existing store, and xmlstarlet the XML file.`,
        ...(version ? [] : ['xmlstarlet is not installed (Debian: xmlstarlet).']),
      ],
      targets: [
        ratioAtLeast('export, speed against xmlstarlet sel', ratio, GOALS.xmlstarletOverExport, isJudged),
      ],
      data: { rows, xmltape: ours, xmlstarlet: theirs },
      failures: isWrong ? ["export: the rows differ from xmlstarlet's."] : [],
      versions: version ? { xmlstarlet: version } : {},
    };
  },
};
