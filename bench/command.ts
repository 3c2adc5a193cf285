import { execFile } from 'node:child_process';
import { TimeLimitError } from './errors.js';

export interface CommandOptions {
  cwd?: string;
  timeLimitMs?: number;
}

/** Runs a program to its end and gives its standard output. It never outlives this process. */
export function runCommand(program: string, args: string[], options: CommandOptions = {}): Promise<string> {
  return new Promise((resolve, reject) => {
    const settings = { cwd: options.cwd, timeout: options.timeLimitMs, killSignal: 'SIGKILL' } as const;
    const child = execFile(program, args, settings, (error, output) => {
      process.off('exit', stop);
      if (error) reject(error.killed ? new TimeLimitError() : error);
      else resolve(output);
    });
    const stop = (): boolean => child.kill('SIGKILL');
    process.prependOnceListener('exit', stop);
  });
}
