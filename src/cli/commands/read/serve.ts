import { basename, resolve } from 'node:path';
import type { Arguments } from '../../arguments.js';
import { ExitStatus, type Output, printDiagnostic } from '../../output.js';
import { locateStore } from '../../stores/open.js';

const DAY_MS = 86_400_000;

function integerWithin(args: Arguments, flag: string, least: number, most: number): number | undefined {
  const value = args.integer(flag, least);
  if (value !== undefined && value > most) throw args.error(`--${flag} takes at most ${most}, not ${value}`);
  return value;
}

/** Resolves on SIGINT or SIGTERM. A second Ctrl-C ends the process at once. */
function stopRequested(): Promise<unknown> {
  return new Promise((stop) => process.once('SIGINT', stop).once('SIGTERM', stop));
}

export async function run(args: Arguments, output: Output): Promise<ExitStatus> {
  const [path] = args.operands;
  const options = {
    name: basename(resolve(path)),
    host: args.string('host') ?? '127.0.0.1',
    port: integerWithin(args, 'port', 0, 65_535) ?? 8273,
    timeoutMs: integerWithin(args, 'timeout', 1, DAY_MS) ?? 30_000,
    workers: integerWithin(args, 'workers', 1, 64) ?? 4,
  };
  const storePath = await locateStore(args);
  const { startServer } = await import('../../../server/server.js');
  const server = await startServer({ ...options, storePath });
  try {
    const stopped = stopRequested();
    output.line(server.url);
    output.flush();
    printDiagnostic(`Serving ${path}. Press Ctrl-C to stop.`);
    if (server.isExposed)
      printDiagnostic('xmltape: warning: anyone who can reach this address can read the store');
    await stopped;
  } finally {
    await server.close();
  }
  return ExitStatus.success;
}
