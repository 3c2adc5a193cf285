/**
 * Makes the strings of many values at once. Each call into Node costs more than a short string does, so a run of
 * values is decoded as one string, which is then cut apart.
 */

import { MAX_DECIMAL_BYTES } from '../../../tapes/values/decimals.js';
import { isOutside, type Stripe } from '../../../tapes/values/stripes.js';
import type { EntryList } from '../../../tapes/values/values.js';
import { type Slots, writeDecimals } from './decimal-slots.js';

/** The strings of some rows or nodes. One is undefined where the values tape does not have it. */
export type Texts = (string | undefined)[];

/** V8 lets a cut string keep the whole alive, so this also bounds what a kept string can hold on to. */
const RUN_BYTES = 1024;
/** With more values than this to each word that is not ASCII, those values are decoded one by one. */
const VALUES_PER_WIDE_WORD = 4;
const HIGH_BITS = 0x80808080 | 0;

export const NUMBERS_PER_RUN = 128;

const run: Buffer = Buffer.allocUnsafeSlow(NUMBERS_PER_RUN * MAX_DECIMAL_BYTES);
const slots: Slots = {
  bytes: run,
  view: new DataView(run.buffer),
  from: new Int32Array(NUMBERS_PER_RUN),
  to: new Int32Array(NUMBERS_PER_RUN),
};

/** Turns the first `count` entries of a list into strings, from `texts[first]` on. */
export function decodeEntries(list: EntryList, count: number, texts: Texts, first: number): void {
  const { offsets } = list;
  for (let from = 0, to = 0; from < count; from = to) {
    while (to < count && offsets[to] - offsets[from] < RUN_BYTES) to++;
    const wideWords = countWideWords(list.view, offsets[from], offsets[to]);
    if (wideWords * VALUES_PER_WIDE_WORD > to - from) {
      cutUtf8(list, from, to, texts, first);
      continue;
    }
    cutAscii(list, from, to, texts, first);
    if (wideWords > 0) redoWide(list, from, to, texts, first);
  }
}

/** Counts the words that have a byte outside ASCII. The last may reach past `to`, which only costs time. */
function countWideWords(view: DataView, from: number, to: number): number {
  let count = 0;
  for (let at = from; at < to; at += 4) if ((view.getInt32(at, true) & HIGH_BITS) !== 0) count++;
  return count;
}

function cutAscii(
  { bytes, offsets }: EntryList,
  from: number,
  to: number,
  texts: Texts,
  first: number,
): void {
  const origin = offsets[from];
  const whole = bytes.toString('latin1', origin, offsets[to]);
  for (let i = from; i < to; i++)
    texts[first + i] = whole.substring(offsets[i] - origin, offsets[i + 1] - origin);
}

function redoWide(
  { bytes, view, offsets }: EntryList,
  from: number,
  to: number,
  texts: Texts,
  first: number,
): void {
  for (let i = from; i < to; i++) {
    if (countWideWords(view, offsets[i], offsets[i + 1]) > 0)
      texts[first + i] = bytes.toString('utf8', offsets[i], offsets[i + 1]);
  }
}

function cutUtf8({ bytes, offsets }: EntryList, from: number, to: number, texts: Texts, first: number): void {
  const whole = bytes.toString('utf8', offsets[from], offsets[to]);
  for (let i = from, units = 0; i < to; i++) {
    const start = units;
    // A byte that continues a character adds no UTF-16 unit, and the first of four bytes adds two.
    for (let at = offsets[i], end = offsets[i + 1]; at < end; at++)
      units += Number((bytes[at] & 0xc0) !== 0x80) + Number(bytes[at] >= 0xf0);
    texts[first + i] = whole.substring(start, units);
  }
}

/** Takes back the strings of those of the first `count` entries that are OUTSIDE. */
export function clearOutside(
  { bytes, offsets }: EntryList,
  count: number,
  texts: Texts,
  first: number,
): void {
  for (let i = 0; i < count; i++)
    if (isOutside(bytes, offsets[i], offsets[i + 1])) texts[first + i] = undefined;
}

/** Turns up to `NUMBERS_PER_RUN` codes of a stripe of numbers into strings, from `texts[first]` on. */
export function decodeNumbers(
  stripe: Stripe,
  codes: Float64Array,
  count: number,
  texts: Texts,
  first: number,
): void {
  writeDecimals(stripe, codes.subarray(0, count), slots, 0, 0);
  const whole = run.toString('latin1', 0, slots.to[count - 1]);
  for (let i = 0; i < count; i++) texts[first + i] = whole.substring(slots.from[i], slots.to[i]);
}
