/** A term's key is its folded form, a zero byte, and its spelling. The order of the keys' bytes is that of the terms. */

import { radixSortPairs } from '../../storage/spill/radix-sort.js';
import { fold } from '../../tapes/text/fold.js';
import { ByteBuffer } from '../../xml/bytes/byte-buffer.js';
import type { DistinctValues } from '../../xml/bytes/distinct-values.js';

const DIGIT_BYTES = 3;
const LONGEST_INSERTION_SORT = 8;

export function compareKeys(
  a: Uint8Array,
  startA: number,
  lengthA: number,
  b: Uint8Array,
  startB: number,
  lengthB: number,
): number {
  for (let i = 0, shared = Math.min(lengthA, lengthB); i < shared; i++) {
    const difference = a[startA + i] - b[startB + i];
    if (difference !== 0) return difference;
  }
  return lengthA - lengthB;
}

/** The keys of a batch's terms. */
export class TermKeys {
  /** The key of term `n` is `text.bytes[starts[n]..starts[n + 1])`. */
  readonly text: ByteBuffer = new ByteBuffer();
  readonly starts: Int32Array;
  /** The terms, sorted by key. */
  readonly order: Int32Array;
  private readonly digits: Int32Array;
  private readonly spareDigits: Int32Array;
  private readonly spareOrder: Int32Array;

  constructor(spellings: DistinctValues) {
    const { size } = spellings;
    this.starts = new Int32Array(size + 1);
    this.order = new Int32Array(size);
    this.digits = new Int32Array(size);
    this.spareDigits = new Int32Array(size);
    this.spareOrder = new Int32Array(size);
    this.text.reserve(spellings.text.length * 2 + size);
    for (let term = 0; term < size; term++) {
      this.addKey(spellings.text.bytes, spellings.starts.items[term], spellings.starts.items[term + 1]);
      this.starts[term + 1] = this.text.length;
      this.order[term] = term;
    }
    this.sort(0, size, 0);
  }

  private addKey(spelling: Buffer, from: number, to: number): void {
    const { text } = this;
    text.reserve(to - from);
    const { bytes, length } = text;
    let allBits = 0;
    for (let at = from; at < to; at++) {
      const byte = spelling[at];
      allBits |= byte;
      bytes[length + at - from] = byte >= 0x41 && byte <= 0x5a ? byte | 0x20 : byte;
    }
    if (allBits < 0x80) {
      text.length += to - from;
    } else {
      const folded = fold(spelling.toString('utf8', from, to));
      text.reserve(folded.length * 3);
      text.length += text.bytes.write(folded, length);
    }
    text.push(0);
    text.append(spelling, from, to);
  }

  /** Sorts a range of `order` whose keys, which all differ, share their first `depth` bytes. */
  private sort(from: number, to: number, depth: number): void {
    const { order, digits, starts } = this;
    const { bytes } = this.text;
    if (to - from <= LONGEST_INSERTION_SORT) {
      this.insertionSort(from, to);
      return;
    }
    for (let i = from; i < to; i++) {
      const end = starts[order[i] + 1];
      let digit = 0;
      for (let at = starts[order[i]] + depth, left = DIGIT_BYTES; left > 0; at++, left--)
        digit = (digit << 8) | (at < end ? bytes[at] : 0);
      digits[i] = digit;
    }
    radixSortPairs(digits.subarray(from), order.subarray(from), to - from, this.spareDigits, this.spareOrder);
    for (let start = from, end = from; start < to; start = end) {
      while (end < to && digits[end] === digits[start]) end++;
      if (end - start > 1) this.sort(start, end, depth + DIGIT_BYTES);
    }
  }

  private insertionSort(from: number, to: number): void {
    const { order } = this;
    for (let i = from + 1; i < to; i++) {
      const term = order[i];
      let at = i;
      for (; at > from && this.compare(order[at - 1], term) > 0; at--) order[at] = order[at - 1];
      order[at] = term;
    }
  }

  private compare(a: number, b: number): number {
    const { starts } = this;
    const { bytes } = this.text;
    return compareKeys(
      bytes,
      starts[a],
      starts[a + 1] - starts[a],
      bytes,
      starts[b],
      starts[b + 1] - starts[b],
    );
  }
}
