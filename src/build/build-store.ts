/** Builds a store, adds documents to it, removes them and rewrites it. Each change is one transaction. */

import { Listing, type ListingOptions } from '../input/archives/listing.js';
import { documentName, type Input } from '../input/sources/inputs.js';
import { shareOf } from '../input/sources/shares.js';
import { type Manifest, type PartEntry, readManifestOf } from '../storage/commit/manifest.js';
import { changeStore, type Transaction } from '../storage/commit/transaction.js';
import { checkPageSize } from '../storage/pages/page.js';
import { Checkpoints } from '../storage/spill/checkpoints.js';
import type { MemoryBudget } from '../storage/spill/scratch.js';
import type { Shard } from '../support/shard.js';
import { checkDiskSpace, type LowDisk } from './disk-space.js';
import { type Revision, reviseParts, rewriteParts } from './revise-store.js';
import { mostRunsOfShard } from './threads/runs.js';
import { type Change, type ChangeOptions, writeCohort } from './threads/write-runs.js';

export interface ChangeSettings extends ChangeOptions, ListingOptions {
  onLowDisk?: (report: LowDisk) => void;
  budget?: MemoryBudget;
}

export interface BuildSettings extends ChangeSettings {
  pageSize: number;
  compress?: boolean;
  textIndex?: boolean;
  shard?: Shard;
}

/** Indexes `inputs`, and makes them the whole content of the store at `folder`. */
export async function buildStore(
  inputs: readonly Input[],
  folder: string,
  options: BuildSettings,
): Promise<void> {
  checkPageSize(options.pageSize);
  const checkpoints = new Checkpoints(options.signal);
  const layout = {
    pageSize: options.pageSize,
    compress: options.compress !== false,
    textIndex: options.textIndex || undefined,
  };
  const { shard } = options;
  const settings = shard ? { ...options, mostRuns: mostRunsOfShard(shard), maySkipAll: true } : options;
  const build = async (transaction: Transaction): Promise<Manifest> => {
    const listing = await Listing.of(inputs, options);
    const named = listing.inputs;
    const share = shard && shareOf(named, shard, Boolean(options.skipBad));
    const taken = share?.inputs ?? named;
    checkDiskSpace(folder, taken, options.onLowDisk, layout.textIndex);
    const parts = await writeCohort(
      { transaction, layout, options: { ...settings, onContents: listing.onContents }, checkpoints },
      [],
      taken,
    );
    listing.reportOthers();
    await checkpoints.pause();
    return { kind: 'xml', ...layout, parts, shard: share?.record };
  };
  await changeStore(folder, build, options.budget);
}

export function addToStore(inputs: readonly Input[], folder: string, options: ChangeSettings): Promise<void> {
  return replaceParts(folder, options, {}, async (change, manifest) => {
    const { inputs: added, archives, filteredArchives, onContents } = await Listing.of(inputs, options);
    checkDiskSpace(folder, added, options.onLowDisk, manifest.textIndex);
    return reviseParts({ ...change, options: { ...options, onContents } }, manifest, {
      added,
      archives,
      filteredArchives,
      removed: [],
    });
  });
}

/** Removes documents. Each may be given by its name in the store or by any path to its file or its archive. */
export function removeFromStore(
  names: readonly string[],
  folder: string,
  options: ChangeSettings,
): Promise<void> {
  const revision: Revision = {
    added: [],
    archives: new Set(),
    filteredArchives: new Set(),
    removed: names.map((name) => [name, documentName(name)]),
  };
  return replaceParts(folder, options, {}, (change, manifest) => reviseParts(change, manifest, revision));
}

/** Writes every part again, in the current format. Unless `textIndex` is given, the store keeps its choice. */
export function rewriteStore(folder: string, options: Omit<BuildSettings, 'pageSize'>): Promise<void> {
  const { compress, textIndex } = options;
  const layout = {
    compress: compress !== false,
    ...(textIndex !== undefined && { textIndex: textIndex || undefined }),
  };
  return replaceParts(folder, options, layout, rewriteParts);
}

/** Commits the parts that `write` returns. Saved results are dropped, because they hold the old parts' ids. */
async function replaceParts(
  folder: string,
  options: ChangeSettings,
  newLayout: Pick<Manifest, 'compress' | 'textIndex'>,
  write: (change: Change, manifest: Manifest) => Promise<PartEntry[]>,
): Promise<void> {
  // Fail early if there is no store, because the transaction would otherwise create its folder.
  readManifestOf('xml', folder);
  const checkpoints = new Checkpoints(options.signal);
  const revise = async (transaction: Transaction): Promise<Manifest> => {
    const manifest = { ...readManifestOf('xml', folder), ...newLayout };
    const parts = await write({ transaction, layout: manifest, options, checkpoints }, manifest);
    await checkpoints.pause();
    return { ...manifest, parts, results: undefined };
  };
  await changeStore(folder, revise, options.budget);
}
