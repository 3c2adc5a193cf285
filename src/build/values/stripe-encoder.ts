import { IntList } from '../../storage/spill/int-list.js';
import { type DecimalFormat, DecimalText } from '../../tapes/values/decimals.js';
import {
  type Encoding,
  isOutside,
  MAX_STRIPE_BYTES,
  MAX_STRIPE_ROWS,
  type StripeEncoding,
} from '../../tapes/values/stripes.js';
import { hashValue, indexKey, OUTSIDE_KEY } from '../../tapes/values/value-index.js';
import type { ValuesWriter } from '../../tapes/values/values-writer.js';
import { DistinctValues } from '../../xml/bytes/distinct-values.js';
import { parseNumberBytes } from '../../xpath/number.js';

/** With this many rows to a value, a dictionary beats packed numbers, and a scan of its codes needs no index. */
const COMMON_VALUE_ROWS = 16;
/** With fewer rows to a value than this, a dictionary's codes cost more than it saves. */
const REPEATED_VALUE_ROWS = 2;
/** A stripe of numbers may have one other value in this many rows. */
const ROWS_PER_EXCEPTION = 8;
/** A cluster with fewer rows is scanned as quickly as it is looked up. */
const FEWEST_INDEXED_ROWS = 64;

const NO_FORMAT: DecimalFormat = { scale: 0, minDecimals: 0, minDigits: 1 };

/** Receives a row of the current cluster, counted from its first, with its key in the value index. */
export type IndexSink = (key: number, row: number) => void;

/** Gathers a cluster's values into stripes, and writes each in the encoding that suits it. */
export class StripeEncoder {
  private readonly writer: ValuesWriter;
  private readonly addToIndex: IndexSink;
  private readonly distinct: DistinctValues = new DistinctValues();
  private readonly decimal: DecimalText = new DecimalText();
  /** For each row of the stripe, the number of its value in `distinct`. */
  private readonly rows: IntList = new IntList();
  /** For each distinct value, its scaled number or NaN, and later its code. */
  private codes: Float64Array = new Float64Array(0);
  private bytes = 0;
  private outsideRows = 0;
  private clusterRows = 0;
  /** How many of the cluster's rows are in earlier stripes. */
  private writtenRows = 0;

  constructor(writer: ValuesWriter, addToIndex: IndexSink) {
    this.writer = writer;
    this.addToIndex = addToIndex;
  }

  /** The cluster's last stripe is written once `add` has had all its `rows`. */
  startCluster(rows: number): void {
    this.clusterRows = rows;
    this.writtenRows = 0;
  }

  add(bytes: Uint8Array, from: number, to: number): void {
    if (this.rows.length === MAX_STRIPE_ROWS || this.bytes + to - from > MAX_STRIPE_BYTES) this.writeStripe();
    this.rows.push(this.distinct.add(bytes, from, to));
    this.bytes += to - from;
    if (isOutside(bytes, from, to)) this.outsideRows++;
    if (this.writtenRows + this.rows.length === this.clusterRows) this.writeStripe();
  }

  private writeStripe(): void {
    const { distinct, rows, writer } = this;
    if (this.codes.length < distinct.size) this.codes = new Float64Array(distinct.size * 2);
    const hasCommonValues = distinct.size * COMMON_VALUE_ROWS <= rows.length;
    const format = hasCommonValues ? undefined : this.scaleNumbers();
    if (!format) this.codes.fill(Number.NaN, 0, distinct.size);
    // Repeats of OUTSIDE or of the empty string save no bytes, and sorting would scatter the other values.
    const hasRepeats =
      hasCommonValues ||
      (distinct.size * REPEATED_VALUE_ROWS <= rows.length &&
        distinct.text.length * REPEATED_VALUE_ROWS <= this.bytes);
    const encoding: Encoding = format ? 'numbers' : hasRepeats ? 'dictionary' : 'plain';
    const { least, span, entries } =
      encoding === 'plain' ? { least: 0, span: 0, entries: rows.view() } : this.assignCodes();
    const isAscending = encoding !== 'plain' && this.codesAscend();
    const { scale, minDecimals, minDigits } = format ?? NO_FORMAT;
    // Codes that ascend are searched as they are, and a measurement is seldom looked up by its exact value.
    const isIndexed =
      this.clusterRows >= FEWEST_INDEXED_ROWS && !hasCommonValues && !isAscending && scale === 0;
    const stripe: StripeEncoding = {
      encoding,
      least,
      span,
      scale,
      minDecimals,
      minDigits,
      distinct: distinct.size,
      outside: this.outsideRows,
      isAscending,
      isIndexed,
    };
    writer.startStripe(stripe);
    this.writeEntries(entries);
    this.writeCodes(encoding);
    if (isIndexed) this.indexRows();
    this.writtenRows += rows.length;
    distinct.clear();
    rows.length = 0;
    this.bytes = 0;
    this.outsideRows = 0;
  }

