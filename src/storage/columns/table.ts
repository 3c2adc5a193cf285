import type { PartFiles } from '../commit/part-files.js';
import { Column } from './column.js';

/** Columns that are stored together (see column-layout.ts). Their lengths may differ. */
export interface TableLayout<Field extends string> {
  readonly name: string;
  readonly fields: readonly Field[];
}

export type Table<Layout> = Layout extends TableLayout<infer Field> ? Readonly<Record<Field, Column>> : never;

export function openTable<Field extends string>(
  files: PartFiles,
  { name, fields }: TableLayout<Field>,
): Readonly<Record<Field, Column>> {
  const groups = files.range(`${name}.groups`);
  const columns = fields.map((field) => [field, new Column(files.range(`${name}.${field}`), groups)]);
  return Object.fromEntries(columns) as Record<Field, Column>;
}
