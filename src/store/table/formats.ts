import type { ExportFormat } from '../types.js';

/** A record's values, for each column. */
export type Row = readonly (readonly string[])[];

export interface RowWriter {
  readonly header: string;
  line(row: Row): string;
}

/** A spreadsheet may drop a leading tab, return or quote, and then see the rest. */
const STARTS_FORMULA = /^(?:[=+\-@\t\r]|"[=+\-@])/;
const PLAIN_NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/;
const TSV_ESCAPES: Readonly<Record<string, string>> = { '\\': '\\\\', '\t': '\\t', '\n': '\\n', '\r': '\\r' };

function defused(text: string): string {
  return STARTS_FORMULA.test(text) && !PLAIN_NUMBER.test(text) ? `'${text}` : text;
}

/** RFC 4180. A lone empty field is quoted, since most readers skip a blank line. */
function csvLine(cells: readonly string[]): string {
  const line = cells
    .map((cell) => (/[",\r\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell))
    .join(',');
  return `${line === '' ? '""' : line}\r\n`;
}

function tsvLine(cells: readonly string[]): string {
  return `${cells.map((cell) => cell.replace(/[\\\t\n\r]/g, (character) => TSV_ESCAPES[character])).join('\t')}\n`;
}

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
  const lineOf = format === 'csv' ? csvLine : tsvLine;
  const line = (row: Row): string =>
    lineOf(row.map((values) => (isRaw ? values.join(separator) : defused(values.join(separator)))));
  return { header: columns.length > 0 ? line(columns.map((column) => [column])) : '', line };
}
