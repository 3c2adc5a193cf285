/** Shared by the commands that write a store: their inputs, progress bar and messages. */

import { readdirSync } from 'node:fs';
import { isatty } from 'node:tty';
import { type AddOptions, type BuildInput, type BuildOptions, buildIndex } from '../../index.js';
import type { RdfRepair } from '../../rdf/index.js';
import { counted, formatBytes, formatCount } from '../../support/format.js';
import { parseShard } from '../../support/shard.js';
import { isSystemName } from '../../support/system-files.js';
import { usageError } from '../arguments.js';
import { interruptibly } from '../interrupt.js';
import { printDiagnostic } from '../output.js';
import { ProgressBar } from '../progress.js';
import { readStore } from './read-store.js';

export function describeContents(storePath: string): string {
  const { documents, sourceBytes, dNodes } = readStore(storePath, (store) => store.info());
  return `${documents !== 1 ? `${counted(documents, 'document')}, ` : ''}${formatBytes(sourceBytes)}, ${counted(dNodes, 'd-node')}`;
}

export function describeDocuments(storePath: string): string {
  return counted(
    readStore(storePath, (store) => [...store.documents()].length),
    'document',
  );
}

function describeRepair({ document, description, count, line, column, problem }: RdfRepair): string {
  const place = column === undefined ? line : `${line}:${column}`;
  const first = count > 1 ? ', the first of them here' : '';
  return `${document}:${place}: ${description}: ${formatCount(count)}${first}${problem ? `\n  ${problem}` : ''}`;
}

/** Whether the folder holds files that a build would replace. The build itself reports any error. */
export function holdsFiles(folder: string): boolean {
  try {
    return readdirSync(folder).some((name) => !isSystemName(name));
  } catch {
    return false;
  }
}

/** Converts operands to a build's input. `-` means standard input, and must be the only operand. */
export function inputOf(inputs: readonly string[]): BuildInput {
  if (!inputs.includes('-')) return inputs;
  if (inputs.length > 1) throw usageError('standard input (-) must be the only input');
  return process.stdin;
}

export function describeInputs(inputs: readonly string[]): string {
  return inputs.length > 1 ? `${inputs.length} inputs` : inputs[0] === '-' ? 'standard input' : inputs[0];
}

type Reports = Omit<AddOptions, 'onRepair'> & { onRepair: (repair: RdfRepair) => void };

/** Runs a change with a progress bar and its reports on standard error, and returns the seconds that it took. */
export async function writeStore(change: (reports: Reports) => Promise<void>): Promise<string> {
  const startedAt = performance.now();
  const bar = isatty(2) && process.env.TERM !== 'dumb' ? new ProgressBar(process.stderr) : undefined;
  const report = (message: string): void => {
    bar?.erase();
    printDiagnostic(message);
  };
  await interruptibly('Any earlier store is unchanged.', async (signal) => {
    try {
      await change({
        signal,
        onProgress: bar?.update.bind(bar),
        onRepair: (repair) => report(describeRepair(repair)),
        onPassOver: ({ message }) => report(`xmltape: ${message}`),
        onLowDisk: ({ message }) => report(`xmltape: warning: ${message}`),
        onSkip: (_, error) => report(`xmltape: skipped: ${error.message}`),
      });
    } finally {
      bar?.erase();
    }
  });
  return ((performance.now() - startedAt) / 1000).toFixed(2);
}

/** Builds a store and returns a summary. */
export async function buildStore(
  inputs: readonly string[],
  storePath: string,
  options: BuildOptions = {},
): Promise<string> {
  const input = inputOf(inputs);
  const seconds = await writeStore((reports) => buildIndex(input, storePath, { ...options, ...reports }));
  const shard = parseShard(options.shard);
  const share = shard ? `shard ${shard.index}/${shard.count} of ` : '';
  return `Indexed ${share}${describeInputs(inputs)} (${describeContents(storePath)}) into ${storePath} in ${seconds} s`;
}
