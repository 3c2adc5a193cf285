/** Writes the SQL with which DuckDB creates and loads linked tables. */

import { ESCAPED_FORMULA } from '../formats.js';
import type { ValueType } from '../parquet/value-types.js';
import { KEY, PARENT_KEY } from './linked-rows.js';
import type { TextSurvey } from './text-survey.js';

export const SCRIPT_NAME = 'load.sql';

/** The first line marks the folder as an export, which a later one may replace. */
const FIRST_LINE = '-- Written by xmltape export.';
const HEADING = `${FIRST_LINE}\n-- Run this in its own folder, with a new database: duckdb ../tables.duckdb -f ${SCRIPT_NAME}\n`;

/** By default, DuckDB refuses a line of CSV or of JSON that is longer than about this. */
const USUAL_LINE_BYTES = 1_000_000;

export interface LoadedTable {
  readonly name: string;
  readonly file: string;
  /** The name of the table above, to whose keys this one's rows refer. */
  readonly parent: string | undefined;
  /** The types and escapes of a text file. A Parquet file describes itself, and has no survey. */
  readonly survey: TextSurvey | undefined;
}

const quoted = (name: string): string => `"${name.replaceAll('"', '""')}"`;
const literal = (text: string): string => `'${text.replaceAll("'", "''")}'`;

function sqlType(type: ValueType): string {
  if (type.kind === 'decimal') return `DECIMAL(${type.precision}, ${type.scale})`;
  if (type.kind === 'timestamp') return type.isUtc ? 'TIMESTAMPTZ' : 'TIMESTAMP';
  return { text: 'VARCHAR', boolean: 'BOOLEAN', integer: 'BIGINT', double: 'DOUBLE', date: 'DATE' }[
    type.kind
  ];
}

/** The dialect is spelled out, because DuckDB would otherwise guess it from the first rows. */
function copyStatement(table: string, file: string, { format, longestLine }: TextSurvey): string {
  const isLong = longestLine > USUAL_LINE_BYTES;
  if (format === 'jsonl') {
    const limit = isLong ? `, MAXIMUM_OBJECT_SIZE ${longestLine}` : '';
    return `COPY ${table} FROM ${literal(file)} (FORMAT json${limit});`;
  }
  const dialect =
    format === 'csv'
      ? `QUOTE '"', ESCAPE '"', ALLOW_QUOTED_NULLS false`
      : "DELIMITER '\\t', QUOTE '', ESCAPE ''";
  const limit = isLong ? `, MAX_LINE_SIZE ${longestLine}` : '';
  return `COPY ${table} FROM ${literal(file)} (HEADER, AUTO_DETECT false, ${dialect}${limit});`;
}

/** Undoes TSV's escapes. The character U+0001, which XML never holds, stands in for a backslash meanwhile. */
function unescaped(column: string): string {
  const replacements = [
    "'\\\\', chr(1)",
    "'\\t', chr(9)",
    "'\\n', chr(10)",
    "'\\r', chr(13)",
    "chr(1), '\\'",
  ];
  return replacements.reduce((text, pair) => `replace(${text}, ${pair})`, column);
}

function statementsFor({ name, file, survey }: LoadedTable): string[] {
  const table = quoted(name);
  if (!survey) return [`CREATE TABLE ${table} AS SELECT * FROM read_parquet(${literal(file)});`];
  const columns = survey.columns.map((column) => `  ${quoted(column.name)} ${sqlType(column.type())}`);
  const statements = [
    `CREATE TABLE ${table} (\n${columns.join(',\n')}\n);`,
    copyStatement(table, file, survey),
  ];
  for (const { name: columnName, hasEscapes, hasGuards } of survey.columns) {
    const column = quoted(columnName);
    if (hasEscapes) statements.push(`UPDATE ${table} SET ${column} = ${unescaped(column)};`);
    if (!hasGuards) continue;
    statements.push(
      `UPDATE ${table} SET ${column} = substr(${column}, 2) -- This undoes the guard against formulas.\n` +
        `  WHERE regexp_matches(${column}, ${literal(ESCAPED_FORMULA.source)});`,
    );
  }
  return statements;
}

export function loadScript(tables: readonly LoadedTable[]): string {
  const sections = tables.map((table) => {
    const { name, parent } = table;
    const link = parent ? [`-- ${name}.${PARENT_KEY} refers to ${parent}.${KEY}.`] : [];
    return `${[...link, ...statementsFor(table)].join('\n')}\n`;
  });
  return [HEADING, ...sections].join('\n');
}

/** Lists a script and the files that it loads, or nothing if the script is not one of ours. */
export function filesLoadedBy(script: string): Set<string> {
  if (!script.startsWith(FIRST_LINE)) return new Set();
  const files = script.matchAll(/(?:FROM |read_parquet\()'([^']+)'/g);
  return new Set([SCRIPT_NAME, ...Array.from(files, ([, file]) => file.normalize())]);
}
