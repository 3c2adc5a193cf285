/** Pipes one document of over 2^31 nodes to `xmltape index - --split`, and checks the store with the command. */

import { mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { type Completed, nodeCommand, runCommand } from '../command.js';
import { withStore } from '../engines/xmltape/store.js';
import { ProgramError } from '../errors.js';
import { projectPath } from '../project.js';
import { formatMegabytes, formatSeconds } from '../report/format.js';
import { memoryAtMost, verdictOf } from '../report/target.js';
import type { Settings } from '../workbench.js';
import type { LargeExperiment, SourcedFindings } from './shared/experiment.js';
import { GOALS } from './shared/goals.js';

/** A record is an element, an attribute and a text node. */
const NODES_PER_RECORD = 3;
/** Each piece of the split document has a document node and a copy of the root. */
const NODES_PER_PIECE = 2;
/** The same batch of records is written again and again, so that generating them costs nothing. */
const RECORDS_PER_BATCH = 10_000;
const LAST_RECORD = '<r a="last">the end &amp; no more</r>';

function* document(batches: number): Generator<Buffer> {
  const records = Array.from({ length: RECORDS_PER_BATCH }, (_, i) => `<r a="${i}">t${i % 97}</r>`);
  const batch = Buffer.from(records.join(''));
  yield Buffer.from('<log>');
  for (let i = 0; i < batches; i++) yield batch;
  yield Buffer.from(`${LAST_RECORD}</log>`);
}

function xmltape(args: string[], input?: Iterable<Buffer>): Promise<Completed> {
  console.error(`Running xmltape ${args.join(' ')}`);
  return runCommand({ ...nodeCommand(projectPath('dist/cli/main.js'), ...args), input });
}

async function buildAndCheck(path: string, leastNodes: number): Promise<SourcedFindings> {
  const batches = Math.ceil(leastNodes / NODES_PER_RECORD / RECORDS_PER_BATCH);
  const records = batches * RECORDS_PER_BATCH + 1;
  const build = await xmltape(['index', '-', '--split', '-o', path], document(batches));
  const { documents, sourceBytes, storeBytes } = withStore({ path }, (store) => store.info());
  const nodes = records * NODES_PER_RECORD + documents * NODES_PER_PIECE;
  const lastId = nodes - NODES_PER_RECORD;

  const rows = [['index - --split', '', '', formatSeconds(build.ms), formatMegabytes(build.peakMemoryBytes)]];
  const failures: string[] = [];
  /** A failed command is recorded like a wrong answer, so that the figures of the long build are not lost. */
  const check = async (
    [command, ...args]: string[],
    expected: unknown,
    read = (output: string): unknown => output.trim(),
  ): Promise<void> => {
    const subject = [command, ...args].join(' ');
    try {
      const { output, ms, peakMemoryBytes } = await xmltape([command, path, ...args]);
      const found = String(read(output));
      rows.push([
        `\`${subject}\``,
        String(expected),
        found,
        formatSeconds(ms),
        formatMegabytes(peakMemoryBytes),
      ]);
      if (found !== String(expected))
        failures.push(`${subject} gives ${found}, and should give ${expected}.`);
    } catch (error) {
      if (!(error instanceof ProgramError)) throw error;
      failures.push(`${subject}: ${error.message}`);
    }
  };
  await check(['query', 'count(/log/r)'], records);
  await check(['query', 'count(//@a)'], records);
  await check(['query', 'count(//*)'], records + documents);
  await check(['query', 'count(/log/r[@a = 7])'], batches);
  await check(['query', '//r[@a = "last"]', '--json'], lastId, (output) => JSON.parse(output).id);
  await check(['query', '(/log/r)[last()]'], LAST_RECORD);
  await check(['get', String(lastId)], LAST_RECORD);
  await check(['verify'], 'passes', () => 'passes');

  const isJudged = nodes > 2 ** 31;
  return {
    source: `${nodes.toLocaleString('en-US')} generated nodes, ${formatMegabytes(sourceBytes)}`,
    tables: [
      [['command', 'expected', 'found', 'time', 'peak memory'], ...rows],
      [
        ['pieces', 'store'],
        [String(documents), formatMegabytes(storeBytes)],
      ],
    ],
    targets: [
      {
        measure: 'counts, last record and verify of a store of over 2^31 nodes',
        measured: failures.length === 0 ? 'right' : 'wrong',
        goal: 'right',
        verdict: verdictOf(failures.length === 0, isJudged),
      },
      memoryAtMost('peak memory to build it', build.peakMemoryBytes, GOALS.splitMemoryBytes, isJudged),
    ],
    data: { nodes, sourceBytes, storeBytes, ms: build.ms, peakMemoryBytes: build.peakMemoryBytes },
    failures,
  };
}

export const billions: LargeExperiment = {
  name: 'billions',
  title: 'Billions of nodes through a pipe',
  datasets: ['records'],
  run(_name: string, settings: Settings): Promise<SourcedFindings> {
    const folder = mkdtempSync(join(settings.workFolder, 'billions-'));
    return buildAndCheck(join(folder, 'store'), settings.pipedNodes).finally(() =>
      rmSync(folder, { recursive: true, force: true }),
    );
  },
};
