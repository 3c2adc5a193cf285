/**
 * Decides which parts a change rewrites. Each part adds a few microseconds to every query, but rewriting one
 * costs about as much as building it.
 */

import { MAX_CLUSTERS, MAX_TAG_CHARACTERS, MAX_TAGS } from './limits.js';

/** The bytes of text in a part's live documents and in its removed ones. */
export interface PartSize {
  readonly live: number;
  readonly removed: number;
  readonly cohort?: string;
}

/** A part this small is rewritten by any change that touches it or follows it. */
const TINY_BYTES = 2 ** 18;
/**
 * For parts below this size, a query's fixed cost per part matters. Such a part is merged unless it is more
 * than `SMALL_RATIO` times as large as all later parts together.
 */
const SMALL_BYTES = 2 ** 25;
const SMALL_RATIO = 8;
/** No merge produces a part larger than this, which bounds the time that one change can take. */
const LARGEST_MERGE_BYTES = 2 ** 30;
const MAX_REMOVED_SHARE = 0.25;

/**
 * Returns the index of the first part to merge. It is merged with all later parts and the new documents. The parts
 * of a cohort count as one, since they are alike in size and the next change would otherwise merge them all.
 */
export function firstMergedPart(parts: readonly PartSize[], newBytes: number | undefined): number {
  let first = parts.length;
  let after = newBytes ?? 0;
  for (let end = parts.length; end > 0; ) {
    const { cohort } = parts[end - 1];
    let start = end - 1;
    while (cohort !== undefined && parts[start - 1]?.cohort === cohort) start--;
    const live = parts.slice(start, end).reduce((total, part) => total + part.live, 0);
    if (live + after > LARGEST_MERGE_BYTES) break;
    const hasFollower = end < parts.length || newBytes !== undefined;
    if (hasFollower && live <= Math.max(TINY_BYTES, after * (live < SMALL_BYTES ? SMALL_RATIO : 1)))
      first = start;
    after += live;
    end = start;
  }
  return first;
}

/** Returns whether a part should be rewritten to free the space of its removed documents. */
export function needsReclaiming({ live, removed }: PartSize): boolean {
  return removed > 0 && (live <= TINY_BYTES || removed > (live + removed) * MAX_REMOVED_SHARE);
}

/** What a part counts towards each limit of a part that it is merged into, at most. */
export interface PartLoad {
  readonly bytes: number;
  readonly tags: number;
  readonly tagBytes: number;
  readonly clusters: number;
}

const GREATEST_LOAD: PartLoad = {
  bytes: LARGEST_MERGE_BYTES,
  tags: MAX_TAGS,
  tagBytes: MAX_TAG_CHARACTERS,
  clusters: MAX_CLUSTERS,
};
const MEASURES = Object.keys(GREATEST_LOAD) as (keyof PartLoad)[];

/** Cuts a list of parts into the longest runs that are each sure to fit in one part. */
export function mergeableRuns<Part>(parts: readonly Part[], loadOf: (part: Part) => PartLoad): Part[][] {
  const runs: Part[][] = [];
  let room = { ...GREATEST_LOAD };
  for (const part of parts) {
    const load = loadOf(part);
    if (runs.length === 0 || MEASURES.some((measure) => load[measure] > room[measure])) {
      runs.push([]);
      room = { ...GREATEST_LOAD };
    }
    runs[runs.length - 1].push(part);
    for (const measure of MEASURES) room[measure] -= load[measure];
  }
  return runs;
}
