/*
 * A list of strings is two tapes:
 *
 *   <name>.text    the strings in UTF-8, end to end
 *   <name>.start   column: where each string starts, and then where the last one ends
 */
import type { Column } from '../storage/columns/column.js';
import { openTable } from '../storage/columns/table.js';
import { TableWriter } from '../storage/columns/table-writer.js';
import type { PartFiles } from '../storage/commit/part-files.js';
import { Slice, type Tape } from '../storage/pages/tape.js';
import type { TapeFileWriter } from '../storage/pages/tape-file-writer.js';
import type { Scratch } from '../storage/spill/scratch.js';

export function writeStrings(file: TapeFileWriter, scratch: Scratch, name: string, strings: string[]): void {
  const table = new TableWriter(scratch, { name, fields: ['start'] });
  const starts = table.columns.start;
  starts.push(0);
  for (const string of strings) {
    file.append(Buffer.from(string));
    starts.push(file.tapeBytes);
  }
  file.endTape(`${name}.text`);
  table.writeTo(file);
}

export class Strings {
  readonly length: number;
  private readonly text: Tape;
  private readonly start: Column;
  private readonly slice: Slice = new Slice();

  constructor(files: PartFiles, name: string) {
    this.text = files.tape(`${name}.text`);
    this.start = openTable(files, { name, fields: ['start'] }).start;
    this.length = this.start.length - 1;
  }

  /** The size of all the strings together. */
  get bytes(): number {
    return this.text.range.bytes;
  }

  get(index: number): string {
    return this.text.slice(this.start.get(index), this.start.get(index + 1), this.slice).toString();
  }
}
