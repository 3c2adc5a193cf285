import { type ByteTapeWriter, TableWriter, type WriterOf } from '../../storage/columns/table-writer.js';

import type { TapeFileWriter } from '../../storage/pages/tape-file-writer.js';
import type { Scratch } from '../../storage/spill/scratch.js';
import { SCALED_LIMIT } from './decimals.js';
import { ENCODINGS, ENTRIES, STRIPES, type StripeEncoding, VALUE_CODES } from './stripes.js';

/** Writes the values tape (see stripes.ts), one stripe after another. */
export class ValuesWriter {
  private readonly text: ByteTapeWriter;
  private readonly codes: WriterOf<typeof VALUE_CODES>;
  private readonly entries: WriterOf<typeof ENTRIES>;
  private readonly stripes: WriterOf<typeof STRIPES>;

  /** `text` writes the tape `VALUE_TEXT`. */
  constructor(text: ByteTapeWriter, scratch: Scratch) {
    this.text = text;
    this.codes = new TableWriter(scratch, VALUE_CODES);
    this.entries = new TableWriter(scratch, ENTRIES);
    this.stripes = new TableWriter(scratch, STRIPES);
  }

  /** The stripe's entries and codes follow. */
  startStripe(stripe: StripeEncoding): void {
    const { columns } = this.stripes;
    this.markBoundary();
    columns.encoding.push(ENCODINGS.indexOf(stripe.encoding));
    columns.least.push(stripe.least + SCALED_LIMIT);
    columns.span.push(stripe.span);
    columns.scale.push(stripe.scale);
    columns.minDecimals.push(stripe.minDecimals);
    columns.minDigits.push(stripe.minDigits);
    columns.distinct.push(stripe.distinct);
    columns.outside.push(stripe.outside);
    columns.isAscending.push(Number(stripe.isAscending));
    columns.isIndexed.push(Number(stripe.isIndexed));
  }

  addEntry(bytes: Uint8Array, from: number, to: number): void {
    this.entries.columns.start.push(this.text.length);
    this.text.append(bytes, from, to);
  }

  addCode(code: number): void {
    this.codes.columns.code.push(code);
  }

  finish(file: TapeFileWriter): void {
    this.markBoundary();
    this.entries.columns.start.push(this.text.length);
    this.text.finish();
    this.stripes.writeTo(file);
    this.entries.writeTo(file);
    this.codes.writeTo(file);
  }

  private markBoundary(): void {
    this.stripes.columns.firstRow.push(this.codes.columns.code.length);
    this.stripes.columns.firstEntry.push(this.entries.columns.start.length);
  }
}
