/** Record documents whose columns force each encoding of the values tape, and the edges of each. */

import type { Random } from './random.js';

/** Gives a row's value as it is written in XML. */
type Column = (row: number) => string;

/** These look like numbers, but few formats of packed numbers restore them. */
const ODD_NUMERALS = [
  ...['007', '1.50', '1.5', '1e3', '-0', '0', '-0.0', '0.0', ' 5 ', '5', '', '+5', '.5', '5.', '-007', '00'],
  ...['2147483647', '2147483648', '-2147483649', '4294967296', '70368744177663', '70368744177664'],
  ...['-70368744177663', '-70368744177664', '1234567890123456789', '0.0000000000001', '0.00000000000001'],
  ...['00000000000000000007', '000000000000000000007', '&#53;', 'n/a'],
];
/** No word has an `e`, which libxml2 would take for an exponent after a digit. */
const WORDS = ['', 'a', 'ab', 'abc', 'b', 'ba', 'a b', ' a', 'é', 'éa', '日本', '𝄞', 'a𝄞', '\uFFFD', '7'];
const ESCAPED = [
  '&amp;',
  '&lt;a',
  'a&#13;',
  '&#x1D11E;',
  '&#233;',
  'a\r\nb',
  '\t',
  '&#9;',
  '&quot;',
  '&#97;',
];
/** These are for elements only. All but the CDATA sections put the element's value outside the values tape. */
const CONTENTS = [
  (value: string) => `${value}<!--c-->`,
  (value: string) => `<!--c-->${value}`,
  (value: string) => `${value}<?p?>1`,
  (value: string) => `<i>${value}</i>`,
  (value: string) => `1<i>${value}</i>2`,
  (value: string) => `<![CDATA[]]>${value}`,
  (value: string) => `${value}<![CDATA[0]]>`,
];

const word = (random: Random) => random.several(1, 4, () => random.pick(WORDS)).join('');

function ascending(random: Random, start: number, mostStep: number): Column {
  let value = start;
  return () => {
    value += random.between(0, mostStep);
    return String(value);
  };
}

const COLUMNS: ((random: Random) => Column)[] = [
  // Dictionaries.
  (random) => () => random.pick(WORDS),
  (random) => () => random.pick(ODD_NUMERALS),
  (random) => () => String(random.between(-2, 3)),
  (random) => () => random.pick(WORDS) + random.pick(ESCAPED),
  (random) => () => `k${random.between(0, 90)}`,
  () => (row) => `k${String(row >> 4).padStart(3, '0')}`,
  (random) => {
    const only = random.pick(['', '7', 'a']);
    return () => only;
  },
  // Packed integers, in narrow groups, wide groups and groups with outliers.
  (random) => () => String(random.between(-300, 300)),
  (random) => () => String(random.between(0, 999)).padStart(3, '0'),
  (random) => () => String(2 ** 31 + random.between(-200, 200)),
  (random) => () => String(random.pick([1, -1]) * (2 ** 46 - random.between(-5, 200))),
  (random) => {
    const bits = random.pick([24, 25, 26, 31, 32, 33, 40, 46]);
    return () => String(Math.floor(random.fraction() * 2 ** bits));
  },
  (random) => () => String(random.between(0, 400) + (random.chance(0.02) ? 2 ** random.between(20, 45) : 0)),
  // Packed decimals, with a fixed scale and with mixed scales.
  (random) => () => (random.between(-900, 900) / 100).toFixed(2),
  (random) => () => String(random.between(-90_000, 90_000) / 10 ** random.between(0, 4)),
  (random) => () => (random.between(0, 500) / 10).toFixed(random.chance(0.93) ? 1 : 3),
  (random) => () => (50 + random.fraction()).toFixed(7),
  // Ascending numbers, which make sloped groups.
  () => (row) => String(row),
  () => (row) => ((row - 100) / 4).toFixed(2),
  (random) => ascending(random, random.pick([-500, 0, 2 ** 31 - 500, 2 ** 40]), random.pick([1, 9, 2 ** 20])),
  (random) => (row) => String(row * 10 + random.between(0, 25)),
  () => (row) => (row < 280 ? String(row * 3) : 'n/a'),
  // Plain text. The values of one column differ only where the value index does not hash them.
  (random) => (row) => `${word(random)}${row}`,
  (random) => () => word(random) + random.pick(ESCAPED) + word(random),
  (random) => () => `${'k'.repeat(70)}${random.between(1000, 3000)}${'k'.repeat(70)}`,
  (random) => () => `${random.between(100, 999)}4567890123456789`,
];

