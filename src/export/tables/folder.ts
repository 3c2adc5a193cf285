/** Writes a folder of files so that it appears whole or not at all. */

import { randomBytes } from 'node:crypto';
import { readdirSync, readFileSync, realpathSync, renameSync, rmdirSync, rmSync, statSync } from 'node:fs';
import { chmod, mkdir, open } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { systemCode, XmlTapeError } from '../../support/errors.js';
import { isSystemName } from '../../support/system-files.js';
import { filesLoadedBy, SCRIPT_NAME } from './load-script.js';

const WRITE_BYTES = 1 << 20;

function occupied(problem: string): XmlTapeError {
  return new XmlTapeError('OUTPUT_OCCUPIED', `${problem}\nWrite the tables to a new folder.`);
}

export class NewFolder {
  /** The path as the user gave it. */
  private readonly name: string;
  private readonly target: string;
  private readonly temporary: string;
  private readonly signal: AbortSignal | undefined;

  /** Fails at once if the path holds anything but an empty folder or an earlier export. */
  constructor(name: string, signal: AbortSignal | undefined) {
    this.name = name;
    this.signal = signal;
    const exists = statSync(name, { throwIfNoEntry: false }) !== undefined;
    this.target = exists ? realpathSync.native(name) : resolve(name);
    this.temporary = join(dirname(this.target), `.xmltape-${randomBytes(6).toString('hex')}.tmp`);
    this.earlierFiles();
  }

  /** Calls `fill`, which adds the files, and then puts the folder in place. */
  async write<Result>(fill: () => Promise<Result>): Promise<Result> {
    await mkdir(this.temporary, { recursive: true });
    try {
      const earlier = statSync(this.target, { throwIfNoEntry: false });
      // A file system without modes refuses this, and the new folder is then as open as the old one.
      if (earlier) await chmod(this.temporary, earlier.mode & 0o7777).catch(() => {});
      const result = await fill();
      this.stopIfAborted();
      this.putInPlace();
      return result;
    } catch (error) {
      rmSync(this.temporary, { recursive: true, force: true });
      throw error;
    }
  }

  async addFile(name: string, pieces: Iterable<string | Uint8Array>): Promise<void> {
    const file = await open(join(this.temporary, name), 'wx');
    try {
      const waiting: Uint8Array[] = [];
      let bytes = 0;
      for (const piece of pieces) {
        waiting.push(typeof piece === 'string' ? Buffer.from(piece) : piece);
        bytes += piece.length;
        // An empty piece is a pause in long work, which is a chance to notice the signal.
        if (bytes < WRITE_BYTES && piece.length > 0) continue;
        await file.writeFile(Buffer.concat(waiting.splice(0)));
        bytes = 0;
        await setImmediate();
        this.stopIfAborted();
      }
      await file.writeFile(Buffer.concat(waiting));
      await file.sync();
    } finally {
      await file.close();
    }
    this.stopIfAborted();
  }

  private stopIfAborted(): void {
    const { signal } = this;
    if (signal?.aborted)
      throw new XmlTapeError('ABORTED', 'the export was stopped', { cause: signal.reason });
  }

  /** Lists the files that the new folder will replace, or returns `undefined` if there is no folder yet. */
  private earlierFiles(): string[] | undefined {
    const { name, target } = this;
    const found = statSync(target, { throwIfNoEntry: false });
    if (!found) return undefined;
    if (!found.isDirectory()) throw occupied(`${name} is not a folder`);
    if (target === realpathSync.native('.') || found.dev !== statSync(dirname(target)).dev)
      throw occupied(`${name} is the current folder or a mount point, so it cannot be replaced`);
    const entries = readdirSync(target, { withFileTypes: true });
    const hasScript = entries.some((entry) => entry.name === SCRIPT_NAME && entry.isFile());
    const ours = hasScript
      ? filesLoadedBy(readFileSync(join(target, SCRIPT_NAME), 'utf8'))
      : new Set<string>();
    // Some file systems decompose the accents in a name.
    const foreign = entries.find(
      (entry) => !entry.isFile() || !(ours.has(entry.name.normalize()) || isSystemName(entry.name)),
    );
    if (foreign) throw occupied(`${name} holds ${foreign.name}, which is not part of an export`);
    return entries.map((entry) => entry.name);
  }

  /** An earlier export is moved aside first, because a rename cannot replace a folder that holds files. */
  private putInPlace(): void {
    const { target, temporary } = this;
    const earlier = this.earlierFiles();
    const aside = `${temporary}.old`;
    if (earlier) renameSync(target, aside);
    try {
      renameSync(temporary, target);
    } catch (error) {
      if (earlier) renameSync(aside, target);
      if (systemCode(error) === 'ENOTEMPTY') throw occupied(`another program has just written ${this.name}`);
      throw error;
    }
    if (!earlier) return;
    for (const file of earlier) rmSync(join(aside, file), { force: true });
    rmdirSync(aside);
  }
}
