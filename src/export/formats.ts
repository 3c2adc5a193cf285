import { escapeForTsv } from '../support/format.js';
import { type Cell, type Column, doubleAsJson, jsonAsText, type Row, type Shape } from './rows.js';

/** The text formats in which a table can be exported. `jsonl` is JSON Lines. */
export type TextFormat = 'csv' | 'tsv' | 'jsonl';

/** The formats of an export that gives text. Parquet gives bytes, and so has its own options. */
export type ExportFormat = TextFormat;

export const TEXT_FORMATS: readonly TextFormat[] = ['csv', 'tsv', 'jsonl'];

export interface RowWriter {
  readonly header: string;
  line(row: Row): string;
}

/** A writer of CSV or TSV, which can also write one cell at a time. */
export interface DelimitedWriter extends RowWriter, Omit<Dialect, 'escaped'> {
  cell(cell: Cell, column: number): string;
}

interface Dialect {
  readonly delimiter: string;
  readonly lineEnd: string;
  /** This stands for an empty text, which must differ from a null, and for a line that would otherwise be blank. */
  readonly emptyText: string;
  escaped(cell: string): string;
}

/**
 * Matches the start of a formula. A spreadsheet may drop a leading tab, return or quote, and run the rest.
 */
const STARTS_FORMULA = /^(?:[=+\-@\t\r]|"[=+\-@])/;
const PLAIN_NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/;

/** Matches the start of a formula behind one or more apostrophes. DuckDB reads this pattern too. */
export const ESCAPED_FORMULA: RegExp = /^'+(?:[=+\-@\t\r]|"[=+\-@])/;

/** Whether a spreadsheet would run the text as a formula, unless an apostrophe is put before it. */
export function needsGuard(text: string): boolean {
  return STARTS_FORMULA.test(text) && !PLAIN_NUMBER.test(text);
}

const CSV_SPECIAL = /[",\r\n]/;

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
  escaped: escapeForTsv,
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
  if (shape.kind === 'literal' || shape.kind === 'json') return (cell) => String(cell);
  if (shape.kind === 'double') return (cell) => (cell === null ? 'null' : doubleAsJson(cell as string));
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

/**
 * Returns a function that writes cells of one shape, other than `null`, as the text of a field of CSV or TSV.
 * Several values are joined by `separator`, and any other list or a struct is written as JSON.
 */
function textWriter(shape: Shape, separator: string): (cell: Cell) => string {
  if (shape.kind === 'values') {
    return (cell) => {
      const values = cell as readonly string[];
      return values.length === 1 ? values[0] : values.join(separator);
    };
  }
  if (shape.kind === 'list' && shape.isJoined) {
    const item = textWriter(shape.item, separator);
    return (cell) => (cell as Row).map((each) => (each === null ? '' : item(each))).join(separator);
  }
  if (shape.kind === 'list' || shape.kind === 'struct') return jsonWriter(shape);
  return shape.kind === 'json' ? (cell) => jsonAsText(cell as string) : String;
}

export function rowWriter(
  format: TextFormat,
  columns: readonly Column[],
  separator: string,
  isRaw: boolean,
  onCell?: (text: string, column: number) => void,
): RowWriter | DelimitedWriter {
  if (format === 'jsonl') {
    const object = jsonWriter({ kind: 'struct', members: columns });
    return { header: '', line: (row) => `${object(row)}\n` };
  }
  const { delimiter, lineEnd, emptyText, escaped } = format === 'csv' ? CSV : TSV;
  const writers = columns.map(({ shape }) => textWriter(shape, separator));
  const written = (cell: string, column: number): string => {
    const guarded = !isRaw && needsGuard(cell) ? `'${cell}` : cell;
    onCell?.(guarded, column);
    return escaped(guarded);
  };
  const cell = (value: Cell, column: number): string => {
    if (value === null) return '';
    return value === '' ? emptyText : written(writers[column](value), column);
  };
  const line = (row: Row): string => {
    let text = '';
    for (let column = 0; column < row.length; column++) {
      if (column > 0) text += delimiter;
      text += cell(row[column], column);
    }
    return (text === '' ? emptyText : text) + lineEnd;
  };
  const names = columns.map(({ name }, column) => written(name, column)).join(delimiter);
  const header = columns.length > 0 ? (names || emptyText) + lineEnd : '';
  return { header, line, cell, delimiter, lineEnd, emptyText };
}
