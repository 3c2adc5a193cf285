import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { basename } from 'node:path';
import { pipeline } from 'node:stream';
import { ProgramError, TimeLimitError } from './errors.js';
import { median } from './statistics.js';

export interface Command {
  program: string;
  args: string[];
  cwd?: string;
  /** What to pipe to the standard input. */
  input?: Iterable<Uint8Array>;
}

export interface Completed {
  /** The start of the standard output. */
  output: string;
  outputBytes: number;
  ms: number;
  /** Absent without GNU time. */
  peakMemoryBytes?: number;
  /** The user and system time of all threads. Absent without GNU time. */
  cpuMs?: number;
}

const KEPT_OUTPUT_BYTES = 1 << 20;

/** These two variables slow the start of every Node process, which would hide the cost of a command. */
const { NODE_EXTRA_CA_CERTS: _certificates, NODE_OPTIONS: _options, ...environment } = process.env;
export const CLEAN_ENVIRONMENT: NodeJS.ProcessEnv = environment;

/** A child's own `maxRSS` starts from its parent's size, so the peak is taken by a small go-between. */
const GNU_TIME = ['time', '--format', 'cpu %U %S peak %M'];
const hasGnuTime = spawnSync(GNU_TIME[0], [...GNU_TIME.slice(1), 'true']).status === 0;

/** Runs a program to its end. Neither it nor its children outlive the time limit, or this process. */
export async function runCommand(command: Command, timeLimitMs?: number): Promise<Completed> {
  const [program, ...args] = [...(hasGnuTime ? GNU_TIME : []), command.program, ...command.args];
  const start = performance.now();
  const child = spawn(program, args, { cwd: command.cwd, env: CLEAN_ENVIRONMENT, detached: true });
  let isStopped = false;
  const stop = (): void => {
    isStopped = true;
    if (child.pid && child.exitCode === null && !child.signalCode) process.kill(-child.pid, 'SIGKILL');
  };
  const timer = timeLimitMs === undefined ? undefined : setTimeout(stop, timeLimitMs);
  process.prependOnceListener('exit', stop);

  const kept: Buffer[] = [];
  let outputBytes = 0;
  let messages = '';
  // A program that stops reading has failed, and its own message says why.
  if (command.input) pipeline(command.input, child.stdin, () => {});
  else child.stdin.end();
  child.stdout.on('data', (chunk: Buffer) => {
    if (outputBytes < KEPT_OUTPUT_BYTES) kept.push(chunk);
    outputBytes += chunk.length;
  });
  child.stderr.on('data', (chunk: Buffer) => {
    messages += chunk;
  });
  const [status] = await once(child, 'close').finally(() => {
    clearTimeout(timer);
    process.off('exit', stop);
  });
  const ms = performance.now() - start;

  if (isStopped) throw new TimeLimitError('The time limit passed.');
  if (status !== 0) throw new ProgramError(`${basename(command.program)} failed:\n${messages}`);
  const kibibytes = /peak (\d+)\n$/.exec(messages)?.[1];
  const peakMemoryBytes = kibibytes === undefined ? undefined : Number(kibibytes) * 1024;
  const seconds = /cpu ([\d.]+) ([\d.]+) peak \d+\n$/.exec(messages);
  const cpuMs = seconds ? (Number(seconds[1]) + Number(seconds[2])) * 1000 : undefined;
  return { output: Buffer.concat(kept).toString(), outputBytes, ms, peakMemoryBytes, cpuMs };
}

export function nodeCommand(...args: string[]): Command {
  return { program: process.execPath, args };
}

/** Gives undefined for a figure that the runs lack. */
export function medianOf(
  runs: readonly Completed[],
  figure: 'ms' | 'cpuMs' | 'peakMemoryBytes',
): number | undefined {
  const values = runs.flatMap((run) => run[figure] ?? []);
  return values.length > 0 ? median(values) : undefined;
}
