/**
 * Writes the text of many packed numbers. Each number gets a slot of its own, in which it is written with all its
 * leading zeros, four digits at a time. Its text is then some range of that slot.
 */

import { MAX_DECIMAL_BYTES, POWERS_OF_TEN, writeDecimal } from '../../../tapes/values/decimals.js';
import type { Stripe } from '../../../tapes/values/stripes.js';

const MINUS = 0x2d;
const POINT = 0x2e;
const ZERO = 0x30;
const PADDED_DIGITS = 16;
/** The digits follow a word that leaves room for a sign and a point. */
const SHORT_SLOT_BYTES = 4 + PADDED_DIGITS;

/** Where values go. Value `i` is `bytes[from[i]..to[i])`, and `view` is the same memory as `bytes`. */
export interface Slots {
  readonly bytes: Uint8Array;
  readonly view: DataView;
  readonly from: Int32Array;
  readonly to: Int32Array;
}

let fourDigits: Int32Array | undefined;

/** Gives the bytes that each number of a stripe takes. */
export function slotBytes({ scale, minDigits }: Stripe): number {
  return scale + minDigits <= PADDED_DIGITS ? SHORT_SLOT_BYTES : MAX_DECIMAL_BYTES;
}

/** Writes the numbers with these codes as the values from `first` on, in slots from the byte `start` on. */
export function writeDecimals(
  stripe: Stripe,
  codes: Float64Array,
  slots: Slots,
  first: number,
  start: number,
): void {
  const { bytes, view, from, to } = slots;
  const { least, scale, minDecimals } = stripe;
  if (slotBytes(stripe) !== SHORT_SLOT_BYTES) {
    for (let i = 0, at = start; i < codes.length; i++) {
      from[first + i] = at;
      at = writeDecimal(least + codes[i], stripe, bytes, at);
      to[first + i] = at;
    }
    return;
  }
  fourDigits ??= tableOfFourDigits();
  const table = fourDigits;
  const leastWidth = scale + stripe.minDigits;
  // Neighbouring numbers mostly have the same number of digits, so the search starts from that of the last.
  let width = leastWidth;
  for (let i = 0; i < codes.length; i++) {
    const value = least + codes[i];
    const magnitude = Math.abs(value);
    const high = (magnitude / 1e8) | 0;
    const low = (magnitude - high * 1e8) | 0;
    const first4 = (high / 1e4) | 0;
    const third4 = (low / 1e4) | 0;
    let end = start + (i + 1) * SHORT_SLOT_BYTES;
    view.setInt32(end - 16, table[first4], true);
    view.setInt32(end - 12, table[high - first4 * 1e4], true);
    view.setInt32(end - 8, table[third4], true);
    view.setInt32(end - 4, table[low - third4 * 1e4], true);
    while (width < PADDED_DIGITS && magnitude >= POWERS_OF_TEN[width]) width++;
    while (width > leastWidth && magnitude < POWERS_OF_TEN[width - 1]) width--;
    let begin = end - width;
    if (scale > 0) {
      const point = end - scale - 1;
      for (let at = --begin; at < point; at++) bytes[at] = bytes[at + 1];
      bytes[point] = POINT;
      while (end > point + 1 + minDecimals && bytes[end - 1] === ZERO) end--;
      if (end === point + 1) end--;
    }
    if (value < 0) bytes[--begin] = MINUS;
    from[first + i] = begin;
    to[first + i] = end;
  }
}

/** For each number below 10,000, the table has its four digits as one little-endian word. */
function tableOfFourDigits(): Int32Array {
  const table = new Int32Array(10_000);
  const pairs = Int32Array.from(
    { length: 100 },
    (_, pair) => (ZERO + ((pair / 10) | 0)) | ((ZERO + (pair % 10)) << 8),
  );
  for (let high = 0; high < 100; high++)
    for (let low = 0; low < 100; low++) table[high * 100 + low] = pairs[high] | (pairs[low] << 16);
  return table;
}
