/** Reads the values tape, whose layout is in stripes.ts. */

import type { Column } from '../../storage/columns/column.js';
import { openTable, type Table } from '../../storage/columns/table.js';
import type { PartFiles } from '../../storage/commit/part-files.js';
import { damaged } from '../../storage/pages/damage.js';
import { type Slice, Tape, type TapeRange } from '../../storage/pages/tape.js';
import type { Levels } from '../levels.js';
import { MAX_DECIMAL_BYTES, MAX_INTEGER_DIGITS, MAX_SCALE, SCALED_LIMIT, writeDecimal } from './decimals.js';
import {
  ENCODINGS,
  ENTRIES,
  isOutside,
  MAX_STRIPE_BYTES,
  MAX_STRIPE_ROWS,
  STRIPES,
  type Stripe,
  VALUE_CODES,
  VALUE_TEXT,
} from './stripes.js';

const MAX_KEPT_READERS = 1024;
const RECENT_READERS = 256;
const MAX_KEPT_STRIPES = 1 << 14;
const WORD_BYTES = 4;
/** A longer entry is copied sooner through a view than a word at a time. */
const LONGEST_WORD_COPY = 256;

const decimalText: Buffer = Buffer.alloc(MAX_DECIMAL_BYTES);

export class Values {
  readonly codes: Column;
  readonly entryStarts: Column;
  readonly text: TapeRange;
  readonly stripeTable: Table<typeof STRIPES>;
  private readonly levels: Levels;
  private readonly readers: Map<number, ClusterValues> = new Map();
  /** The readers that were used last, each at the low bits of its cluster's number. */
  private readonly recentReaders: (ClusterValues | undefined)[] = new Array(RECENT_READERS).fill(undefined);
  private readonly stripes: Map<number, Stripe> = new Map();

  constructor(files: PartFiles, levels: Levels) {
    this.levels = levels;
    this.codes = openTable(files, VALUE_CODES).code;
    this.entryStarts = openTable(files, ENTRIES).start;
    this.stripeTable = openTable(files, STRIPES);
    this.text = files.tape(VALUE_TEXT).range;
  }

  get stripeCount(): number {
    return this.stripeTable.encoding.length;
  }

  ofCluster(cluster: number): ClusterValues {
    const recent = this.recentReaders[cluster & (RECENT_READERS - 1)];
    return recent !== undefined && recent.cluster === cluster ? recent : this.findReader(cluster);
  }

  private findReader(cluster: number): ClusterValues {
    let reader = this.readers.get(cluster);
    if (!reader) {
      if (this.readers.size === MAX_KEPT_READERS) this.readers.clear();
      reader = new ClusterValues(this, this.levels, cluster);
      this.readers.set(cluster, reader);
    }
    this.recentReaders[cluster & (RECENT_READERS - 1)] = reader;
    return reader;
  }

  /** Finds the number of the stripe that holds a row, which must be `earliest` or a later one. */
  stripeHolding(row: number, earliest: number): number {
    return this.stripeTable.firstRow.search(row + 1, earliest, this.stripeCount) - 1;
  }

  stripe(number: number): Stripe {
    let stripe = this.stripes.get(number);
    if (!stripe) {
      if (this.stripes.size === MAX_KEPT_STRIPES) this.stripes.clear();
      stripe = this.readStripe(number);
      this.stripes.set(number, stripe);
    }
    return stripe;
  }

  private readStripe(number: number): Stripe {
    const table = this.stripeTable;
    const firstEntry = table.firstEntry.get(number) | 0;
    const endEntry = table.firstEntry.get(number + 1) | 0;
    const textStart = this.entryStarts.get(firstEntry);
    const stripe: Stripe = {
      from: table.firstRow.get(number) | 0,
      to: table.firstRow.get(number + 1) | 0,
      firstEntry,
      entries: endEntry - firstEntry,
      textStart,
      textBytes: (this.entryStarts.get(endEntry) - textStart) | 0,
      encoding: ENCODINGS[table.encoding.get(number)],
      least: table.least.get(number) - SCALED_LIMIT,
      span: table.span.get(number),
      scale: table.scale.get(number) | 0,
      minDecimals: table.minDecimals.get(number) | 0,
      minDigits: table.minDigits.get(number) | 0,
      distinct: table.distinct.get(number) | 0,
      outside: table.outside.get(number) | 0,
      isAscending: table.isAscending.get(number) === 1,
      isIndexed: table.isIndexed.get(number) === 1,
    };
    if (!isPossible(stripe)) throw damaged(this.text.name, `stripe ${number} is out of range`);
    return stripe;
  }
}

