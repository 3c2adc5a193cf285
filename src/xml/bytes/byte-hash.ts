const FNV_PRIME = 0x01000193;
/** The seed is random, so that no fixed document makes all its names collide. */
const SEED = (Math.random() * 2 ** 32) | 0;

/** Returns a 30-bit hash, which V8 holds without allocating. It differs from one process to the next. */
export function hashBytes(bytes: Uint8Array, from: number, to: number): number {
  let hash = SEED;
  for (let at = from; at < to; at++) hash = Math.imul(hash ^ bytes[at], FNV_PRIME);
  return (hash ^ (hash >>> 15)) & 0x3fffffff;
}
