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

export function formatSeconds(ms: number): string {
  return `${formatNumber(ms / 1000)} s`;
}

export function formatPercent(share: number): string {
  return Number.isFinite(share) ? `${(share * 100).toFixed(1)}%` : '-';
}