/** Readers size their working space by these limits. */
function isPossible(stripe: Stripe): boolean {
  const isWithin = (value: number, least: number, most: number): boolean => value >= least && value <= most;
  return (
    stripe.encoding !== undefined &&
    isWithin(stripe.to - stripe.from, 1, MAX_STRIPE_ROWS) &&
    isWithin(stripe.entries, 0, stripe.to - stripe.from) &&
    isWithin(stripe.textBytes, 0, MAX_STRIPE_BYTES) &&
    isWithin(stripe.scale, 0, MAX_SCALE) &&
    isWithin(stripe.minDigits, 1, MAX_INTEGER_DIGITS)
  );
}

/** Reads one cluster's values. It has its own heads, so that reading several clusters in turn stays cheap. */
export class ClusterValues {
  readonly cluster: number;
  readonly firstRow: number;
  readonly endRow: number;
  readonly codes: Column;
  readonly entryStarts: Column;
  readonly text: Tape;
  private readonly values: Values;
  private readonly ids: Column;
  private readonly firstStripe: number;
  private stripeNumber: number;
  private stripe: Stripe;
  /** The node that `rowOf` found last, and its row. */
  private latestId = -1;
  private latestRow: number;

  constructor(values: Values, levels: Levels, cluster: number) {
    this.values = values;
    this.cluster = cluster;
    this.firstRow = levels.firstRow(cluster);
    this.endRow = levels.endRow(cluster);
    this.latestRow = this.firstRow - 1;
    this.ids = levels.id.newHead();
    this.codes = values.codes.newHead();
    this.entryStarts = values.entryStarts.newHead();
    this.text = new Tape(values.text);
    this.firstStripe = values.stripeHolding(this.firstRow, 0);
    this.stripeNumber = this.firstStripe;
    this.stripe = values.stripe(this.firstStripe);
  }

  /** Finds the row of one of the cluster's d-nodes. It is quickest for the one after the last. */
  rowOf(id: number): number {
    const { ids, latestId, latestRow } = this;
    if (id < latestId) this.latestRow = ids.search(id, this.firstRow, latestRow);
    else if (id > latestId)
      this.latestRow =
        ids.get(latestRow + 1) === id ? latestRow + 1 : ids.search(id, latestRow + 1, this.endRow);
    this.latestId = id;
    return this.latestRow;
  }

  stripeAt(row: number): Stripe {
    if (row >= this.stripe.from && row < this.stripe.to) return this.stripe;
    const { values } = this;
    const number =
      row === this.stripe.to
        ? this.stripeNumber + 1
        : values.stripeHolding(row, row > this.stripe.to ? this.stripeNumber : this.firstStripe);
    const stripe = values.stripe(number);
    if (row < stripe.from || row >= stripe.to) throw this.damaged(`no stripe holds row ${row}`);
    this.stripeNumber = number;
    this.stripe = stripe;
    return stripe;
  }

  /** Points `into` at a row's value until the next read, and returns false if the value is OUTSIDE. */
  read(row: number, into: Slice): boolean {
    const stripe = this.stripeAt(row);
    return this.decode(stripe, stripe.encoding === 'plain' ? row - stripe.from : this.codes.get(row), into);
  }

  /** Like `read`, for one of a stripe's codes. In a plain stripe, the code is the index of the row. */
  decode(stripe: Stripe, code: number, into: Slice): boolean {
    if (code < stripe.span) {
      into.set(decimalText, 0, writeDecimal(stripe.least + code, stripe, decimalText, 0));
      return true;
    }
    const { bytes, from, to } = this.entry(stripe, code - stripe.span, into);
    return !isOutside(bytes, from, to);
  }

