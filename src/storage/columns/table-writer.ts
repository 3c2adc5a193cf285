import type { TapeFileWriter } from '../pages/tape-file-writer.js';
import type { Scratch } from '../spill/scratch.js';
import { Spool } from '../spill/spool.js';
import { ColumnWriter } from './column-writer.js';
import type { TableLayout } from './table.js';

/** Writes one tape of bytes straight to a file, which must take no other tape until `finish`. */
export interface ByteTapeWriter {
  /** The number of bytes appended so far. */
  readonly length: number;
  append(bytes: Uint8Array, from?: number, to?: number): void;
  finish(): void;
}

/** Starts a tape of bytes, which is compressed if the store is. */
export type ByteTapeWriters = (file: TapeFileWriter, name: string, isColumns?: boolean) => ByteTapeWriter;

export class TableWriter<Field extends string> {
  readonly columns: Readonly<Record<Field, ColumnWriter>>;
  private readonly layout: TableLayout<Field>;
  private readonly groups: Spool;

  constructor(scratch: Scratch, layout: TableLayout<Field>) {
    this.layout = layout;
    this.groups = new Spool(scratch);
    const columns = layout.fields.map((field) => [
      field,
      new ColumnWriter(scratch, this.groups, layout.isRepetitive === true),
    ]);
    this.columns = Object.fromEntries(columns) as Record<Field, ColumnWriter>;
  }

  /** With `byteTapes`, the groups are compressed if the store is. The directories never are. */
  writeTo(file: TapeFileWriter, byteTapes?: ByteTapeWriters): void {
    const { name, fields } = this.layout;
    for (const field of fields) this.columns[field].writeTo(file, `${name}.${field}`);
    const tape = byteTapes?.(file, `${name}.groups`, true);
    this.groups.drainTo(tape ?? file);
    if (tape) tape.finish();
    else file.endTape(`${name}.groups`);
  }
}

export type WriterOf<Layout> = Layout extends TableLayout<infer Field> ? TableWriter<Field> : never;
