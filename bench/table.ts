/** Aligns rows of equal length: the first column to the left, the others to the right. */
export function formatTable(rows: readonly (readonly string[])[]): string {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const align = (cell: string, column: number): string =>
    column === 0 ? cell.padEnd(widths[column]) : cell.padStart(widths[column]);
  return rows.map((row) => row.map(align).join('  ')).join('\n');
}

/** Three significant digits, and whole numbers from 100 up. */
export function formatNumber(value: number): string {
  return value >= 99.95 ? value.toFixed(0) : value.toPrecision(3);
}

export function formatRatio(ratio: number | undefined): string {
  return ratio === undefined ? '-' : `${formatNumber(ratio)}x`;
}

export function formatMegabytes(bytes: number | undefined): string {
  return bytes === undefined ? '-' : `${formatNumber(bytes / 1e6)} MB`;
}
