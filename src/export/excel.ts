/** Watches a CSV export for what Excel would cut or change when it opens the file. */

import { counted, formatCount } from '../support/format.js';

/** Without this mark, Excel reads a file in the system's legacy encoding. */
export const BYTE_ORDER_MARK = '\ufeff';

/** A sheet has one more row than this, which the header takes. */
const SHEET_ROWS = 1_048_575;
const SHEET_COLUMNS = 16_384;
const CELL_CHARACTERS = 32_767;
/** Excel takes these for numbers, and so drops the leading zeros or every digit after the fifteenth. */
const CHANGED_NUMBER = /^(?:0\d+|[1-9]\d{15,})$/;
const NAMED_COLUMNS = 5;

export class ExcelLimits {
  private readonly columns: readonly string[];
  private longCells = 0;
  private readonly longColumns: Set<number> = new Set();
  private readonly numberColumns: Set<number> = new Set();

  constructor(columns: readonly string[]) {
    this.columns = columns;
  }

  checkCell(text: string, column: number): void {
    if (text.length > CELL_CHARACTERS) {
      this.longCells++;
      this.longColumns.add(column);
    } else if (CHANGED_NUMBER.test(text)) {
      this.numberColumns.add(column);
    }
  }

  /** Returns a sentence for each limit that has been passed. The table is `shares` files of about `rows` rows. */
  notes(rows: number, shares: number): string[] {
    const { columns, longCells, longColumns, numberColumns } = this;
    const notes: string[] = [];
    if (rows * shares > SHEET_ROWS) {
      notes.push(
        `Excel shows ${formatCount(SHEET_ROWS)} rows below the header, and the table has ${shares > 1 ? 'about ' : ''}${formatCount(rows * shares)}. ` +
          `Cut it with --limit ${SHEET_ROWS} and --offset, or use Parquet.`,
      );
    }
    if (columns.length > SHEET_COLUMNS) {
      notes.push(
        `Excel shows only ${formatCount(SHEET_COLUMNS)} of the file's ${formatCount(columns.length)} columns. ` +
          'Choose some with --field.',
      );
    }
    if (longCells > 0) {
      notes.push(
        `Excel holds ${formatCount(CELL_CHARACTERS)} characters in a cell, and cannot show ` +
          `${counted(longCells, 'longer cell')} in ${this.describe(longColumns)}. The file has the whole text.`,
      );
    }
    if (numberColumns.size > 0) {
      notes.push(
        `Excel will drop leading zeros, or digits after the fifteenth, in ${this.describe(numberColumns)}. ` +
          'To keep them, import the file with Data > From Text/CSV, as text.',
      );
    }
    return notes;
  }

  private describe(columns: ReadonlySet<number>): string {
    const names = [...columns].sort((a, b) => a - b).map((column) => this.columns[column]);
    const more = names.length > NAMED_COLUMNS ? ` and ${formatCount(names.length - NAMED_COLUMNS)} more` : '';
    return `the ${names.length > 1 ? 'columns' : 'column'} ${names.slice(0, NAMED_COLUMNS).join(', ')}${more}`;
  }
}
