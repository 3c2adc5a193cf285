import { type NamedInput, totalBytes } from '../input/sources/inputs.js';
import type { Manifest, PartEntry } from '../storage/commit/manifest.js';
import { XmlTapeError } from '../support/errors.js';
import {
  firstMergedPart,
  mergeableRuns,
  needsReclaiming,
  type PartLoad,
  type PartSize,
} from './merge-policy.js';
import { entryOf, hasLiveDocuments, type OldPart, withOldParts } from './old-parts.js';
import { uncutName } from './splitting/record-cutter.js';
import { FEWEST_RUNS, MOST_RUNS } from './threads/runs.js';
import { type Change, mergeParts, writeCohort } from './threads/write-runs.js';

/** Applies additions and removals to a store's parts, and rewrites those that the merge policy selects. */

export interface Revision {
  /** The documents to add. Each replaces any existing document with the same name. */
  readonly added: readonly NamedInput[];
  /** For each document to remove, the names that it may have, likeliest first. */
  readonly removed: readonly (readonly string[])[];
}

/** Writes what the revision needs, and returns the store's new list of parts. */
export function reviseParts(change: Change, manifest: Manifest, revision: Revision): Promise<PartEntry[]> {
  const { folder } = change.transaction;
  const { added } = revision;
  return withOldParts(folder, manifest.pageSize, manifest.parts, async (parts) => {
    if (!change.options.skipBad || !replacesAny(parts, added)) {
      markRemoved(parts, new Set(added.map(({ name }) => name)), revision.removed, folder);
      return rewrite(change, parts, added);
    }
    // A skipped file must not replace the older document of its name, so the new documents are written first.
    const written = await writeAdded(change, [], added, parts.length);
    return withOldParts(folder, manifest.pageSize, written, (newParts) => {
      markRemoved(parts, new Set(liveNames(newParts)), revision.removed, folder);
      return rewrite(change, [...parts, ...newParts], []);
    });
  });
}

/** Writes all the live documents again, in as few parts as the merge policy allows, and returns those parts. */
export function rewriteParts(change: Change, manifest: Manifest): Promise<PartEntry[]> {
  return withOldParts(change.transaction.folder, manifest.pageSize, manifest.parts, async (parts) => {
    const runs = mergeableRuns(parts.filter(hasLiveDocuments), loadOf);
    return (
      await mergeParts(
        change,
        runs.map((run) => run.map(entryOf)),
      )
    ).flat();
  });
}

function* liveNames(parts: readonly OldPart[]): Iterable<string> {
  for (const { part, removed } of parts) {
    for (let document = 0; document < part.documents.length; document++)
      if (!removed.has(document)) yield part.documents.names.get(document);
  }
}

function replacesAny(parts: readonly OldPart[], added: readonly NamedInput[]): boolean {
  const names = new Set(added.map(({ name }) => name));
  for (const name of liveNames(parts)) if (names.has(name) || names.has(uncutName(name))) return true;
  return false;
}

function markRemoved(
  parts: readonly OldPart[],
  replaced: ReadonlySet<string>,
  removed: Revision['removed'],
  folder: string,
): void {
  const wanted = new Set([...replaced, ...removed.flat()]);
  // The name of a document that was split stands for all its pieces.
  const removers = new Map<string, (() => void)[]>();
  for (const { part, removed: removedDocuments } of parts) {
    for (let document = 0; document < part.documents.length; document++) {
      if (removedDocuments.has(document)) continue;
      const ownName = part.documents.names.get(document);
      for (const name of [ownName, uncutName(ownName)]) {
        if (wanted.has(name))
          removers.set(name, [...(removers.get(name) ?? []), () => removedDocuments.add(document)]);
      }
    }
  }
  const remove = (name: string): void => {
    for (const remover of removers.get(name) ?? []) remover();
  };
  for (const name of replaced) remove(name);
  for (const names of removed) {
    const name = names.find((each) => removers.has(each));
    if (name === undefined) {
      throw new XmlTapeError(
        'DOCUMENT_NOT_FOUND',
        `${folder} has no document named ${names[0]}\nNothing was changed. \`xmltape list\` shows the names.`,
      );
    }
    remove(name);
  }
}

function sizeOf({ part, removed }: OldPart): PartSize {
  const size = { live: 0, removed: 0, cohort: part.files.entry.cohort };
  for (let document = 0; document < part.documents.length; document++)
    size[removed.has(document) ? 'removed' : 'live'] += part.content.documentBytes(document);
  return size;
}

function loadOf(old: OldPart): PartLoad {
  const { tags, levels } = old.part;
  return {
    bytes: sizeOf(old).live,
    tags: tags.length,
    tagBytes: tags.keyBytes,
    clusters: levels.clusterCount,
  };
}

/** The more parts a store has, the fewer runs its new documents are cut into. */
function writeAdded(
  change: Change,
  merged: readonly OldPart[],
  added: readonly NamedInput[],
  keptCount: number,
): Promise<PartEntry[]> {
  const options = { ...change.options, mostRuns: Math.max(FEWEST_RUNS, MOST_RUNS - keptCount) };
  return writeCohort({ ...change, options }, merged.map(entryOf), added);
}

async function rewrite(
  change: Change,
  allParts: readonly OldPart[],
  added: readonly NamedInput[],
): Promise<PartEntry[]> {
  const parts = allParts.filter(hasLiveDocuments);
  const sizes = parts.map(sizeOf);
  const merged = firstMergedPart(sizes, added.length > 0 ? (totalBytes(added) ?? 0) : undefined);
  // The new documents are written first, so that a bad one fails before any time is spent reclaiming space.
  const last = await writeAdded(change, parts.slice(merged), added, merged);
  const kept = parts.slice(0, merged).map(entryOf);
  const wasteful = kept.filter((_, index) => needsReclaiming(sizes[index]));
  const reclaimed = await mergeParts(
    change,
    wasteful.map((entry) => [entry]),
  );
  const replace = (entry: PartEntry): PartEntry[] =>
    reclaimed[wasteful.indexOf(entry)]?.map((part) => ({ ...part, cohort: entry.cohort })) ?? [entry];
  return [...kept.flatMap(replace), ...last];
}