  /** Fills `codes` with scaled numbers, and returns their format unless too many rows do not fit it. */
  private scaleNumbers(): DecimalFormat | undefined {
    const format = this.likeliestFormat();
    if (!format) return undefined;
    const { codes, decimal, distinct, rows } = this;
    const starts = distinct.starts.items;
    for (let value = 0; value < distinct.size; value++) {
      const isDecimal = decimal.parse(distinct.text.bytes, starts[value], starts[value + 1]);
      codes[value] = isDecimal ? decimal.scaledFor(format) : Number.NaN;
    }
    let exceptions = 0;
    for (let row = 0; row < rows.length; row++) if (Number.isNaN(codes[rows.items[row]])) exceptions++;
    return exceptions * ROWS_PER_EXCEPTION <= rows.length ? format : undefined;
  }

  /** A padded value shows the width that the writer of the data pads to. */
  private likeliestFormat(): DecimalFormat | undefined {
    const { decimal, distinct } = this;
    const starts = distinct.starts.items;
    let scale = -1;
    let fewestDecimals = Number.POSITIVE_INFINITY;
    let paddedDecimals = 0;
    let paddedDigits = 0;
    for (let value = 0; value < distinct.size; value++) {
      if (!decimal.parse(distinct.text.bytes, starts[value], starts[value + 1])) continue;
      scale = Math.max(scale, decimal.decimals);
      fewestDecimals = Math.min(fewestDecimals, decimal.decimals);
      if (decimal.hasTrailingZero) paddedDecimals ||= decimal.decimals;
      if (decimal.hasLeadingZero) paddedDigits ||= decimal.integerDigits;
    }
    if (scale < 0) return undefined;
    return { scale, minDecimals: paddedDecimals || fewestDecimals, minDigits: paddedDigits || 1 };
  }

  /** Turns `codes` from scaled numbers into codes. The values that have no number become the sorted entries. */
  private assignCodes(): { least: number; span: number; entries: Int32Array } {
    const { codes, distinct } = this;
    const others = new IntList();
    let least = Number.POSITIVE_INFINITY;
    let greatest = Number.NEGATIVE_INFINITY;
    for (let value = 0; value < distinct.size; value++) {
      if (Number.isNaN(codes[value])) others.push(value);
      if (codes[value] < least) least = codes[value];
      if (codes[value] > greatest) greatest = codes[value];
    }
    const span = least <= greatest ? greatest - least + 1 : 0;
    for (let value = 0; value < distinct.size; value++) codes[value] -= least;
    const entries = others.view().sort((a, b) => distinct.compare(a, b));
    for (let index = 0; index < entries.length; index++) codes[entries[index]] = span + index;
    return { least: span > 0 ? least : 0, span, entries };
  }

  private codesAscend(): boolean {
    const { codes } = this;
    const { items, length } = this.rows;
    for (let row = 1; row < length; row++) if (codes[items[row]] < codes[items[row - 1]]) return false;
    return true;
  }

  private writeEntries(entries: Int32Array): void {
    const { bytes } = this.distinct.text;
    const starts = this.distinct.starts.items;
    for (let i = 0; i < entries.length; i++)
      this.writer.addEntry(bytes, starts[entries[i]], starts[entries[i] + 1]);
  }

  private writeCodes(encoding: Encoding): void {
    const { codes, writer } = this;
    const { items, length } = this.rows;
    const isPlain = encoding === 'plain';
    for (let row = 0; row < length; row++) writer.addCode(isPlain ? 0 : codes[items[row]]);
  }

  private indexRows(): void {
    const { distinct, rows } = this;
    const { bytes } = distinct.text;
    const keys = new Int32Array(distinct.size);
    for (let value = 0; value < distinct.size; value++) {
      const from = distinct.starts.items[value];
      const to = distinct.starts.items[value + 1];
      keys[value] = isOutside(bytes, from, to)
        ? OUTSIDE_KEY
        : indexKey(hashValue(bytes, from, to, parseNumberBytes(bytes, from, to)), this.clusterRows);
    }
    for (let row = 0; row < rows.length; row++)
      this.addToIndex(keys[rows.items[row]], this.writtenRows + row);
  }
}