  entry(stripe: Stripe, index: number, into: Slice): Slice {
    const entry = (stripe.firstEntry + index) | 0;
    return this.text.slice(this.entryStarts.get(entry), this.entryStarts.get(entry + 1), into);
  }

  damaged(what: string): Error {
    return damaged(this.text.range.name, what);
  }

  /** Copies a stripe's entries from `from` up to `to` into `list`, where entry `from` gets the index 0. */
  loadEntries(stripe: Stripe, from: number, to: number, list: EntryList): void {
    const count = to - from;
    const start = this.entryStarts.get(stripe.firstEntry + from);
    const length = this.entryStarts.get(stripe.firstEntry + to) - start;
    if (!(length >= 0 && length <= stripe.textBytes))
      throw this.damaged(`the entries of row ${stripe.from} are out of order`);
    list.reserve(count, length);
    const { offsets } = list;
    this.entryStarts.copy(stripe.firstEntry + from, stripe.firstEntry + to + 1, offsets, 0);
    // The copy keeps only the low 32 bits of each offset, which is enough for their differences.
    for (let i = 0, origin = offsets[0]; i <= count; i++) offsets[i] -= origin;
    this.text.copy(start, start + length, list.bytes);
  }

  /** Copies some of a stripe's entries, each at most once, into `list` in the order of `indexes`. */
  gatherEntries(stripe: Stripe, indexes: Int32Array, list: EntryList): void {
    const count = indexes.length;
    // Each entry's start is followed by its end, so that both are read while their group is loaded.
    const bounds = new Int32Array(count * 2);
    for (let i = 0; i < count; i++) {
      bounds[i * 2] = stripe.firstEntry + indexes[i];
      bounds[i * 2 + 1] = stripe.firstEntry + indexes[i] + 1;
    }
    this.entryStarts.gather(bounds, bounds);
    list.reserve(count, 0);
    const { offsets } = list;
    offsets[0] = 0;
    for (let i = 0; i < count; i++) {
      offsets[i + 1] = offsets[i] + ((bounds[i * 2 + 1] - bounds[i * 2]) | 0);
      if (offsets[i + 1] < offsets[i] || offsets[i + 1] > stripe.textBytes)
        throw this.damaged(`the entries of row ${stripe.from} are out of order`);
    }
    list.reserve(count, offsets[count]);
    this.copyEntries(stripe, bounds, list);
  }

  private copyEntries({ textStart }: Stripe, bounds: Int32Array, { bytes, view, offsets }: EntryList): void {
    const { text } = this;
    const origin = textStart | 0;
    for (let i = 0; i * 2 < bounds.length; i++) {
      const at = offsets[i];
      const length = offsets[i + 1] - at;
      if (length === 0) continue;
      const start = textStart + ((bounds[i * 2] - origin) | 0);
      const address = text.address(start, length);
      if (length > LONGEST_WORD_COPY || start + length > text.pageEnd) {
        text.copy(start, start + length, bytes, at);
        continue;
      }
      // The last word may run into the page's checksum, and the next entry overwrites what it copies too much.
      const page = text.range.buffer.view;
      for (let done = 0; done < length; done += WORD_BYTES)
        view.setInt32(at + done, page.getInt32(address + done, true), true);
    }
  }
}

/** Working space for some entries in memory. Entry `i` is `bytes[offsets[i]..offsets[i + 1])`. */
export class EntryList {
  bytes: Buffer = Buffer.allocUnsafeSlow(0);
  /** This is the same memory as `bytes`, which has room for a whole word after the last entry. */
  view: DataView = new DataView(this.bytes.buffer);
  offsets: Int32Array = new Int32Array(0);

  reserve(entries: number, bytes: number): void {
    if (entries >= this.offsets.length) this.offsets = new Int32Array(entries * 2 + 1);
    if (bytes + WORD_BYTES <= this.bytes.length) return;
    this.bytes = Buffer.allocUnsafeSlow(Math.min(bytes * 2, MAX_STRIPE_BYTES) + WORD_BYTES);
    this.view = new DataView(this.bytes.buffer);
  }
}
