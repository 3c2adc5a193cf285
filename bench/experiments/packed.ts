import { execFileSync } from 'node:child_process';
import { appendFileSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { openStore } from 'xmltape';
import { type Completed, medianOf, nodeCommand, runCommand } from '../command.js';
import { inDataFolder, unpacked } from '../datasets/real.js';
import { projectPath } from '../project.js';
import { formatMegabytes, formatRatio, formatSeconds } from '../report/format.js';
import { ratioAtLeast, ratioAtMost, type Target } from '../report/target.js';
import type { Settings } from '../workbench.js';
import type { LargeExperiment, SourcedFindings } from './shared/experiment.js';
import { GOALS } from './shared/goals.js';

const ROUNDS = 3;
const COPIES = 10;
/** Wikipedia itself uses bzip2 -9. The other levels are low, so that packing takes seconds. */
const LEVELS = { bzip2: '-9', xz: '-1', zstd: '-3' };

type Program = keyof typeof LEVELS;

interface Figures {
  program: Program;
  packedBytes: number;
  ms: number;
  pipedMs: number;
  memoryBytes: number | undefined;
  tenfoldMemoryBytes: number | undefined;
  isCountedRight: boolean;
}

/** Returns the dump as three streams: what comes before its pages, the pages, and what comes after. */
function packedParts(program: Program, xml: Buffer, folder: string): Buffer[] {
  const bounds = [0, xml.indexOf('<page>'), xml.lastIndexOf('</page>') + '</page>'.length, xml.length];
  const path = join(folder, 'part');
  return bounds.slice(1).map((end, i) => {
    writeFileSync(path, xml.subarray(bounds[i], end));
    return execFileSync(program, [LEVELS[program], '-c', path], { maxBuffer: xml.length });
  });
}

async function measure(program: Program, xml: Buffer, folder: string): Promise<Figures> {
  const [file, store] = [
    join(folder, `dump.xml.${program === 'bzip2' ? 'bz2' : program}`),
    join(folder, 'store'),
  ];
  const main = projectPath('dist/cli/main.js');
  const direct = nodeCommand(main, 'index', file, '-o', store);
  const pipe = `${program} -dc "$1" | "$2" "$3" index - -o "$4"`;
  const piped = { program: 'sh', args: ['-c', pipe, 'sh', file, process.execPath, main, store] };
  const pages = xml.toString('latin1').split('<page>').length - 1;
  let isCountedRight = true;
  const build = async (command: typeof direct, copies: number): Promise<Completed> => {
    const run = await runCommand(command);
    const opened = openStore(store);
    isCountedRight &&= opened.query('/*/*[local-name() = "page"]').count() === pages * copies;
    opened.close();
    rmSync(store, { recursive: true });
    return run;
  };

  const [head, body, tail] = packedParts(program, xml, folder);
  writeFileSync(file, Buffer.concat([head, body, tail]));
  const packedBytes = statSync(file).size;
  const runs: Completed[] = [];
  const pipedRuns: Completed[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    runs.push(await build(direct, 1));
    pipedRuns.push(await build(piped, 1));
  }
  writeFileSync(file, head);
  for (const part of [...Array(COPIES).fill(body), tail]) appendFileSync(file, part);
  const tenfold = await build(direct, COPIES);
  rmSync(file);
  return {
    program,
    packedBytes,
    ms: medianOf(runs, 'ms') as number,
    pipedMs: medianOf(pipedRuns, 'ms') as number,
    memoryBytes: medianOf(runs, 'peakMemoryBytes'),
    tenfoldMemoryBytes: tenfold.peakMemoryBytes,
    isCountedRight,
  };
}

function targetsOf({ program, ms, pipedMs, memoryBytes, tenfoldMemoryBytes }: Figures): Target[] {
  const least = program === 'bzip2' ? GOALS.pipeOverBzip2 : GOALS.pipeOverPacked;
  const growth = memoryBytes && tenfoldMemoryBytes && tenfoldMemoryBytes / memoryBytes;
  return [
    ratioAtLeast(`${program}: speed against a pipe`, pipedMs / ms, least, availableParallelism() > 1),
    ratioAtMost(
      `${program}: peak memory at ten times the size`,
      growth,
      GOALS.tenfoldPackedMemory,
      growth !== undefined,
    ),
  ];
}

/** Times the whole command on a compressed dump, against a pipe from the program that compressed it. */
export const packed: LargeExperiment = {
  name: 'packed',
  title: 'Compressed dumps',
  datasets: ['wikipedia'],
  async run(_dataset: string, settings: Settings): Promise<SourcedFindings> {
    const folder = mkdtempSync(join(settings.workFolder, 'packed-'));
    try {
      const xml = readFileSync(await unpacked(inDataFolder('data/wikipedia/wiki.xml.xz'), folder));
      const figures: Figures[] = [];
      for (const program of Object.keys(LEVELS) as Program[])
        figures.push(await measure(program, xml, folder));
      const rows = figures.map((each) => [
        `${each.program} ${LEVELS[each.program]}`,
        formatMegabytes(each.packedBytes),
        formatSeconds(each.ms),
        formatSeconds(each.pipedMs),
        formatRatio(each.pipedMs / each.ms),
        formatMegabytes(each.memoryBytes),
        formatMegabytes(each.tenfoldMemoryBytes),
      ]);
      return {
        source: `a real extract, repeated 18 times, ${formatMegabytes(xml.length)}`,
        tables: [
          [
            [
              'packing',
              'size',
              'time',
              'through a pipe',
              'speed/pipe',
              'peak memory',
              'at ten times the size',
            ],
            ...rows,
          ],
        ],
        targets: figures.flatMap(targetsOf),
        data: figures,
        failures: figures.flatMap((each) =>
          each.isCountedRight ? [] : [`From ${each.program}, the pages are miscounted.`],
        ),
      };
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  },
};
