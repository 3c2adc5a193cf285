import type { Cell, Column, Row, Shape } from './rows.js';

/** The text formats in which a table can be exported. `jsonl` is JSON Lines. */
export type TextFormat = 'csv' | 'tsv' | 'jsonl';

/** The formats in which a table can be exported. */
export type ExportFormat = TextFormat;

export const TEXT_FORMATS: readonly TextFormat[] = ['csv', 'tsv', 'jsonl'];

export interface RowWriter {
  readonly header: string;
  line(row: Row): string;
}

interface Dialect {
  readonly delimiter: string;
  readonly lineEnd: string;
  /** How to write a text that is empty, and so tell it from a null, and a line of one empty field. */
  readonly emptyText: string;
  escaped(cell: string): string;
}

/**
 * Matches the start of a formula. A spreadsheet may drop a leading tab, return or quote, and run the rest.
 */
const STARTS_FORMULA = /^(?:[=+\-@\t\r]|"[=+\-@])/;
const PLAIN_NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/;
const TSV_ESCAPES: Readonly<Record<string, string>> = { '\\': '\\\\', '\t': '\\t', '\n': '\\n', '\r': '\\r' };

/** Matches the start of a formula behind one or more apostrophes. DuckDB reads this pattern too. */
export const ESCAPED_FORMULA: RegExp = /^'+(?:[=+\-@\t\r]|"[=+\-@])/;

/** Whether a spreadsheet would run the text as a formula, unless an apostrophe is put before it. */
export function needsGuard(text: string): boolean {
  return STARTS_FORMULA.test(text) && !PLAIN_NUMBER.test(text);
}

const CSV_SPECIAL = /[",\r\n]/;
export const TSV_SPECIAL: RegExp = /[\\\t\n\r]/;

/** CSV follows RFC 4180. A lone empty field is quoted, because most readers skip a blank line. */
const CSV: Dialect = {
  delimiter: ',',
  lineEnd: '\r\n',
  emptyText: '""',
  escaped: (cell) => (CSV_SPECIAL.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell),
};

const TSV: Dialect = {
  delimiter: '\t',
  lineEnd: '\n',
  emptyText: '',
  escaped: (cell) =>
    TSV_SPECIAL.test(cell) ? cell.replace(/[\\\t\n\r]/g, (special) => TSV_ESCAPES[special]) : cell,
};

/** Returns a function that writes cells of one shape as JSON. */
function jsonWriter(shape: Shape): (cell: Cell) => string {
  if (shape.kind === 'values') {
    return (cell) => {
      const values = cell as readonly string[];
      return JSON.stringify(values.length > 1 ? values : (values[0] ?? null));
    };
  }
  if (shape.kind === 'list') {
    const item = jsonWriter(shape.item);
    return (cell) => (cell === null ? 'null' : `[${(cell as Row).map(item).join(',')}]`);
  }
  if (shape.kind !== 'struct') return (cell) => JSON.stringify(cell);
  const keys = shape.members.map(({ name }, index) => `${index > 0 ? ',' : ''}${JSON.stringify(name)}:`);
  const members = shape.members.map((member) => jsonWriter(member.shape));
  return (cell) => {
    if (cell === null) return 'null';
    let text = '{';
    for (let index = 0; index < keys.length; index++)
      text += keys[index] + members[index]((cell as Row)[index]);
    return `${text}}`;
  };
}

/** In CSV and TSV, a field's values are joined by `separator`, and a list or a struct is written as JSON. */
export function rowWriter(
  format: TextFormat,
  columns: readonly Column[],
  separator: string,
  isRaw: boolean,
  onCell?: (text: string, column: number) => void,
): RowWriter {
  if (format === 'jsonl') {
    const object = jsonWriter({ kind: 'struct', members: columns });
    return { header: '', line: (row) => `${object(row)}\n` };
  }
  const { delimiter, lineEnd, emptyText, escaped } = format === 'csv' ? CSV : TSV;
  const asJson = columns.map(({ shape }) => (shape.kind === 'values' ? undefined : jsonWriter(shape)));
  const line = (row: Row): string => {
    let text = '';
    for (let column = 0; column < row.length; column++) {
      let cell = row[column];
      if (column > 0) text += delimiter;
      if (cell === null) continue;
      if (cell === '') text += emptyText;
      if (typeof cell !== 'string') {
        const values = cell as readonly string[];
        const json = asJson[column];
        if (json) cell = json(cell);
        else if (values.length === 0) continue;
        else cell = values.length === 1 ? values[0] : values.join(separator);
      }
      if (!isRaw && needsGuard(cell)) cell = `'${cell}`;
      onCell?.(cell, column);
      text += escaped(cell);
    }
    return (text === '' ? emptyText : text) + lineEnd;
  };
  return { header: columns.length > 0 ? line(columns.map(({ name }) => name)) : '', line };
}
