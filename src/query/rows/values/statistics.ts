/** What the stripes of a cluster tell the planner about its values. */

import { POWERS_OF_TEN } from '../../../tapes/values/decimals.js';
import type { Encoding, Stripe } from '../../../tapes/values/stripes.js';
import { formatNumber } from '../../../xpath/number.js';
import type { Cluster, RowSpace } from '../clusters.js';

const MOST_SAMPLED_STRIPES = 16;
const ENCODING_WORDS: Readonly<Record<Encoding, string>> = {
  plain: 'plain text',
  dictionary: 'a dictionary',
  numbers: 'numbers',
};

/** For a long cluster, these are estimated from some of its stripes. */
export interface ColumnStatistics {
  readonly rows: number;
  readonly encodings: readonly Encoding[];
  /** The share of rows that an equality is expected to keep. */
  readonly sharePerValue: number;
  /** The most distinct values in one stripe. */
  readonly distinct: number;
  /** The shares of the rows that are OUTSIDE, that are found by value without a scan, and that are packed numbers. */
  readonly outsideShare: number;
  readonly searchableShare: number;
  readonly numberShare: number;
  /** The entries and their bytes, for each row. */
  readonly entriesPerRow: number;
  readonly bytesPerRow: number;
  /** The bounds of the packed numbers. They are infinite and the wrong way round when there are none. */
  readonly least: number;
  readonly greatest: number;
  /** Whether every value of the cluster is known to lie within those bounds. */
  readonly isBounded: boolean;
}

export function statisticsOf({ columns: { values } }: RowSpace, { rows }: Cluster): ColumnStatistics {
  const first = values.stripeHolding(rows.from, 0);
  const count = values.stripeHolding(rows.to - 1, first) - first + 1;
  const sampled = Math.min(count, MOST_SAMPLED_STRIPES);
  const stripes = Array.from({ length: sampled }, (_, i) =>
    values.stripe(first + Math.round((i * (count - 1)) / Math.max(1, sampled - 1))),
  );
  const total = (measure: (stripe: Stripe) => number): number =>
    stripes.reduce((sum, stripe) => sum + measure(stripe), 0);
  const rowsOf = (stripe: Stripe): number => stripe.to - stripe.from;
  const sampledRows = total(rowsOf);
  const numbers = stripes.filter((stripe) => stripe.span > 0);
  const distinct = Math.max(...stripes.map((stripe) => stripe.distinct));
  const isMostlyUnique = total((stripe) => stripe.distinct) * 2 > sampledRows;
  return {
    rows: rows.count,
    encodings: [...new Set(stripes.map((stripe) => stripe.encoding))],
    sharePerValue: isMostlyUnique ? 1 / rows.count : 1 / distinct,
    distinct,
    outsideShare: total((stripe) => stripe.outside) / sampledRows,
    searchableShare:
      total((stripe) => (stripe.isIndexed || stripe.isAscending ? rowsOf(stripe) : 0)) / sampledRows,
    numberShare: total((stripe) => (stripe.span > 0 ? rowsOf(stripe) : 0)) / sampledRows,
    entriesPerRow: total((stripe) => stripe.entries) / sampledRows,
    bytesPerRow: total((stripe) => stripe.textBytes) / sampledRows,
    least: Math.min(...numbers.map(({ least, scale }) => least / POWERS_OF_TEN[scale])),
    greatest: Math.max(...numbers.map(({ least, span, scale }) => (least + span - 1) / POWERS_OF_TEN[scale])),
    isBounded: sampled === count && stripes.every((stripe) => stripe.entries === 0),
  };
}

/** Describes a column in one line, such as `@lat: 469,048 values as numbers, from 49.97 to 50.05`. */
export function describeColumn({ part }: RowSpace, cluster: Cluster, statistics: ColumnStatistics): string {
  const { rows, encodings, distinct, least, greatest, isBounded, outsideShare, searchableShare } = statistics;
  const count = (value: number): string => value.toLocaleString('en-US');
  const { uri, local } = part.tags.get(part.levels.tag(cluster.number));
  const name = `${cluster.isAttribute ? '@' : ''}${local}${uri === '' ? '' : ` in ${uri}`}`;
  const forms = encodings.map((encoding) => ENCODING_WORDS[encoding]).join(' and ');
  const facts = [
    `${count(rows)} ${rows === 1 ? 'value' : 'values'} as ${forms}`,
    least <= greatest
      ? `${isBounded ? '' : 'among them some '}from ${formatNumber(least)} to ${formatNumber(greatest)}`
      : `at least ${count(distinct)} distinct`,
    ...(searchableShare > 0 ? ['found by value without a scan'] : []),
    ...(outsideShare > 0 ? [`${Math.ceil(outsideShare * 100)}% read from the document tape`] : []),
  ];
  return `${name} at level ${cluster.level}: ${facts.join(', ')}`;
}
