/** Operations on node-sets. A node-set is an immutable array of distinct ids in ascending order. */

import { lowerBound } from '../support/lower-bound.js';

/**
 * Inside a part, a node-set is a `Float64Array` only if it holds a namespace node, whose id is its element's id
 * plus a fraction. A set of store-wide ids is also one if an id is past `MAX_NARROW_ID`.
 */
export type Ids = Int32Array | Float64Array;

/** The greatest id that an `Int32Array` holds. */
export const MAX_NARROW_ID: number = 2 ** 31 - 1;

export const NO_IDS: Int32Array = new Int32Array(0);

/** Makes a node-set from ids in any order. The result is an `Int32Array` unless an id has a fraction. */
export function fromNumbers(numbers: Iterable<number>): Ids {
  const ids = Float64Array.from(new Set(numbers)).sort();
  return ids.every(Number.isInteger) ? Int32Array.from(ids) : ids;
}

export function single(id: number): Ids {
  const ids = Number.isInteger(id) ? new Int32Array(1) : new Float64Array(1);
  ids[0] = id;
  return ids;
}

function allocateLike<Kind extends Ids>(like: Kind, length: number): Kind {
  return (like instanceof Int32Array ? new Int32Array(length) : new Float64Array(length)) as Kind;
}

/** Returns the first `length` ids. A short result is copied, so that it does not keep a long array alive. */
export function shortened<Kind extends Ids>(ids: Kind, length: number): Kind {
  if (length === ids.length) return ids;
  return (length < 64 || length < ids.length >> 2 ? ids.slice(0, length) : ids.subarray(0, length)) as Kind;
}

export function keepIf<Kind extends Ids>(ids: Kind, holds: (id: number, index: number) => boolean): Kind {
  const kept = allocateLike(ids, ids.length);
  let count = 0;
  for (let i = 0; i < ids.length; i++) if (holds(ids[i], i)) kept[count++] = ids[i];
  return count === ids.length ? ids : shortened(kept, count);
}

/** Returns the ids whose mark is 1. Every mark must be 0 or 1. */
export function keepMarked(ids: Int32Array, marks: Uint8Array): Int32Array {
  const kept = new Int32Array(ids.length);
  let count = 0;
  for (let i = 0; i < ids.length; i++) {
    kept[count] = ids[i];
    count += marks[i];
  }
  return shortened(kept, count);
}

/** Like `lowerBound` over the whole array, but faster when the answer is close to the index `near`. */
export function seek(sorted: Int32Array, value: number, near: number): number {
  if (near > 0 && sorted[near - 1] >= value) {
    let stride = 1;
    while (near - 1 - stride >= 0 && sorted[near - 1 - stride] >= value) stride *= 2;
    return lowerBound(sorted, value, Math.max(0, near - stride), near - 1);
  }
  let low = near;
  let stride = 1;
  while (low + stride <= sorted.length && sorted[low + stride - 1] < value) {
    low += stride;
    stride *= 2;
  }
  return lowerBound(sorted, value, low, Math.min(low + stride - 1, sorted.length));
}

export function includes(sorted: ArrayLike<number>, value: number): boolean {
  const index = lowerBound(sorted, value);
  return index < sorted.length && sorted[index] === value;
}

/** Returns the ids in the range [from, to). */
export function between<Kind extends Ids>(ids: Kind, from: number, to: number): Kind {
  const start = lowerBound(ids, from);
  const end = lowerBound(ids, to, start);
  return end - start === ids.length ? ids : (ids.subarray(start, end) as Kind);
}

export function union<Kind extends Ids>(a: Kind, b: Kind): Kind {
  if (a.length === 0 || b.length === 0) return a.length === 0 ? b : a;
  const merged = allocateLike(a instanceof Int32Array ? b : a, a.length + b.length);
  let i = 0;
  let j = 0;
  let count = 0;
  while (i < a.length && j < b.length) {
    const x = a[i];
    const y = b[j];
    merged[count++] = Math.min(x, y);
    if (x <= y) i++;
    if (y <= x) j++;
  }
  while (i < a.length) merged[count++] = a[i++];
  while (j < b.length) merged[count++] = b[j++];
  return shortened(merged, count);
}

/** Merges the sets pairwise, so each id is copied only a logarithmic number of times. */
export function unionAll<Kind extends Ids>(sets: readonly Kind[]): Kind {
  if (sets.length <= 1) return sets[0] ?? (NO_IDS as Kind);
  const half = sets.length >> 1;
  return union(unionAll(sets.slice(0, half)), unionAll(sets.slice(half)));
}

function filterByMembership<Kind extends Ids>(a: Kind, b: Ids, keepsShared: boolean): Kind {
  if (b.length > a.length * 32) return keepIf(a, (id) => includes(b, id) === keepsShared);
  const kept = allocateLike(a, keepsShared ? Math.min(a.length, b.length) : a.length);
  let count = 0;
  for (let i = 0, j = 0; i < a.length; i++) {
    const id = a[i];
    while (j < b.length && b[j] < id) j++;
    if ((j < b.length && b[j] === id) === keepsShared) kept[count++] = id;
  }
  return count === a.length ? a : shortened(kept, count);
}

export function intersection<Kind extends Ids>(a: Kind, b: Ids): Kind {
  return filterByMembership(a, b, true);
}

export function difference<Kind extends Ids>(a: Kind, b: Ids): Kind {
  return b.length === 0 ? a : filterByMembership(a, b, false);
}

/** Joins sets that follow one another in document order. */
export function concatenate(sets: readonly Ids[]): Ids {
  if (sets.length === 1) return sets[0];
  const length = sets.reduce((total, ids) => total + ids.length, 0);
  const joined = allocateLike(sets.find((ids) => ids instanceof Float64Array) ?? NO_IDS, length);
  let at = 0;
  for (const ids of sets) {
    joined.set(ids, at);
    at += ids.length;
  }
  return joined;
}

export function hasNamespaceNode(ids: Ids): boolean {
  if (ids instanceof Int32Array) return false;
  for (let i = 0; i < ids.length; i++) if (!Number.isInteger(ids[i])) return true;
  return false;
}

/** Adds `by` to each id, as between a part's ids and the store's. The result is an `Int32Array` if it can be. */
export function shifted(ids: Ids, by: number): Ids {
  const { length } = ids;
  if (by === 0 && ids instanceof Int32Array) return ids;
  if (length > 0 && (ids[length - 1] + by > MAX_NARROW_ID || hasNamespaceNode(ids))) return widened(ids, by);
  const moved = new Int32Array(length);
  for (let i = 0; i < length; i++) moved[i] = ids[i] + by;
  return moved;
}

function widened(ids: Ids, by: number): Float64Array {
  const moved = new Float64Array(ids);
  for (let i = 0; i < moved.length; i++) moved[i] += by;
  return moved;
}
