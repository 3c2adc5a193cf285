import type { TapeFileWriter } from '../pages/tape-file-writer.js';
import type { Scratch } from '../spill/scratch.js';
import { Spool } from '../spill/spool.js';
import { ColumnWriter } from './column-writer.js';
import type { TableLayout } from './table.js';

export class TableWriter<Field extends string> {
  readonly columns: Readonly<Record<Field, ColumnWriter>>;
  private readonly layout: TableLayout<Field>;
  private readonly groups: Spool;

  constructor(scratch: Scratch, layout: TableLayout<Field>) {
    this.layout = layout;
    this.groups = new Spool(scratch);
    const columns = layout.fields.map((field) => [field, new ColumnWriter(scratch, this.groups)]);
    this.columns = Object.fromEntries(columns) as Record<Field, ColumnWriter>;
  }

  writeTo(file: TapeFileWriter): void {
    const { name, fields } = this.layout;
    for (const field of fields) this.columns[field].writeTo(file, `${name}.${field}`);
    this.groups.drainTo(file);
    file.endTape(`${name}.groups`);
  }
}

export type WriterOf<Layout> = Layout extends TableLayout<infer Field> ? TableWriter<Field> : never;
