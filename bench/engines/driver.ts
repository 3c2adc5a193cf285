import { type ChildProcessByStdio, spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import type { Readable, Writable } from 'node:stream';
import { TimeLimitError } from '../errors.js';

/** A child process that answers each line it is sent with one line of JSON. */
export class Driver {
  private readonly child: ChildProcessByStdio<Writable, Readable, null>;
  private readonly lines: AsyncIterator<string>;

  constructor(program: string, args: string[]) {
    this.child = spawn(program, args, { stdio: ['pipe', 'pipe', 'inherit'] });
    this.lines = createInterface({ input: this.child.stdout })[Symbol.asyncIterator]();
    process.prependOnceListener('exit', this.stop);
  }

  get isStopped(): boolean {
    return this.child.killed;
  }

  async read<Reply>(): Promise<Reply> {
    const line = await this.lines.next();
    if (!line.done) return JSON.parse(line.value);
    throw this.isStopped ? new TimeLimitError() : new Error(`${this.child.spawnfile} ended early.`);
  }

  /** Past the limit, stops the process and rejects with `TimeLimitError`. */
  async ask<Reply>(line: string, timeLimitMs: number): Promise<Reply> {
    const timer = setTimeout(this.stop, timeLimitMs);
    this.child.stdin.write(`${line}\n`);
    try {
      return await this.read();
    } finally {
      clearTimeout(timer);
    }
  }

  readonly stop = (): void => {
    process.off('exit', this.stop);
    this.child.kill('SIGKILL');
  };
}
