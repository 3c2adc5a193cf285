/*
 * The values tape holds the string-values of leaves, in the row order of the levels tape. A leaf is an
 * attribute, or an element with no child element and at most one text node. A long value is left to the
 * document tape.
 *
 *   values.text    the values in UTF-8, decoded, end to end
 *   values.start   per row, and once more at the end: twice the offset of its value, plus 1 if it has none here
 */
import type { Column } from '../storage/columns/column.js';
import { openTable } from '../storage/columns/table.js';
import { TableWriter, type WriterOf } from '../storage/columns/table-writer.js';
import type { PartFiles } from '../storage/commit/part-files.js';
import type { Slice, Tape } from '../storage/pages/tape.js';
import type { TapeFileWriter } from '../storage/pages/tape-file-writer.js';
import type { Scratch } from '../storage/spill/scratch.js';

export const MAX_STORED_VALUE_BYTES = 32;

const VALUE_TEXT = 'values.text';
const VALUE_STARTS = { name: 'values', fields: ['start'] } as const;
const BATCH_BYTES = 1 << 16;

/** Appends the text straight to the file, which must take no other tape until `finish`. */
export class ValuesWriter {
  private readonly file: TapeFileWriter;
  private readonly table: WriterOf<typeof VALUE_STARTS>;
  private readonly batch: Uint8Array = new Uint8Array(BATCH_BYTES);
  private batchBytes = 0;
  private offset = 0;

  constructor(file: TapeFileWriter, scratch: Scratch) {
    this.file = file;
    this.table = new TableWriter(scratch, VALUE_STARTS);
  }

  add(bytes: Uint8Array, from: number, length: number): void {
    if (this.batchBytes + length > BATCH_BYTES) this.flush();
    const { batch, batchBytes } = this;
    for (let i = 0; i < length; i++) batch[batchBytes + i] = bytes[from + i];
    this.batchBytes += length;
    this.table.columns.start.push(this.offset * 2);
    this.offset += length;
  }

  skip(): void {
    this.table.columns.start.push(this.offset * 2 + 1);
  }

  finish(): void {
    this.flush();
    this.file.endTape(VALUE_TEXT);
    this.skip();
    this.table.writeTo(this.file);
  }

  private flush(): void {
    this.file.append(this.batch.subarray(0, this.batchBytes));
    this.batchBytes = 0;
  }
}

export class Values {
  private readonly text: Tape;
  private readonly starts: Column;

  constructor(files: PartFiles) {
    this.text = files.tape(VALUE_TEXT);
    this.starts = openTable(files, VALUE_STARTS).start;
  }

  /** Points `into` at a row's value, and returns false if it is not on this tape. */
  read(row: number, into: Slice): boolean {
    const start = this.starts.get(row) / 2;
    if (start !== Math.floor(start)) return false;
    this.text.slice(start, Math.floor(this.starts.get(row + 1) / 2), into);
    return true;
  }
}
