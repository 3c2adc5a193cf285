/** Which parts a change rewrites. Each part adds some microseconds to every query, and each rewrite costs a build. */

/** Bytes of text. */
export interface PartSize {
  readonly live: number;
  readonly removed: number;
}

/** A part this small is rewritten by any change that touches it or follows it. */
const TINY_BYTES = 2 ** 18;
/** Below this, a query's fixed cost for each part matters, so each is kept many times larger than all after it. */
const SMALL_BYTES = 2 ** 25;
const SMALL_RATIO = 8;
/** No merge makes a larger part, which bounds the time that one change can take. */
const LARGEST_MERGE_BYTES = 2 ** 30;
const MOST_REMOVED_SHARE = 0.25;

/** The parts from this index on become one, together with the new documents. */
export function firstMergedPart(parts: readonly PartSize[], newBytes: number | undefined): number {
  let first = parts.length;
  let after = newBytes ?? 0;
  for (let index = parts.length - 1; index >= 0; after += parts[index--].live) {
    const { live } = parts[index];
    if (live + after > LARGEST_MERGE_BYTES) break;
    const hasFollower = index < parts.length - 1 || newBytes !== undefined;
    if (hasFollower && live <= Math.max(TINY_BYTES, after * (live < SMALL_BYTES ? SMALL_RATIO : 1)))
      first = index;
  }
  return first;
}

export function needsReclaiming({ live, removed }: PartSize): boolean {
  return removed > 0 && (live <= TINY_BYTES || removed > (live + removed) * MOST_REMOVED_SHARE);
}
