/** The first row is the header, and all rows have its length. */
export type Rows = readonly (readonly string[])[];

/** The first column is aligned to the left, and the others to the right. */
export function formatTable(rows: Rows): string {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const align = (cell: string, column: number): string =>
    column === 0 ? cell.padEnd(widths[column]) : cell.padStart(widths[column]);
  return rows.map((row) => row.map(align).join('  ')).join('\n');
}

export function formatMarkdownTable([header, ...body]: Rows): string {
  const rule = header.map((_, column) => (column === 0 ? '---' : '--:'));
  const line = (row: readonly string[]): string =>
    `| ${row.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
  return [header, rule, ...body].map(line).join('\n');
}
