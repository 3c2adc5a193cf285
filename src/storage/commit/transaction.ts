/** Changes a store atomically. "The commit protocol" in docs/durability.md gives the steps and their order. */

import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { systemCode, toXmlTapeError, XmlTapeError } from '../../support/errors.js';
import { isSystemName } from '../../support/system-files.js';
import { deflatedTapeBytes } from '../compression/deflate-tape.js';
import { quietly, syncFolder, writeDurably } from '../file-io.js';
import { CHECKSUM_BYTES } from '../pages/page.js';
import { TapeFileWriter } from '../pages/tape-file-writer.js';
import { type MemoryBudget, Scratch } from '../spill/scratch.js';
import { encodeManifest, filesOf, type Manifest, readManifest } from './manifest.js';
import { isLockName, isScratchName, isTapeFileName, MANIFEST_NAME } from './store-files.js';
import { lockForWriting, type WriterLock } from './writer-lock.js';

/** The page buffer numbers all the pages of a store from 1, in a signed 32-bit integer. */
const MAX_PAGES = 2 ** 31 - 1;
/** Windows refuses a rename with these codes while a reader or a virus scanner has either file open. */
const BUSY_CODES: readonly (string | undefined)[] = ['EPERM', 'EBUSY', 'EACCES'];
const RENAME_WAITS_MS: readonly number[] = [10, 20, 50, 100, 200, 400, 600, 620];

/**
 * The resources for one change to a store. Readers see nothing that it writes until its manifest is
 * committed.
 */
export interface Transaction {
  readonly folder: string;
  readonly scratch: Scratch;
  createFile(pageSize: number): TapeFileWriter;
  /** Returns a path for a file that another thread creates. The file is removed if the change fails. */
  newPath(extension: 'tapes' | 'scratch'): string;
  /** Has a file that another thread named removed if the change fails. */
  track(file: string): void;
}

function randomPath(folder: string, extension: string): string {
  return path.join(folder, `${randomBytes(8).toString('hex')}.${extension}`);
}

/**
 * Lets `write` make files in a store that this process is changing, and closes them all when it ends. Any thread
 * may call it. `track` gets each path before its file is made, and must pass it on to the change's transaction.
 */
export async function withFiles<Result>(
  folder: string,
  budget: MemoryBudget | undefined,
  track: (file: string) => void,
  write: (transaction: Transaction) => Promise<Result>,
): Promise<Result> {
  const newPath = (extension: string): string => {
    const file = randomPath(folder, extension);
    track(file);
    return file;
  };
  const scratch = new Scratch(() => newPath('scratch'), budget);
  const writers: TapeFileWriter[] = [];
  const createFile = (pageSize: number): TapeFileWriter => {
    writers.push(new TapeFileWriter(newPath('tapes'), pageSize));
    return writers[writers.length - 1];
  };
  try {
    return await write({ folder, scratch, createFile, newPath, track });
  } finally {
    for (const writer of writers) quietly(() => writer.close());
    scratch.closeAll();
  }
}

/**
 * Runs `change` as the only writer of the store at `folder`, and commits the manifest that it returns.
 * Whenever this fails or the process dies, the folder holds the old store or the new one.
 */
export async function changeStore(
  folder: string,
  change: (transaction: Transaction) => Promise<Manifest>,
  budget?: MemoryBudget,
): Promise<void> {
  let created: string | undefined;
  try {
    refuseIfOccupied(folder);
    created = outermostMissing(folder);
    fs.mkdirSync(folder, { recursive: true });
    const lock = await lockForWriting(folder);
    try {
      if (!fs.existsSync(path.join(folder, MANIFEST_NAME))) syncParents(folder, created ?? folder);
      await writeAndCommit(folder, change, lock, budget);
    } finally {
      lock.release();
    }
  } catch (error) {
    const failure = toXmlTapeError(error, `write the store ${folder}`);
    if (created && failure.code !== 'STORE_LOCKED') {
      for (const made of foldersUpTo(folder, created)) quietly(() => fs.rmdirSync(made));
    }
    throw failure;
  }
}

async function writeAndCommit(
  folder: string,
  change: (transaction: Transaction) => Promise<Manifest>,
  lock: WriterLock,
  budget: MemoryBudget | undefined,
): Promise<void> {
  const draft = randomPath(folder, 'scratch');
  const made = [draft];
  const discard = (): void => {
    for (const file of made) quietly(() => fs.unlinkSync(file));
  };
  let manifest: Manifest;
  try {
    clearLeftovers(folder);
    manifest = await withFiles(folder, budget, (file) => made.push(file), change);
    checkPageCount(manifest);
    writeDurably(draft, encodeManifest(manifest));
    syncFolder(folder);
    lock.check();
  } catch (error) {
    discard();
    throw error;
  }
  await swapIn(draft, folder, manifest, lock, discard);
  syncSwap(folder);
  quietly(() => {
    lock.check();
    removeFiles(folder, unlistedFiles(folder, manifest));
  });
}

