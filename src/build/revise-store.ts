import { type NamedInput, totalBytes } from '../input/sources/inputs.js';
import type { Manifest, PartEntry } from '../storage/commit/manifest.js';
import { PartFiles } from '../storage/commit/part-files.js';
import { PageBuffer } from '../storage/pages/page-buffer.js';
import { XmlTapeError } from '../support/errors.js';
import { Part } from '../tapes/part.js';
import {
  firstMergedPart,
  mergeableRuns,
  needsReclaiming,
  type PartLoad,
  type PartSize,
} from './merge-policy.js';
import { type OldPart, type Writing, writePart } from './write-part.js';

/** Applies additions and removals to a store's parts, and rewrites those that the merge policy selects. */

const BUFFER_BYTES = 2 ** 22;

export interface Revision {
  /** The documents to add. Each replaces any existing document with the same name. */
  readonly added: readonly NamedInput[];
  /** For each document to remove, the names that it may have, likeliest first. */
  readonly removed: readonly (readonly string[])[];
}

/** Writes what the revision needs, and returns the store's new list of parts. */
export function reviseParts(
  writing: Writing,
  folder: string,
  manifest: Manifest,
  revision: Revision,
): Promise<PartEntry[]> {
  return withParts(folder, manifest, async (parts) => {
    markRemoved(parts, revision, folder);
    return rewrite(writing, parts.filter(hasLiveDocuments), revision.added);
  });
}

/** Writes all the live documents again, in as few parts as the merge policy allows, and returns those parts. */
export function rewriteParts(writing: Writing, folder: string, manifest: Manifest): Promise<PartEntry[]> {
  return withParts(folder, manifest, async (parts) => {
    const entries: PartEntry[] = [];
    for (const run of mergeableRuns(parts.filter(hasLiveDocuments), loadOf))
      entries.push(...(await writePart(writing, run, [])));
    return entries;
  });
}

async function withParts(
  folder: string,
  manifest: Manifest,
  use: (parts: readonly OldPart[]) => Promise<PartEntry[]>,
): Promise<PartEntry[]> {
  const buffer = new PageBuffer(manifest.pageSize, BUFFER_BYTES / manifest.pageSize);
  const opened: PartFiles[] = [];
  try {
    for (const entry of manifest.parts) opened.push(new PartFiles(folder, entry, buffer));
    return await use(
      opened.map((files) => ({ part: new Part(files), removed: new Set(files.entry.removed) })),
    );
  } finally {
    for (const files of opened) files.close();
  }
}

function hasLiveDocuments({ part, removed }: OldPart): boolean {
  return removed.size < part.documents.length;
}

function markRemoved(parts: readonly OldPart[], { added, removed }: Revision, folder: string): void {
  const wanted = new Set([...added.map(({ name }) => name), ...removed.flat()]);
  const removers = new Map<string, () => void>();
  for (const { part, removed: removedDocuments } of parts) {
    for (let document = 0; document < part.documents.length; document++) {
      const name = part.documents.names.get(document);
      if (wanted.has(name) && !removedDocuments.has(document))
        removers.set(name, () => removedDocuments.add(document));
    }
  }
  for (const { name } of added) removers.get(name)?.();
  for (const names of removed) {
    const name = names.find((each) => removers.has(each));
    if (name === undefined) {
      throw new XmlTapeError(
        'DOCUMENT_NOT_FOUND',
        `${folder} has no document named ${names[0]}\nNothing was changed. \`xmltape list\` shows the names.`,
      );
    }
    removers.get(name)?.();
  }
}

function sizeOf({ part, removed }: OldPart): PartSize {
  const size = { live: 0, removed: 0 };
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

async function rewrite(
  writing: Writing,
  parts: readonly OldPart[],
  added: readonly NamedInput[],
): Promise<PartEntry[]> {
  const sizes = parts.map(sizeOf);
  const merged = firstMergedPart(sizes, added.length > 0 ? (totalBytes(added) ?? 0) : undefined);
  // The new documents are written first, so that a bad one fails before any time is spent reclaiming space.
  const last =
    merged < parts.length || added.length > 0 ? await writePart(writing, parts.slice(merged), added) : [];
  const kept: PartEntry[] = [];
  for (const [index, old] of parts.slice(0, merged).entries()) {
    const removed = old.removed.size > 0 ? [...old.removed].sort((a, b) => a - b) : undefined;
    if (needsReclaiming(sizes[index])) kept.push(...(await writePart(writing, [old], [])));
    else kept.push({ ...old.part.files.entry, removed });
  }
  return [...kept, ...last];
}
