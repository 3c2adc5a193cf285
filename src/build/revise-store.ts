import { existsSync, statSync } from 'node:fs';
import { type NamedInput, totalBytes } from '../input/sources/inputs.js';
import type { Manifest, PartEntry } from '../storage/commit/manifest.js';
import { ARCHIVE_NAME } from '../support/compressions.js';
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
  /** The documents to add. Each replaces all the documents that came from an input of its name. */
  readonly added: readonly NamedInput[];
  /** The archives that they come from. Each replaces all the members that it had before. */
  readonly archives: ReadonlySet<string>;
  /** The archives whose members were chosen by globs. They replace only the members that are added. */
  readonly filteredArchives: ReadonlySet<string>;
  /** For each document to remove, the names that it may have, likeliest first. */
  readonly removed: readonly (readonly string[])[];
}

/** Writes what the revision needs, and returns the store's new list of parts. */
export function reviseParts(change: Change, manifest: Manifest, revision: Revision): Promise<PartEntry[]> {
  const { folder } = change.transaction;
  const { added, archives, filteredArchives } = revision;
  const names = new Set(added.map(({ name }) => name));
  const isReplaced = (name: string): boolean =>
    filesOf(name).some((file) => names.has(file)) ||
    (archives.size > 0 && containersOf(name).some((each) => archives.has(each)));
  return withOldParts(folder, manifest.pageSize, manifest.parts, async (parts) => {
    removeNamed(parts, revision.removed, folder);
    const replaced = liveDocuments(parts, isReplaced);
    const mayKeepSome = change.options.skipBad || filteredArchives.size > 0;
    if (!mayKeepSome || replaced.length === 0) {
      for (const { old, document } of replaced) old.removed.add(document);
      return rewrite(change, parts, added);
    }
    // A file that is skipped or not chosen must not replace its older documents, so the new ones are written first.
    const skipped = new Set<string>();
    const onSkip = (name: string, error: XmlTapeError): void => {
      skipped.add(name);
      change.options.onSkip?.(name, error);
    };
    const written = await writeAdded(
      { ...change, options: { ...change.options, onSkip } },
      [],
      added,
      parts.length,
    );
    return withOldParts(folder, manifest.pageSize, written, (newParts) => {
      const writtenFiles = new Set(liveDocuments(newParts, () => true).flatMap(({ name }) => filesOf(name)));
      const isKept = (name: string): boolean =>
        !filesOf(name).some((file) => writtenFiles.has(file)) &&
        (filesOf(name).some((file) => skipped.has(file)) ||
          containersOf(name).some((each) => filteredArchives.has(each)));
      for (const { old, document, name } of replaced) if (!isKept(name)) old.removed.add(document);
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

interface LiveDocument {
  readonly old: OldPart;
  readonly document: number;
  readonly name: string;
}

function liveDocuments(parts: readonly OldPart[], isWanted: (name: string) => boolean): LiveDocument[] {
  const found: LiveDocument[] = [];
  for (const old of parts) {
    const { documents } = old.part;
    for (let document = 0; document < documents.length; document++) {
      if (old.removed.has(document)) continue;
      const name = documents.names.get(document);
      if (isWanted(name)) found.push({ old, document, name });
    }
  }
  return found;
}

/** The names that a document's file may have: `a.xml#2#piece-3` is a piece of the second document of `a.xml`. */
function filesOf(name: string): string[] {
  if (!name.includes('#')) return [name];
  const uncut = uncutName(name);
  return [name, uncut, uncut.replace(/#\d+$/, '')];
}

/** The names of the folders and archives that a document may lie in. */
function containersOf(name: string): string[] {
  const containers: string[] = [];
  for (let end = name.indexOf('/', 1); end > 0; end = name.indexOf('/', end + 1))
    containers.push(name.slice(0, end));
  return containers;
}

/** An archive is told from its bytes, so any file may be one. One that has been deleted is known only by its ending. */
function mayBeArchive(name: string): boolean {
  return ARCHIVE_NAME.test(name) || (existsSync(name) && statSync(name).isFile());
}

function removeNamed(parts: readonly OldPart[], removed: Revision['removed'], folder: string): void {
  if (removed.length === 0) return;
  const wanted = new Set(removed.flat());
  // A folder's name is refused, so that a path which is cut short cannot remove everything below it.
  const archives = new Set([...wanted].filter(mayBeArchive));
  const sourcesOf = (name: string): string[] => [
    ...filesOf(name).filter((file) => wanted.has(file)),
    ...containersOf(name).filter((container) => archives.has(container)),
  ];
  const candidates = liveDocuments(parts, (name) => sourcesOf(name).length > 0);
  const present = new Set(candidates.flatMap(({ name }) => sourcesOf(name)));
  const chosen = new Set<string>();
  for (const names of removed) {
    const name = names.find((each) => present.has(each));
    if (name === undefined) {
      throw new XmlTapeError(
        'DOCUMENT_NOT_FOUND',
        `${folder} has no document named ${names[0]}\nNothing was changed. \`xmltape list\` shows the names.`,
      );
    }
    chosen.add(name);
  }
  for (const { old, document, name } of candidates)
    if (sourcesOf(name).some((source) => chosen.has(source))) old.removed.add(document);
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
