import { isatty } from 'node:tty';
import { type BuildOptions, buildIndex, openStore, type Repair } from '../index.js';
import type { Arguments } from './arguments.js';
import { formatBytes, formatCount } from './format.js';
import { printDiagnostic } from './output.js';
import { ProgressBar } from './progress.js';

const STOP_SIGNALS = ['SIGINT', 'SIGTERM'] as const;

/**
 * Lets Ctrl-C abort `work`, so that it can clear up. The process then dies of that signal,
 * which is how a calling shell knows to stop its loop too. A second Ctrl-C does not wait.
 */
async function interruptibly(work: (signal: AbortSignal) => Promise<void>): Promise<void> {
  const controller = new AbortController();
  let received: NodeJS.Signals | undefined;
  const abort = (signal: NodeJS.Signals): void => {
    received = signal;
    controller.abort();
  };
  for (const signal of STOP_SIGNALS) process.once(signal, abort);
  try {
    await work(controller.signal);
  } catch (error) {
    if (received) printDiagnostic('xmltape: interrupted. Any earlier store is unchanged.');
    throw error;
  } finally {
    for (const signal of STOP_SIGNALS) process.off(signal, abort);
    if (received) process.kill(process.pid, received);
  }
}

function describeContents(storePath: string): string {
  const store = openStore(storePath);
  try {
    const { sourceBytes, dNodes } = store.info();
    return `${formatBytes(sourceBytes)}, ${formatCount(dNodes)} d-node${dNodes === 1 ? '' : 's'}`;
  } finally {
    store.close();
  }
}

export function readingOptions(args: Arguments): BuildOptions {
  if (args.has('dtd') && args.has('no-dtd')) throw args.error('give --dtd or --no-dtd, not both');
  return {
    dtd: args.has('no-dtd') ? false : args.string('dtd'),
    encoding: args.string('encoding'),
    recover: args.has('recover'),
  };
}

function describeRepair({ document, description, count, line, column }: Repair): string {
  return `${document}:${line}:${column}: ${description}: ${formatCount(count)}${count > 1 ? ', the first of them here' : ''}`;
}

/** Builds a store with a progress bar and returns a summary. The sole input `-` is standard input. */
export async function buildStore(
  inputs: readonly string[],
  storePath: string,
  options: BuildOptions = {},
): Promise<string> {
  const startedAt = performance.now();
  const fromStdin = inputs[0] === '-';
  const bar = isatty(2) && process.env.TERM !== 'dumb' ? new ProgressBar(process.stderr) : undefined;
  await interruptibly(async (signal) => {
    try {
      const onProgress = bar?.update.bind(bar);
      const onRepair = (repair: Repair): void => {
        bar?.erase();
        printDiagnostic(describeRepair(repair));
      };
      await buildIndex(fromStdin ? process.stdin : inputs, storePath, {
        ...options,
        signal,
        onProgress,
        onRepair,
      });
    } finally {
      bar?.erase();
    }
  });
  const seconds = ((performance.now() - startedAt) / 1000).toFixed(2);
  const source = fromStdin ? 'standard input' : inputs.length === 1 ? inputs[0] : `${inputs.length} inputs`;
  return `Indexed ${source} (${describeContents(storePath)}) into ${storePath} in ${seconds} s`;
}
