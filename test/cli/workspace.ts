import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import type { Readable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { afterAll } from 'vitest';

export const projectRoot = fileURLToPath(new URL('../..', import.meta.url));
const bin = join(projectRoot, 'dist/cli/main.js');

const folders: string[] = [];
afterAll(() => {
  for (const folder of folders) rmSync(folder, { recursive: true, force: true });
});

async function readAll(stream: Readable) {
  return Buffer.concat(await stream.toArray()).toString();
}

/** A temporary current folder for the built command, holding a copy of the samples. */
export class Workspace {
  readonly folder = mkdtempSync(join(tmpdir(), 'xmltape-cli-'));

  constructor() {
    folders.push(this.folder);
    cpSync(join(projectRoot, 'samples'), this.folder, { recursive: true });
  }

  path(name: string) {
    return join(this.folder, name);
  }

  write(name: string, contents: string | Uint8Array) {
    mkdirSync(dirname(this.path(name)), { recursive: true });
    writeFileSync(this.path(name), contents);
  }

  stores() {
    return readdirSync(this.path('tapes')).filter((name) => !name.startsWith('.'));
  }

  run(...args: string[]) {
    return this.feed('', ...args);
  }

  /** Runs the command with `input` on its standard input. */
  feed(input: string, ...args: string[]) {
    const { status, stdout, stderr } = spawnSync(process.execPath, [bin, ...args], {
      cwd: this.folder,
      encoding: 'utf8',
      input,
    });
    return { status, stdout, stderr };
  }

  /** Starts the command. Its output stays unread until the test reads it or calls `finish`. */
  start(args: string[], nodeFlags: string[] = []) {
    const child = spawn(process.execPath, [...nodeFlags, bin, ...args], { cwd: this.folder });
    const ended = Promise.all([once(child, 'exit'), readAll(child.stderr)]);
    const finish = async () => {
      const stdout = child.stdout.destroyed ? '' : await readAll(child.stdout);
      const [[status, signal], stderr] = await ended;
      return { status, signal, stdout, stderr };
    };
    return { child, finish };
  }
}
