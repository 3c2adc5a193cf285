/** Watches the JavaScript heap, because the engine ends the whole process when the heap is full. */

import { getHeapSpaceStatistics, getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { resourceLimits } from 'node:worker_threads';

const MB = 2 ** 20;
/** The most that the engine sets aside for new objects. Its reported limit includes that space. */
const LARGEST_YOUNG_SPACE = 192 * MB;
/** Above this share of the limit, the garbage is collected to see what is really in use. */
const SUSPECT_SHARE = 0.8;
/** Live data may take this share. The gap between the two shares keeps forced collections apart. */
const LIVE_SHARE = 0.65;

let limit: number | undefined;
let collectGarbage: (() => void) | undefined;

/** Gives the bytes that long-lived objects may take in this thread. */
export function heapLimit(): number {
  limit ??= findLimit();
  return limit;
}

function findLimit(): number {
  const total = getHeapStatistics().heap_size_limit;
  const flags = `${process.env.NODE_OPTIONS ?? ''} ${process.execArgv.join(' ')}`;
  const flagged = [...flags.matchAll(/--max[-_]old[-_]space[-_]size[= ](\d+)/g)].at(-1)?.[1];
  // The flag holds for every thread, and overrides a worker's own limit.
  const stated = Number(flagged ?? resourceLimits.maxOldGenerationSizeMb ?? 0) * MB;
  if (stated > 0 && stated < total) return stated;
  return Math.max(total - LARGEST_YOUNG_SPACE, total / 4);
}

/** Tells whether `bytes` more can be allocated safely. */
export function hasRoomFor(bytes: number): boolean {
  if (fits(bytes, heapLimit() * SUSPECT_SHARE)) return true;
  collectGarbage ??= findCollector();
  collectGarbage();
  return fits(bytes, heapLimit() * LIVE_SHARE);
}

/** Any large object may be a hash table that is about to grow, and its copy is then twice as large. */
function fits(bytes: number, room: number): boolean {
  const used = getHeapStatistics().used_heap_size;
  if (3 * used + bytes < room) return true;
  const large = getHeapSpaceStatistics()
    .filter(({ space_name }) => space_name.endsWith('large_object_space'))
    .reduce((sum, space) => sum + space.space_used_size, 0);
  return used + 2 * large + bytes < room;
}

/** Node.js gives the collector only to a context that is made while the flag is on. */
function findCollector(): () => void {
  const exposed: (() => void) | undefined = runInNewContext('globalThis.gc');
  if (exposed) return exposed;
  setFlagsFromString('--expose-gc');
  const collector: () => void = runInNewContext('gc');
  setFlagsFromString('--no-expose-gc');
  return collector;
}
