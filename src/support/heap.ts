/** Watches the JavaScript heap, because the engine ends the whole process when the heap is full. */

// These modules are loaded on first use, which keeps them out of the start of a small query.
const v8 = () => process.getBuiltinModule('node:v8');
const vm = () => process.getBuiltinModule('node:vm');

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
  const total = v8().getHeapStatistics().heap_size_limit;
  const flags = `${process.env.NODE_OPTIONS ?? ''} ${process.execArgv.join(' ')}`;
  const flagged = [...flags.matchAll(/--max[-_]old[-_]space[-_]size[= ](\d+)/g)].at(-1)?.[1];
  // The flag holds for every thread, and overrides a worker's own limit.
  const { resourceLimits } = process.getBuiltinModule('node:worker_threads');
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
  const used = v8().getHeapStatistics().used_heap_size;
  if (3 * used + bytes < room) return true;
  const large = v8()
    .getHeapSpaceStatistics()
    .filter(({ space_name }) => space_name.endsWith('large_object_space'))
    .reduce((sum, space) => sum + space.space_used_size, 0);
  return used + 2 * large + bytes < room;
}

/** Node.js gives the collector only to a context that is made while the flag is on. */
function findCollector(): () => void {
  const exposed: (() => void) | undefined = vm().runInNewContext('globalThis.gc');
  if (exposed) return exposed;
  v8().setFlagsFromString('--expose-gc');
  const collector: () => void = vm().runInNewContext('gc');
  v8().setFlagsFromString('--no-expose-gc');
  return collector;
}