/** A value of 4,096 bytes is the longest that a stripe holds. */
function nearTheLimit(random: Random) {
  const end = random.pick(['a', '7', 'é', '𝄞']);
  return random.pick([' ', 'a']).repeat(random.between(4095, 4097) - Buffer.byteLength(end)) + end;
}

/** One of the columns, often with a share of values that do not suit its encoding. */
function randomColumn(random: Random, isElement: boolean): Column {
  const usual = random.pick(COLUMNS)(random);
  const oddShare = random.pick([0, 0, 0, 0.01, 0.1, 0.14]);
  const longShare = random.pick([0, 0, 0, 0.01]);
  const mixedShare = isElement ? random.pick([0, 0, 0, 0, 0.02, 0.1, 1]) : 0;
  return (row) => {
    if (random.chance(longShare)) return nearTheLimit(random);
    const value = random.chance(oddShare) ? random.pick(ODD_NUMERALS) : usual(row);
    return random.chance(mixedShare) ? random.pick(CONTENTS)(value) : value;
  };
}

/**
 * Makes documents that share their columns. The records are `a` and `b`, in the groups `g` and `h`. A record has
 * the attributes u and v, and the children x, y, t (with k and v) and d (with x, y and rarely a record). Each
 * document starts with `keys/key`, whose values are some of those in its records.
 */
export function columnDocuments(random: Random, recordCounts: readonly number[]) {
  const written: string[] = [];
  const columns = new Map<string, { column: Column; rows: number }>();
  const value = (name: string) => {
    const state = columns.get(name) ?? { column: randomColumn(random, !name.includes('@')), rows: 0 };
    columns.set(name, state);
    written.push(state.column(state.rows++));
    return written[written.length - 1];
  };
  const isRegular = random.chance(0.3);
  const otherShare = random.pick([0, 0.05, 0.5]);
  const space = random.pick(['', '', '\n']);
  const some = (most: number, make: () => string) =>
    isRegular ? make() : random.several(random.chance(0.8) ? 1 : 0, most, make).join(space);
  const field = (name: string, column: string) => `<${name}>${value(column)}</${name}>`;
  const record = (at: string): string => {
    const name = random.chance(otherShare) ? 'b' : 'a';
    const attributes = ` u="${value(`${at}@u`)}"${some(1, () => ` v="${value(`${at}@v`)}"`)}`;
    const children = [
      some(1, () => field('x', `${at}x`)),
      some(random.chance(0.01) ? 14 : 2, () => field('y', `${at}y`)),
      some(random.chance(0.01) ? 14 : 2, () => `<t k="${value(`${at}t/@k`)}" v="${value(`${at}t/@v`)}"/>`),
    ];
    if (random.chance(0.3)) {
      const inner = random.chance(0.1) ? record('inner/') : '';
      children.push(`<d>${some(2, () => field('x', `${at}d/x`))}${field('y', `${at}d/y`)}${inner}</d>`);
    }
    if (!isRegular && random.chance(0.1)) children.reverse();
    return `<${name}${attributes}>${children.join(space)}</${name}>`;
  };
  return recordCounts.map((count) => {
    const first = written.length;
    const largestGroup = random.pick([4, 40, 40, 300]);
    let groups = '';
    for (let left = count; left > 0; ) {
      const size = Math.min(left, random.between(1, largestGroup));
      const name = size < 20 && random.chance(0.4) ? 'h' : 'g';
      groups += `<${name} u="${value('g/@u')}">${random.several(size, size, () => record('')).join(space)}</${name}>`;
      left -= size;
    }
    const key = () => `<key>${written[random.between(first, written.length - 1)]}</key>`;
    return `<r><keys>${random.several(30, 30, key).join('')}</keys><all>${groups}</all></r>`;
  });
}
