/**
 * Makes the strings of many values at once. Each call into Node costs more than a short string does, so a run of
 * values is decoded as one string, which is then cut apart.
 */

import { MAX_DECIMAL_BYTES, writeDecimal } from '../../../tapes/values/decimals.js';
import { isOutside, type Stripe } from '../../../tapes/values/stripes.js';
import type { EntryList } from '../../../tapes/values/values.js';

/** The strings of some rows or nodes. One is undefined where the values tape does not have it. */
export type Texts = (string | undefined)[];

/** V8 lets a cut string keep the whole alive, so this also bounds what a kept string can hold on to. */
const RUN_BYTES = 1024;
/** With more values than this to each word that is not ASCII, those values are decoded one by one. */
const VALUES_PER_WIDE_WORD = 4;
const HIGH_BITS = 0x80808080 | 0;

export const NUMBERS_PER_RUN = 128;
const PADDED_DIGITS = 16;

const run: Buffer = Buffer.allocUnsafeSlow(NUMBERS_PER_RUN * MAX_DECIMAL_BYTES);
const runWords: Int32Array = new Int32Array(run.buffer, 0, (NUMBERS_PER_RUN * PADDED_DIGITS) / 4);
const runEnds: Int32Array = new Int32Array(NUMBERS_PER_RUN);
let fourDigits: Int32Array | undefined;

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
  const isPlainInteger = stripe.scale === 0 && stripe.least >= 0 && stripe.minDigits === 1;
  (isPlainInteger ? writeIntegers : writeDecimals)(stripe, codes, count, texts, first);
}

function writeDecimals(
  stripe: Stripe,
  codes: Float64Array,
  count: number,
  texts: Texts,
  first: number,
): void {
  let length = 0;
  for (let i = 0; i < count; i++) {
    length = writeDecimal(stripe.least + codes[i], stripe, run, length);
    runEnds[i] = length;
  }
  const whole = run.toString('latin1', 0, length);
  for (let i = 0, start = 0; i < count; start = runEnds[i++])
    texts[first + i] = whole.substring(start, runEnds[i]);
}

/** Writes each number with all its leading zeros, four digits at a time. */
function writeIntegers(
  { least }: Stripe,
  codes: Float64Array,
  count: number,
  texts: Texts,
  first: number,
): void {
  fourDigits ??= tableOfFourDigits();
  const [table, words, starts] = [fourDigits, runWords, runEnds];
  for (let i = 0; i < count; i++) {
    const value = least + codes[i];
    const high = (value / 1e8) | 0;
    const low = (value - high * 1e8) | 0;
    const first4 = (high / 1e4) | 0;
    const third4 = (low / 1e4) | 0;
    words[i * 4] = table[first4];
    words[i * 4 + 1] = table[high - first4 * 1e4];
    words[i * 4 + 2] = table[third4];
    words[i * 4 + 3] = table[low - third4 * 1e4];
    starts[i] = (i + 1) * PADDED_DIGITS - (high > 0 ? 8 + countDigits(high) : countDigits(low));
  }
  const whole = run.toString('latin1', 0, count * PADDED_DIGITS);
  for (let i = 0; i < count; i++) texts[first + i] = whole.substring(starts[i], (i + 1) * PADDED_DIGITS);
}

/** The value must be below 10^8. */
function countDigits(value: number): number {
  if (value < 1e4) return value < 100 ? (value < 10 ? 1 : 2) : value < 1e3 ? 3 : 4;
  return value < 1e6 ? (value < 1e5 ? 5 : 6) : value < 1e7 ? 7 : 8;
}

/** For each number below 10,000, the table has its four digits as one word in the machine's byte order. */
function tableOfFourDigits(): Int32Array {
  const digits = new Uint8Array(40_000);
  for (let at = 0; at < digits.length; at += 4) {
    for (let place = 3, rest = at / 4; place >= 0; place--, rest = (rest / 10) | 0)
      digits[at + place] = 0x30 + (rest % 10);
  }
  return new Int32Array(digits.buffer);
}
