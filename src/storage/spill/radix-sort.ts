const MAX_DIGIT_BITS = 11;
const INSERTION_LIMIT = 24;

const counts: Int32Array = new Int32Array(1 << MAX_DIGIT_BITS);

/**
 * Sorts the first `length` keys, which must not be negative, and moves `values` with them. It is stable.
 * The spare arrays are working space of at least that length.
 */
export function radixSortPairs(
  keys: Int32Array,
  values: Int32Array,
  length: number,
  spareKeys: Int32Array,
  spareValues: Int32Array,
): void {
  let least = keys[0];
  let greatest = least;
  let isSorted = true;
  for (let i = 1; i < length; i++) {
    const key = keys[i];
    if (key >= greatest) greatest = key;
    else isSorted = false;
    if (key < least) least = key;
  }
  if (isSorted) return;
  if (length <= INSERTION_LIMIT) {
    insertionSort(keys, values, length);
    return;
  }
  const bits = 32 - Math.clz32(greatest - least);
  const passes = Math.ceil(bits / Math.min(MAX_DIGIT_BITS, 32 - Math.clz32(length)));
  const digitBits = Math.ceil(bits / passes);
  for (let pass = 0; pass < passes; pass++) {
    const shift = pass * digitBits;
    if (pass % 2 === 0) distribute(keys, values, spareKeys, spareValues, length, least, shift, digitBits);
    else distribute(spareKeys, spareValues, keys, values, length, least, shift, digitBits);
  }
  if (passes % 2 === 1) {
    keys.set(spareKeys.subarray(0, length));
    values.set(spareValues.subarray(0, length));
  }
}

function distribute(
  keys: Int32Array,
  values: Int32Array,
  toKeys: Int32Array,
  toValues: Int32Array,
  length: number,
  least: number,
  shift: number,
  digitBits: number,
): void {
  const mask = (1 << digitBits) - 1;
  const next = counts;
  next.fill(0, 0, mask + 1);
  for (let i = 0; i < length; i++) next[((keys[i] - least) >> shift) & mask]++;
  for (let digit = 0, total = 0; digit <= mask; digit++) {
    const count = next[digit];
    next[digit] = total;
    total += count;
  }
  for (let i = 0; i < length; i++) {
    const key = keys[i];
    const at = next[((key - least) >> shift) & mask]++;
    toKeys[at] = key;
    toValues[at] = values[i];
  }
}

function insertionSort(keys: Int32Array, values: Int32Array, length: number): void {
  for (let i = 1; i < length; i++) {
    const key = keys[i];
    const value = values[i];
    let at = i;
    for (; at > 0 && keys[at - 1] > key; at--) {
      keys[at] = keys[at - 1];
      values[at] = values[at - 1];
    }
    keys[at] = key;
    values[at] = value;
  }
}
