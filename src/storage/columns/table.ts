import type { Tape, TapeRange } from '../pages/tape.js';
import { Column } from './column.js';

/** Columns that are stored together (see column-layout.ts). Their lengths may differ. */
export interface TableLayout<Field extends string> {
  readonly name: string;
  readonly fields: readonly Field[];
  /** Whether its values come in repeating patterns. Its codes are then aligned to bytes, so that they compress. */
  readonly isRepetitive?: boolean;
}

export type Table<Layout> = Layout extends TableLayout<infer Field> ? Readonly<Record<Field, Column>> : never;

/** Finds tapes by name: `range` as they are stored, and `tape` with any compression undone. */
export interface NamedTapes {
  range(name: string): TapeRange;
  tape(name: string): Tape;
}

export function openTable<Field extends string>(
  tapes: NamedTapes,
  { name, fields }: TableLayout<Field>,
): Readonly<Record<Field, Column>> {
  const groups = tapes.tape(`${name}.groups`).range;
  const columns = fields.map((field) => [field, new Column(tapes.range(`${name}.${field}`), groups)]);
  return Object.fromEntries(columns) as Record<Field, Column>;
}
