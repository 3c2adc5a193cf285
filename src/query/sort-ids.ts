/** Sorts ids into document order. This is the main cost of a large result. */

import { shortened } from './ids.js';

/** The built-in sort is about as fast for this many ids, and needs no warming up. */
const BUILT_IN_SORT_LIMIT = 512;
/** A bitmap sort is faster than a radix sort when it needs fewer than this many bits per id. */
const MAX_BITS_PER_ID = 32;
const MAX_DIGIT_BITS = 12;
/** A working array longer than this is not kept for the next sort. */
const MAX_KEPT_SPARE = 1 << 19;

const counts: Int32Array = new Int32Array(1 << MAX_DIGIT_BITS);
let keptSpare: Int32Array = new Int32Array(0);

/** Sorts in place, and returns the distinct ids. */
export function sortDistinct(ids: Int32Array): Int32Array {
  const { length } = ids;
  let sorted = 1;
  while (sorted < length && ids[sorted - 1] < ids[sorted]) sorted++;
  if (sorted >= length) return ids;
  if (length > BUILT_IN_SORT_LIMIT) {
    const [least, greatest] = boundsOf(ids);
    if (greatest - least < length * MAX_BITS_PER_ID) return shortened(ids, bitmapSort(ids, least, greatest));
    radixSort(ids, least, greatest);
  } else {
    ids.sort();
  }
  let count = 1;
  for (let i = 1; i < length; i++) if (ids[i] !== ids[count - 1]) ids[count++] = ids[i];
  return shortened(ids, count);
}

/** Sorts in place ids that are known to be distinct. */
export function sortUnique(ids: Int32Array): Int32Array {
  return ids.length <= BUILT_IN_SORT_LIMIT ? ids.sort() : sortDistinct(ids);
}

/** Sorts in place. */
export function sortIds(ids: Int32Array): Int32Array {
  const { length } = ids;
  let sorted = 1;
  while (sorted < length && ids[sorted - 1] <= ids[sorted]) sorted++;
  if (sorted >= length) return ids;
  if (length <= BUILT_IN_SORT_LIMIT) ids.sort();
  else radixSort(ids, ...boundsOf(ids));
  return ids;
}

function spareFor(length: number): Int32Array {
  if (length > MAX_KEPT_SPARE) return new Int32Array(length);
  if (length > keptSpare.length) keptSpare = new Int32Array(2 ** Math.ceil(Math.log2(length)));
  return keptSpare;
}

function boundsOf(ids: Int32Array): [least: number, greatest: number] {
  let least = ids[0];
  let greatest = least;
  for (let i = 1; i < ids.length; i++) {
    const id = ids[i];
    if (id < least) least = id;
    if (id > greatest) greatest = id;
  }
  return [least, greatest];
}

/** Returns the number of distinct ids. */
function bitmapSort(ids: Int32Array, least: number, greatest: number): number {
  const words = ((greatest - least) >> 5) + 1;
  const bitmap = spareFor(words).fill(0, 0, words);
  for (let i = 0; i < ids.length; i++) {
    const bit = ids[i] - least;
    bitmap[bit >> 5] |= 1 << bit;
  }
  let count = 0;
  for (let word = 0, last = least + 31; word < words; word++, last += 32) {
    for (let bits = bitmap[word]; bits !== 0; bits &= bits - 1)
      ids[count++] = last - Math.clz32(bits & -bits);
  }
  return count;
}

function radixSort(ids: Int32Array, least: number, greatest: number): void {
  const { length } = ids;
  const bits = 32 - Math.clz32(greatest - least);
  const passes = Math.ceil(bits / Math.min(MAX_DIGIT_BITS, 33 - Math.clz32(length)));
  const digitBits = Math.ceil(bits / passes);
  const spare = spareFor(length);
  for (let pass = 0; pass < passes; pass++) {
    const [from, to] = pass % 2 === 0 ? [ids, spare] : [spare, ids];
    distribute(from, to, length, least, pass * digitBits, (1 << digitBits) - 1);
  }
  if (passes % 2 === 1) ids.set(spare.subarray(0, length));
}

function distribute(
  from: Int32Array,
  to: Int32Array,
  length: number,
  least: number,
  shift: number,
  mask: number,
): void {
  const next = counts;
  next.fill(0, 0, mask + 1);
  for (let i = 0; i < length; i++) next[((from[i] - least) >> shift) & mask]++;
  for (let digit = 0, total = 0; digit <= mask; digit++) {
    const count = next[digit];
    next[digit] = total;
    total += count;
  }
  for (let i = 0; i < length; i++) {
    const id = from[i];
    to[next[((id - least) >> shift) & mask]++] = id;
  }
}
