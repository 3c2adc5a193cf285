import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { CLEAN_ENVIRONMENT, type Command } from '../command.js';
import { ProgramError, TimeLimitError } from '../errors.js';

/** A child process that is sent lines and answers with lines. */
export class Driver {
  isStopped = false;
  private readonly child: ChildProcessWithoutNullStreams;
  private readonly lines: AsyncIterator<string>;
  private messages = '';

  constructor({ program, args, cwd }: Command) {
    this.child = spawn(program, args, { cwd, env: CLEAN_ENVIRONMENT });
    this.child.stdin.on('error', this.stop);
    this.child.stderr.on('data', (chunk: Buffer) => {
      this.messages = (this.messages + chunk).slice(-2000);
    });
    this.lines = createInterface({ input: this.child.stdout })[Symbol.asyncIterator]();
    process.prependOnceListener('exit', this.stop);
  }

  /** Known only on Linux. */
  get peakMemoryBytes(): number | undefined {
    const path = `/proc/${this.child.pid}/status`;
    const match = existsSync(path) && /VmHWM:\s*(\d+)/.exec(readFileSync(path, 'utf8'));
    return match ? Number(match[1]) * 1024 : undefined;
  }

  send(line: string): void {
    this.child.stdin.write(`${line}\n`);
  }

  /** Reads through the first line that matches. Past the limit, kills the process and rejects. */
  async readThrough(lastLine: RegExp, timeLimitMs: number): Promise<string> {
    const timer = setTimeout(this.stop, timeLimitMs);
    try {
      let reply = '';
      for (let line = await this.lines.next(); !line.done; line = await this.lines.next()) {
        reply += `${line.value}\n`;
        if (lastLine.test(line.value)) return reply;
      }
      if (this.isStopped) throw new TimeLimitError('The time limit passed.');
      this.stop();
      throw new ProgramError(`It ended early:\n${this.messages}`);
    } finally {
      clearTimeout(timer);
    }
  }

  readonly stop = (): void => {
    this.isStopped = true;
    process.off('exit', this.stop);
    this.child.kill('SIGKILL');
  };
}
