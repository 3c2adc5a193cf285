import { IntList } from '../../../storage/spill/int-list.js';
import { LEAF_TEXT } from '../../../tapes/nodes.js';
import { MAX_DECIMAL_BYTES, writeDecimal } from '../../../tapes/values/decimals.js';
import { MAX_VALUE_BYTES, type Stripe } from '../../../tapes/values/stripes.js';
import type { ClusterValues } from '../../../tapes/values/values.js';
import type { Cluster, RowSpace } from '../clusters.js';
import { type Located, locate } from '../locate.js';
import type { Rows } from '../rows.js';

/** The strings of some rows or nodes. One is undefined where the values tape does not have it. */
export type Texts = (string | undefined)[];

/**
 * Values are decoded this many bytes at a time, and then cut apart, because each call into Node costs more than a
 * short string. V8 lets a cut string keep the whole alive, so this also bounds what a kept string can hold on to.
 */
const RUN_BYTES = 1024;
const NUMBERS_PER_RUN = 128;
const PADDED_DIGITS = 16;
const OUTSIDE_TEXT = '\0';
const MOST_DICTIONARIES = 16;

const run: Buffer = Buffer.allocUnsafeSlow(
  Math.max(RUN_BYTES + MAX_VALUE_BYTES, NUMBERS_PER_RUN * MAX_DECIMAL_BYTES),
);
const runWords: Int32Array = new Int32Array(run.buffer, 0, (NUMBERS_PER_RUN * PADDED_DIGITS) / 4);
const runCodes: Float64Array = new Float64Array(NUMBERS_PER_RUN);
let fourDigits: Int32Array | undefined;
/** For each value in `run`, where it ends and where its string goes. */
const runEnds: Int32Array = new Int32Array(RUN_BYTES);
const runPlaces: Int32Array = new Int32Array(RUN_BYTES);

/** Cuts the first `count` values of `run` into strings. */
function decodeRun(count: number, texts: Texts): void {
  if (count === 0) return;
  const bytes = runEnds[count - 1];
  const whole = run.toString('utf8', 0, bytes);
  if (whole.length !== bytes) countCharacters(count);
  for (let i = 0, start = 0; i < count; start = runEnds[i++]) {
    const text = whole.substring(start, runEnds[i]);
    texts[runPlaces[i]] = text.length === 1 && text === OUTSIDE_TEXT ? undefined : text;
  }
}

/** Changes `runEnds` from bytes to UTF-16 code units. */
function countCharacters(count: number): void {
  for (let i = 0, at = 0, units = 0; i < count; i++) {
    for (const end = runEnds[i]; at < end; at++) {
      const byte = run[at];
      if ((byte & 0xc0) !== 0x80) units += byte >= 0xf0 ? 2 : 1;
    }
    runEnds[i] = units;
  }
}

/** Turns values into strings a batch at a time. It decodes each entry of a dictionary once in its life. */
export class TextReader {
  private readonly space: RowSpace;
  private readonly dictionaries: Map<Stripe, Texts> = new Map();
  private latestCluster: Cluster | undefined = undefined;

  constructor(space: RowSpace) {
    this.space = space;
  }

  ofRows(cluster: Cluster, rows: Rows): Texts {
    const column = this.space.columns.values.ofCluster(cluster.number);
    const texts: Texts = new Array(rows.count);
    for (let rest = rows; rest.count > 0; ) {
      const stripe = column.stripeAt(rest.from);
      const inStripe = rest.between(stripe.from, stripe.to);
      const first = rows.count - rest.count;
      if (stripe.encoding === 'plain') readPlain(column, stripe, inStripe, texts, first);
      else if (stripe.encoding === 'numbers') readNumbers(column, stripe, inStripe, texts, first);
      else this.readDictionary(column, stripe, inStripe, texts, first);
      rest = rest.between(stripe.to, rest.to);
    }
    return texts;
  }

  /** The ids must ascend. */
  ofNodes(ids: Int32Array): Texts {
    const located = locate(this.space, ids, this.latestCluster);
    if (located.length === 1 && !located[0].places) {
      this.latestCluster = located[0].cluster;
      return this.ofRows(located[0].cluster, located[0].rows);
    }
    const texts: Texts = new Array(ids.length);
    for (const each of located) this.scatter(each, texts);
    if (located.reduce((total, { rows }) => total + rows.count, 0) < ids.length)
      this.addLeafTexts(ids, texts);
    return texts;
  }

  private scatter({ cluster, rows, places }: Located, texts: Texts): void {
    const found = this.ofRows(cluster, rows);
    for (let i = 0; i < found.length; i++) texts[places ? places[i] : i] = found[i];
  }

