/**
 * The stores that the command places itself, under the current folder:
 *
 *   tapes/<name>                  made by `index` without -o
 *   tapes/<name>-<hash of path>   made on first use of a file; any reading flags are hashed too
 *   tapes/.stamps/<store>.json    which file a store was made from
 *
 * Stamps lie outside the stores, whose folders hold only the library's files.
 */

import { mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { ARCHIVE_NAME, endingPattern } from '../../support/compressions.js';
import { isSystemName } from '../../support/system-files.js';

const TAPES = 'tapes';
const STAMPS = join(TAPES, '.stamps');
/** Names are cut to this length, which leaves room for the hash within the 255 bytes of a file name. */
const LONGEST_NAME = 64;

/** Records which file a store was built from, so that the store can be reused until either one changes. */
export interface Stamp {
  /** The absolute path of the file. */
  source: string;
  /** The file's state before the build, so that a change during the build is noticed. */
  sourceState: string;
  /** The flags with which the file was read, from `contentFlags`. An older stamp lacks them. */
  flags?: string;
  /** The state of each file of the store after the build. A later commit changes at least one. */
  files: Record<string, string>;
}

/** Returns a fingerprint that changes whenever the file or folder does, or '' if the path does not exist. */
export function stateOf(path: string): string {
  const stats = statSync(path, { bigint: true, throwIfNoEntry: false });
  return stats ? `${stats.size} ${stats.mtimeNs} ${stats.ctimeNs} ${stats.ino}` : '';
}

/** Hashes with 64-bit FNV-1a, because loading node:crypto would take longer than most queries. */
function hashOf(text: string): string {
  let hash = 0xcbf29ce484222325n;
  for (const byte of Buffer.from(text)) hash = BigInt.asUintN(64, (hash ^ BigInt(byte)) * 0x100000001b3n);
  return hash.toString(16).padStart(16, '0');
}

function nameOf(input: string): string {
  if (input === '-') return 'stdin';
  const stem = basename(resolve(input))
    .replace(ARCHIVE_NAME, '')
    .replace(endingPattern(/(\.xml)?/), '');
  // Leading dots are removed, because the name could otherwise be `..` or `.stamps`.
  return stem.replace(/^\.+/, '') || 'store';
}

/** Returns the path at which `index` puts a store when there is no -o. */
export function namedStore(input: string): string {
  return join(TAPES, nameOf(input));
}

/** Returns the path of the store that is built when a command is given an XML file. */
export function firstUseStore(file: string, flags = ''): string {
  return join(
    TAPES,
    `${nameOf(file).slice(0, LONGEST_NAME)}-${hashOf(resolve(file) + (flags && `\0${flags}`))}`,
  );
}

/** Lists a store's files, except system files, which come and go without a change to the store. */
function filesIn(store: string): string[] {
  return readdirSync(store).filter((name) => !isSystemName(name));
}

function stampPath(store: string): string {
  return join(STAMPS, `${basename(store)}.json`);
}

/** Returns a store's stamp, unless the stamp is unreadable or the store has been written since. */
export function readStamp(store: string): Stamp | undefined {
  try {
    const stamp: Stamp = JSON.parse(readFileSync(stampPath(store), 'utf8'));
    const intact = Object.entries(stamp.files).every(([name, state]) => stateOf(join(store, name)) === state);
    return intact ? stamp : undefined;
  } catch {
    return undefined;
  }
}

export function writeStamp(store: string, file: string, sourceState: string, flags = ''): void {
  const files = Object.fromEntries(filesIn(store).map((name) => [name, stateOf(join(store, name))]));
  const stamp: Stamp = { source: resolve(file), sourceState, flags, files };
  mkdirSync(STAMPS, { recursive: true });
  writeFileSync(stampPath(store), JSON.stringify(stamp));
}

/** Stamps a store again after `tune`. A stamped file that is unchanged shows that its document is too. */
export function renewStamp(store: string, { source, sourceState, flags, files }: Stamp): void {
  const kept = Object.entries(files).filter(([name, state]) => stateOf(join(store, name)) === state);
  if (kept.length > 0) writeStamp(store, source, sourceState, flags);
}

/**
 * Finds a store that holds the current contents of `file`, read with `flags`. Without flags, the store that `index`
 * made serves too, whatever flags it was given.
 */
export function findCurrentStore(file: string, flags: string): { store: string; flags: string } | undefined {
  const sourceState = stateOf(file);
  for (const store of [namedStore(file), firstUseStore(file, flags)]) {
    const stamp = readStamp(store);
    if (stamp?.source !== resolve(file) || stamp.sourceState !== sourceState) continue;
    if (flags === '' || stamp.flags === flags) return { store, flags: stamp.flags ?? '' };
  }
  return undefined;
}

/** Removes the first-use stores of files that have changed or gone, unless someone has written to them. */
export function removeStaleStores(): void {
  for (const entry of readdirSync(STAMPS)) {
    const store = join(TAPES, basename(entry, '.json'));
    const stamp = readStamp(store);
    try {
      if (!stamp || store !== firstUseStore(stamp.source, stamp.flags)) continue;
      if (stateOf(stamp.source) === stamp.sourceState) continue;
      if (!filesIn(store).every((name) => Object.hasOwn(stamp.files, name))) continue;
      rmSync(store, { recursive: true });
      rmSync(stampPath(store));
    } catch {
      // A store that cannot be checked or removed only wastes space, so the error is ignored.
    }
  }
}