/** A compressed tape counts twice, because the buffer numbers its pages both as stored and as inflated. */
function checkPageCount(manifest: Manifest): void {
  const payloadSize = manifest.pageSize - CHECKSUM_BYTES;
  let pages = 0;
  for (const file of filesOf(manifest)) {
    pages += file.pages;
    for (const bytes of deflatedTapeBytes(file)) pages += Math.ceil(bytes / payloadSize);
  }
  if (pages <= MAX_PAGES) return;
  throw new XmlTapeError(
    'LIMIT_EXCEEDED',
    `the limit of ${MAX_PAGES.toLocaleString('en-US')} pages in one store is exceeded\n` +
      'Nothing was changed. Use a larger page size, or split the input between several stores.',
  );
}

async function renameWhenFree(from: string, to: string, lock: WriterLock): Promise<void> {
  for (const waitMs of RENAME_WAITS_MS) {
    try {
      return fs.renameSync(from, to);
    } catch (error) {
      if (!BUSY_CODES.includes(systemCode(error)) || !fs.existsSync(from)) throw error;
    }
    await sleep(waitMs);
    lock.check();
  }
  fs.renameSync(from, to);
}

/**
 * Renames the draft over the manifest. A rename can take effect and still report failure, as over a network,
 * so after a failure this checks which manifest is in place.
 */
async function swapIn(
  draft: string,
  folder: string,
  manifest: Manifest,
  lock: WriterLock,
  discard: () => void,
): Promise<void> {
  try {
    await renameWhenFree(draft, path.join(folder, MANIFEST_NAME), lock);
  } catch (error) {
    if (fs.existsSync(draft)) discard();
    else if (encodeManifest(readManifest(folder)).equals(encodeManifest(manifest))) return;
    throw error;
  }
}

/** Makes the rename durable. The old files may be deleted only after this has succeeded. */
function syncSwap(folder: string): void {
  try {
    syncFolder(folder);
  } catch (cause) {
    throw new XmlTapeError(
      'IO_ERROR',
      `the new store is in place at ${folder}, but the folder could not be synced: ${(cause as Error).message}\n` +
        'A power cut may still undo the change. Check the disk.',
      { cause },
    );
  }
}

function refuseIfOccupied(folder: string): void {
  const stat = fs.statSync(folder, { throwIfNoEntry: false });
  if (!stat) return;
  const isOurs = (name: string): boolean =>
    name === MANIFEST_NAME || isTapeFileName(name) || isScratchName(name) || isLockName(name);
  const stranger = stat.isDirectory() && fs.readdirSync(folder).find((n) => !isOurs(n) && !isSystemName(n));
  if (stranger === undefined) return;
  // A newer format may have files that this release does not know, and its version is the better message.
  if (stranger !== false) currentManifest(folder);
  const problem = stranger === false ? 'is a file' : `holds ${stranger}, which is not part of a store`;
  throw new XmlTapeError(
    'OUTPUT_OCCUPIED',
    `${folder} ${problem}\nNothing was changed. Choose a new or empty folder for the store.`,
  );
}

/**
 * Reads the manifest. It throws for a store that may be sound but unreadable, such as one in a newer format.
 */
function currentManifest(folder: string): Manifest | 'missing' | 'damaged' {
  try {
    return readManifest(folder);
  } catch (error) {
    const code = error instanceof XmlTapeError ? error.code : undefined;
    if (code === 'STORE_NOT_FOUND') return 'missing';
    if (code === 'STORE_DAMAGED') return 'damaged';
    throw error;
  }
}

/** Deletes the files that a crashed build left. The files of a damaged store stay until it is replaced. */
function clearLeftovers(folder: string): void {
  const manifest = currentManifest(folder);
  if (manifest === 'damaged') return;
  const leftovers = unlistedFiles(folder, manifest === 'missing' ? undefined : manifest);
  // If that build died just after renaming its manifest, the one on the disk may still list these files.
  if (leftovers.length > 0) syncFolder(folder);
  removeFiles(folder, leftovers);
}

function unlistedFiles(folder: string, manifest: Manifest | undefined): string[] {
  const listed = new Set(manifest && filesOf(manifest).map((file) => file.name));
  return fs
    .readdirSync(folder)
    .filter((name) => isScratchName(name) || (isTapeFileName(name) && !listed.has(name)));
}

function removeFiles(folder: string, names: string[]): void {
  for (const name of names) quietly(() => fs.unlinkSync(path.join(folder, name)));
}

/** Makes a new store's own folder outlast a power cut. A parent that we may not read cannot be synced. */
function syncParents(folder: string, top: string): void {
  for (const made of foldersUpTo(folder, top)) {
    try {
      syncFolder(path.dirname(made));
    } catch (error) {
      if (systemCode(error) !== 'EACCES' && systemCode(error) !== 'EPERM') throw error;
    }
  }
}

/**
 * The first folder that must be made for `folder` to exist. A recursive mkdir returns this too, but on Windows
 * with the prefix `\\?\`, so that it cannot be compared with other paths.
 */
function outermostMissing(folder: string): string | undefined {
  let missing: string | undefined;
  for (let next = path.resolve(folder); next !== missing && !fs.existsSync(next); next = path.dirname(next)) {
    missing = next;
  }
  return missing;
}

/** `folder` and its parents, as far up as `top`. */
function foldersUpTo(folder: string, top: string): string[] {
  const folders = [path.resolve(folder)];
  while (folders[folders.length - 1].length > path.resolve(top).length) {
    folders.push(path.dirname(folders[folders.length - 1]));
  }
  return folders;
}
