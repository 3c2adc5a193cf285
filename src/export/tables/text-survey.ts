/** Watches the rows of a text file as they are written, to learn what its SQL must say to load them unchanged. */

import { TSV_SPECIAL } from '../../support/format.js';
import { ESCAPED_FORMULA, needsGuard, type TextFormat } from '../formats.js';
import { TypeFinder, type ValueType } from '../parquet/value-types.js';
import type { Cell, Column, Row } from '../rows.js';

/** No format takes more than this many bytes for a UTF-16 code unit, or for what it puts around a cell. */
const MOST_BYTES_PER_UNIT = 3;
const MOST_BYTES_AROUND_CELL = 32;

class ColumnSurvey {
  readonly name: string;
  /** Whether some value has an apostrophe put before it. */
  hasGuards = false;
  /** Whether some value has one of TSV's escapes in it. */
  hasEscapes = false;
  /** A column of generated keys has no finder, because its type is known. */
  readonly finder: TypeFinder | undefined;

  constructor({ name, shape }: Column, isRaw: boolean) {
    this.name = name;
    this.finder = shape.kind === 'integer' ? undefined : new TypeFinder(isRaw ? 'text' : undefined);
  }

  type(): ValueType {
    return this.finder?.type() ?? { kind: 'integer' };
  }
}

export class TextSurvey {
  readonly format: TextFormat;
  readonly columns: readonly ColumnSurvey[];
  /** No line of the file has more bytes than this. */
  longestLine = 0;
  private readonly isGuarded: boolean;
  private readonly bytesAroundCells: number;

  constructor(columns: readonly Column[], format: TextFormat, isRaw: boolean) {
    this.format = format;
    this.columns = columns.map((column) => new ColumnSurvey(column, isRaw));
    this.isGuarded = format !== 'jsonl' && !isRaw;
    this.bytesAroundCells = columns.reduce(
      (bytes, { name }) => bytes + Buffer.byteLength(name) + MOST_BYTES_AROUND_CELL,
      0,
    );
  }

  /**
   * Takes account of a row, and returns the row to write. A value that looks as if it had been guarded gets one
   * more apostrophe, so that the guard can be undone exactly.
   */
  add(row: Row): Row {
    let changed: Cell[] | undefined;
    let units = 0;
    for (let index = 0; index < row.length; index++) {
      const text = row[index];
      if (typeof text !== 'string') continue;
      const column = this.columns[index];
      units += text.length;
      column.finder?.add(text);
      if (this.format === 'tsv') column.hasEscapes ||= TSV_SPECIAL.test(text);
      if (!this.isGuarded) continue;
      column.hasGuards ||= needsGuard(text);
      if (text[0] !== "'" || !ESCAPED_FORMULA.test(text)) continue;
      column.hasGuards = true;
      changed ??= row.slice();
      changed[index] = `'${text}`;
    }
    this.longestLine = Math.max(this.longestLine, units * MOST_BYTES_PER_UNIT + this.bytesAroundCells);
    return changed ?? row;
  }
}
