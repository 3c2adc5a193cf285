import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import fse from 'fs-extra';
import { systemCode, toXmlTapeError, XmlTapeError } from '../errors.js';
import { writeFully } from './file-io.js';
import { encodeManifest, type Manifest, readManifest } from './manifest.js';
import { type Budget, Scratch } from './scratch.js';
import { isLockName, isScratchName, isTapeFileName, MANIFEST_NAME } from './store-files.js';
import { TapeFileWriter } from './tape-file-writer.js';
import { lockForWriting, type WriterLock } from './writer-lock.js';

/** File managers drop these into any folder that they show. */
const HARMLESS_NAMES = new Set(['.DS_Store', 'Thumbs.db', 'desktop.ini']);

/** What a change to a store may use. Nothing that it writes is seen until its manifest is committed. */
export interface Transaction {
  readonly scratch: Scratch;
  createFile(pageSize: number): TapeFileWriter;
}

/**
 * Runs `change` as the only writer of the store at `folder`, and commits the manifest that it returns.
 * Whenever this fails or the process dies, the folder holds the old store or the new one.
 */
export async function changeStore(
  folder: string,
  change: (transaction: Transaction) => Promise<Manifest>,
  budget?: Budget,
): Promise<void> {
  let created: string | undefined;
  try {
    refuseIfOccupied(folder);
    created = fse.ensureDirSync(folder) as string | undefined;
    const lock = await lockForWriting(folder);
    try {
      await writeAndCommit(folder, change, lock, budget);
    } finally {
      quietly(() => lock.release());
    }
    if (created) for (const made of foldersUpTo(folder, created)) syncFolder(path.dirname(made));
  } catch (error) {
    if (created) for (const made of foldersUpTo(folder, created)) quietly(() => fs.rmdirSync(made));
    throw toXmlTapeError(error, `write the store ${folder}`);
  }
}

async function writeAndCommit(
  folder: string,
  change: (transaction: Transaction) => Promise<Manifest>,
  lock: WriterLock,
  budget: Budget | undefined,
): Promise<void> {
  const made: string[] = [];
  const newPath = (extension: string): string => {
    made.push(path.join(folder, `${randomBytes(8).toString('hex')}.${extension}`));
    return made[made.length - 1];
  };
  const scratch = new Scratch(() => newPath('scratch'), budget);
  const writers: TapeFileWriter[] = [];
  const createFile = (pageSize: number): TapeFileWriter => {
    writers.push(new TapeFileWriter(newPath('tapes'), pageSize));
    return writers[writers.length - 1];
  };
  let manifest: Manifest;
  try {
    clearLeftovers(folder);
    manifest = await change({ scratch, createFile });
    const draft = newPath('scratch');
    writeDurably(draft, encodeManifest(manifest));
    syncFolder(folder);
    lock.check();
    fs.renameSync(draft, path.join(folder, MANIFEST_NAME));
  } catch (error) {
    for (const writer of writers) quietly(() => writer.close());
    for (const file of made) quietly(() => fse.removeSync(file));
    throw error;
  } finally {
    quietly(() => scratch.closeAll());
  }
  // The old files may go only once the swap is on the disk.
  syncFolder(folder);
  quietly(() => removeUnlisted(folder, manifest));
}

function refuseIfOccupied(folder: string): void {
  const stat = fs.statSync(folder, { throwIfNoEntry: false });
  if (!stat) return;
  const isOurs = (name: string): boolean =>
    name === MANIFEST_NAME || isTapeFileName(name) || isScratchName(name) || isLockName(name);
  const stranger =
    stat.isDirectory() && fs.readdirSync(folder).find((n) => !isOurs(n) && !HARMLESS_NAMES.has(n));
  if (stranger === undefined) return;
  const problem = stranger === false ? 'is a file' : `holds ${stranger}, which is not part of a store`;
  throw new XmlTapeError(
    'OUTPUT_OCCUPIED',
    `${folder} ${problem}\nNothing was changed. Choose a new or empty folder for the store.`,
  );
}

/** Frees the space of a build that died. Files of a store that cannot be read stay until it is replaced. */
function clearLeftovers(folder: string): void {
  try {
    removeUnlisted(folder, readManifest(folder));
  } catch (error) {
    const code = error instanceof XmlTapeError ? error.code : undefined;
    if (code === 'STORE_NOT_FOUND') removeUnlisted(folder, undefined);
    else if (code === 'STORE_VERSION') throw error;
  }
}

function removeUnlisted(folder: string, manifest: Manifest | undefined): void {
  const listed = new Set(manifest?.parts.flatMap((part) => part.files.map((file) => file.name)));
  for (const name of fs.readdirSync(folder)) {
    if (isScratchName(name) || (isTapeFileName(name) && !listed.has(name)))
      fse.removeSync(path.join(folder, name));
  }
}

function writeDurably(file: string, bytes: Uint8Array): void {
  const fd = fs.openSync(file, 'wx');
  try {
    writeFully(fd, bytes, 0);
    fs.fsyncSync(fd);
  } finally {
    fs.closeSync(fd);
  }
}

function syncFolder(folder: string): void {
  // Windows cannot open a folder, and some file systems cannot sync one.
  if (process.platform === 'win32') return;
  const fd = fs.openSync(folder, 'r');
  try {
    fs.fsyncSync(fd);
  } catch (error) {
    if (systemCode(error) !== 'EINVAL' && systemCode(error) !== 'ENOTSUP') throw error;
  } finally {
    fs.closeSync(fd);
  }
}

/** `folder` and its parents, as far up as `top`. */
function foldersUpTo(folder: string, top: string): string[] {
  const folders = [path.resolve(folder)];
  while (folders[folders.length - 1].length > path.resolve(top).length) {
    folders.push(path.dirname(folders[folders.length - 1]));
  }
  return folders;
}

/** For tidying up, which must not hide the outcome. The next write clears whatever this leaves. */
function quietly(action: () => void): void {
  try {
    action();
  } catch {}
}
