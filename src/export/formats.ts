/** The text formats in which a table can be exported. `jsonl` is JSON Lines. */
export type ExportFormat = 'csv' | 'tsv' | 'jsonl';

/** One record: a list of values for each column. */
export type Row = readonly (readonly string[])[];

export interface RowWriter {
  readonly header: string;
  line(row: Row): string;
}

interface Dialect {
  readonly delimiter: string;
  readonly lineEnd: string;
  readonly emptyLine: string;
  escaped(cell: string): string;
}

/**
 * Matches the start of a formula. A spreadsheet may drop a leading tab, return or quote, and run the rest.
 */
const STARTS_FORMULA = /^(?:[=+\-@\t\r]|"[=+\-@])/;
const PLAIN_NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/;
const TSV_ESCAPES: Readonly<Record<string, string>> = { '\\': '\\\\', '\t': '\\t', '\n': '\\n', '\r': '\\r' };

/** Puts an apostrophe before text that a spreadsheet would run as a formula. */
function escapeFormula(text: string): string {
  return STARTS_FORMULA.test(text) && !PLAIN_NUMBER.test(text) ? `'${text}` : text;
}

const CSV_SPECIAL = /[",\r\n]/;
const TSV_SPECIAL = /[\\\t\n\r]/;

/** CSV follows RFC 4180. A lone empty field is quoted, because most readers skip a blank line. */
const CSV: Dialect = {
  delimiter: ',',
  lineEnd: '\r\n',
  emptyLine: '""',
  escaped: (cell) => (CSV_SPECIAL.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell),
};

const TSV: Dialect = {
  delimiter: '\t',
  lineEnd: '\n',
  emptyLine: '',
  escaped: (cell) =>
    TSV_SPECIAL.test(cell) ? cell.replace(/[\\\t\n\r]/g, (special) => TSV_ESCAPES[special]) : cell,
};

export function rowWriter(
  format: ExportFormat,
  columns: readonly string[],
  separator: string,
  isRaw: boolean,
): RowWriter {
  if (format === 'jsonl') {
    const keys = columns.map((column) => `${JSON.stringify(column)}:`);
    const member = (values: readonly string[], index: number): string =>
      keys[index] + JSON.stringify(values.length > 1 ? values : (values[0] ?? null));
    return { header: '', line: (row) => `{${row.map(member).join(',')}}\n` };
  }
  const { delimiter, lineEnd, emptyLine, escaped } = format === 'csv' ? CSV : TSV;
  const line = (row: Row): string => {
    let text = '';
    for (let column = 0; column < row.length; column++) {
      const values = row[column];
      if (column > 0) text += delimiter;
      if (values.length === 0) continue;
      const cell = values.length === 1 ? values[0] : values.join(separator);
      text += escaped(isRaw ? cell : escapeFormula(cell));
    }
    return (text === '' ? emptyLine : text) + lineEnd;
  };
  return { header: columns.length > 0 ? line(columns.map((column) => [column])) : '', line };
}
