/** Formats numbers, sizes, durations and tables for people to read. */

/** The explorer's page shares this file, and is checked without Node's types. */
declare const process: { platform: string };

const BYTE_UNITS = ['B', 'kB', 'MB', 'GB', 'TB'];

/** Formats a count as in `2,048,193`, whatever the locale. */
export function formatCount(count: number): string {
  return String(Math.round(count)).replace(/\B(?=(\d{3})+$)/g, ',');
}

export function counted(count: number, noun: string, plural: string = `${noun}s`): string {
  return `${formatCount(count)} ${count === 1 ? noun : plural}`;
}

/** Formats a size with three significant digits in decimal units, as in `116 MB`. */
export function formatBytes(bytes: number): string {
  let unit = 0;
  let amount = bytes;
  for (; amount >= 999.5 && unit < BYTE_UNITS.length - 1; unit++) amount /= 1000;
  return `${unit === 0 ? Math.round(amount) : amount.toPrecision(3)} ${BYTE_UNITS[unit]}`;
}

/** Formats a duration to the second, or to the minute if it is an hour or more. */
export function formatDuration(seconds: number): string {
  const whole = Math.ceil(seconds);
  const minutes = Math.floor(whole / 60);
  if (minutes === 0) return `${whole} s`;
  return minutes < 60
    ? `${minutes} min ${whole % 60} s`
    : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** Returns lines of aligned columns. Columns from `firstNumeric` onwards are right-aligned. */
export function formatTable(
  rows: readonly (readonly string[])[],
  firstNumeric = Number.POSITIVE_INFINITY,
): string[] {
  const widths: number[] = [];
  for (const row of rows) {
    for (const [column, cell] of row.entries()) widths[column] = Math.max(widths[column] ?? 0, cell.length);
  }
  const pad = (cell: string, column: number): string =>
    column < firstNumeric ? cell.padEnd(widths[column]) : cell.padStart(widths[column]);
  return rows.map((row) => row.map(pad).join('  ').trimEnd());
}

export function formatMilliseconds(milliseconds: number): string {
  return `${milliseconds < 10 ? milliseconds.toFixed(1) : formatCount(milliseconds)} ms`;
}

/** Quotes a word of a suggested command for the shell, if it needs that. */
export function shellWord(text: string): string {
  if (/^[\w./@%+:,-]+$/.test(text)) return text;
  if (process.platform === 'win32') return `"${text.replaceAll('"', '""')}"`;
  return `'${text.replaceAll("'", `'\\''`)}'`;
}

/** Quotes a path as `shellWord` does, and keeps it from being taken for a flag. */
export function shellPath(path: string): string {
  return shellWord(path.startsWith('-') ? `./${path}` : path);
}

const TSV_ESCAPES: Readonly<Record<string, string>> = { '\\': '\\\\', '\t': '\\t', '\n': '\\n', '\r': '\\r' };
export const TSV_SPECIAL: RegExp = /[\\\t\n\r]/;

/** Escapes backslashes, tabs and line ends, so that the text is one field of one line. */
export function escapeForTsv(text: string): string {
  return TSV_SPECIAL.test(text) ? text.replace(/[\\\t\n\r]/g, (special) => TSV_ESCAPES[special]) : text;
}