  /** The text node of a leaf has its parent's value. */
  private addLeafTexts(ids: Int32Array, texts: Texts): void {
    const { nodes } = this.space.part;
    const [places, parents] = [new IntList(), new IntList()];
    for (let i = 0; i < ids.length; i++) {
      if (nodes.code(ids[i]) !== LEAF_TEXT) continue;
      places.push(i);
      parents.push(nodes.parent(ids[i]));
    }
    if (places.length === 0) return;
    const found: Texts = new Array(places.length);
    for (const each of locate(this.space, parents.view(), this.latestCluster)) this.scatter(each, found);
    for (let i = 0; i < found.length; i++) texts[places.items[i]] = found[i];
  }

  private readDictionary(
    column: ClusterValues,
    stripe: Stripe,
    rows: Rows,
    texts: Texts,
    first: number,
  ): void {
    let strings = this.dictionaries.get(stripe);
    if (!strings) {
      if (this.dictionaries.size === MOST_DICTIONARIES) this.dictionaries.clear();
      strings = new Array(stripe.entries);
      this.dictionaries.set(stripe, strings);
    }
    const codes = rows.read(column.codes);
    const missing = new IntList();
    for (let i = 0; i < codes.length; i++) {
      if (strings[codes[i]] !== undefined) continue;
      strings[codes[i]] = OUTSIDE_TEXT;
      missing.push(codes[i]);
    }
    if (missing.length > 0) decodeEntries(column, stripe, missing.view(), missing.view(), strings);
    for (let i = 0; i < codes.length; i++) texts[first + i] = strings[codes[i]];
  }
}

function readPlain(column: ClusterValues, stripe: Stripe, rows: Rows, texts: Texts, first: number): void {
  const entries = new Int32Array(rows.count);
  const places = new Int32Array(rows.count);
  for (let i = 0; i < entries.length; i++) {
    entries[i] = rows.at(i) - stripe.from;
    places[i] = first + i;
  }
  decodeEntries(column, stripe, entries, places, texts);
}

function readNumbers(column: ClusterValues, stripe: Stripe, rows: Rows, texts: Texts, first: number): void {
  const [entries, places] = [new IntList(), new IntList()];
  const all = rows.toArray();
  const write =
    stripe.scale === 0 && stripe.least >= 0 && stripe.minDigits === 1 ? writeIntegers : writeDecimals;
  for (let start = 0; start < all.length; start += NUMBERS_PER_RUN) {
    const count = Math.min(NUMBERS_PER_RUN, all.length - start);
    column.codes.gatherExact(all.subarray(start, start + count), runCodes);
    for (let i = 0; i < count && stripe.entries > 0; i++) {
      if (runCodes[i] < stripe.span) continue;
      entries.push(runCodes[i] - stripe.span);
      places.push(first + start + i);
      runCodes[i] = 0;
    }
    write(stripe, count, texts, first + start);
  }
  if (entries.length > 0) decodeEntries(column, stripe, entries.view(), places.view(), texts);
}

/** Turns the first `count` of `runCodes` into strings, from `texts[first]` on. */
function writeDecimals(stripe: Stripe, count: number, texts: Texts, first: number): void {
  let length = 0;
  for (let i = 0; i < count; i++) {
    length = writeDecimal(stripe.least + runCodes[i], stripe, run, length);
    runEnds[i] = length;
  }
  const whole = run.toString('latin1', 0, length);
  for (let i = 0, start = 0; i < count; start = runEnds[i++])
    texts[first + i] = whole.substring(start, runEnds[i]);
}

/** Does the same for plain whole numbers, by writing each with all its leading zeros, four digits at a time. */
function writeIntegers({ least }: Stripe, count: number, texts: Texts, first: number): void {
  fourDigits ??= tableOfFourDigits();
  const [table, words, starts] = [fourDigits, runWords, runEnds];
  for (let i = 0; i < count; i++) {
    const value = least + runCodes[i];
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

/** Puts the string of each of a stripe's `entries` into `texts`, at the matching one of `places`. */
function decodeEntries(
  column: ClusterValues,
  stripe: Stripe,
  entries: Int32Array,
  places: Int32Array,
  texts: Texts,
): void {
  const { entryStarts, text } = column;
  // Entries that follow one another are copied together. Those from `pendingStart` on are not in `run` yet.
  let pendingStart = 0;
  let end = 0;
  let length = 0;
  let count = 0;
  for (let i = 0; i < entries.length; i++) {
    const entry = stripe.firstEntry + entries[i];
    if (i === 0 || entries[i] !== entries[i - 1] + 1) {
      text.copy(pendingStart, end, run, length - (end - pendingStart));
      pendingStart = entryStarts.get(entry);
      end = pendingStart;
    }
    const size = (entryStarts.get(entry + 1) - end) | 0;
    if (size >>> 0 > MAX_VALUE_BYTES) throw column.damaged(`entry ${entry} has an impossible length`);
    end += size;
    length += size;
    runEnds[count] = length;
    runPlaces[count++] = places[i];
    if (length < RUN_BYTES && count < RUN_BYTES && i < entries.length - 1) continue;
    text.copy(pendingStart, end, run, length - (end - pendingStart));
    decodeRun(count, texts);
    pendingStart = end;
    length = 0;
    count = 0;
  }
}
