/** Opens parts that are already on the disk, for a change that measures them or copies their documents. */

import type { PartEntry } from '../storage/commit/manifest.js';
import { PartFiles } from '../storage/commit/part-files.js';
import { PageBuffer } from '../storage/pages/page-buffer.js';
import { Part } from '../tapes/part.js';

const BUFFER_BYTES = 2 ** 22;

/** A part of the store as it was, and the documents of it that are no longer wanted. */
export interface OldPart {
  readonly part: Part;
  readonly removed: Set<number>;
}

export async function withOldParts<Result>(
  folder: string,
  pageSize: number,
  entries: readonly PartEntry[],
  use: (parts: readonly OldPart[]) => Promise<Result>,
): Promise<Result> {
  const buffer = new PageBuffer(pageSize, BUFFER_BYTES / pageSize);
  const opened: PartFiles[] = [];
  try {
    for (const entry of entries) opened.push(new PartFiles(folder, entry, buffer));
    return await use(
      opened.map((files) => ({ part: new Part(files), removed: new Set(files.entry.removed) })),
    );
  } finally {
    for (const files of opened) files.close();
  }
}

export function hasLiveDocuments({ part, removed }: OldPart): boolean {
  return removed.size < part.documents.length;
}

/** Returns the part's entry, with the documents that are removed by now. */
export function entryOf({ part, removed }: OldPart): PartEntry {
  return { ...part.files.entry, removed: removed.size > 0 ? [...removed].sort((a, b) => a - b) : undefined };
}
