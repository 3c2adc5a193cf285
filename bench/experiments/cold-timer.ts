// Runs commands in turn, for some rounds, and prints a ColdTiming for each as JSON. It is a process of its
// own because starting a child from a large process takes longer, which would draw every ratio towards 1.
import { spawnSync } from 'node:child_process';
import type { Command } from '../command.js';
import { median } from '../statistics.js';

export interface ColdJob {
  commands: Command[];
  rounds: number;
  timeLimitMs: number;
}

/** `output` is the start of what the command printed, and `lines` counts all of it. */
export type ColdTiming = { output: string; lines: number; ms: number } | 'timed out' | 'failed';

const KEPT_CHARACTERS = 200;

function runOnce({ program, args, cwd }: Command, timeout: number): ColdTiming {
  const start = performance.now();
  const { stdout, error } = spawnSync(program, args, {
    cwd,
    timeout,
    killSignal: 'SIGKILL',
    encoding: 'utf8',
    maxBuffer: Number.POSITIVE_INFINITY,
  });
  const ms = performance.now() - start;
  if (!error)
    return { output: stdout.slice(0, KEPT_CHARACTERS).trim(), lines: stdout.split('\n').length - 1, ms };
  return (error as NodeJS.ErrnoException).code === 'ETIMEDOUT' ? 'timed out' : 'failed';
}

const { commands, rounds, timeLimitMs }: ColdJob = JSON.parse(process.argv[2]);
const latest: ColdTiming[] = [];
const samples = commands.map((): number[] => []);
for (let round = 0; round < rounds; round++) {
  commands.forEach((command, index) => {
    if (typeof latest[index] === 'string') return;
    const timing = runOnce(command, timeLimitMs);
    latest[index] = timing;
    if (typeof timing !== 'string') samples[index].push(timing.ms);
  });
}
const timings = latest.map((timing, index) =>
  typeof timing === 'string' ? timing : { ...timing, ms: median(samples[index]) },
);
console.log(JSON.stringify(timings));
