/** A column is cut into stripes at 65,536 rows or 2 MiB, and each stripe chooses its own encoding. */

import { beforeAll, expect, test } from 'vitest';
import type { Store } from '../../src/store/types.js';
import { MAX_STRIPE_BYTES, MAX_STRIPE_ROWS } from '../../src/tapes/values/stripes.js';
import { storeOf } from '../helpers/stores.js';

const EDGE = MAX_STRIPE_ROWS;
const LONG_BYTES = 2048;
/** The last stripe of `s` has three rows, and the one before it is exactly full. */
const LONG_ROWS = MAX_STRIPE_BYTES / LONG_BYTES + 3;
const FIRST_LONG = EDGE - 500;
const FAMILY = 7;

/** At the edge, n goes from ascending numbers to plain text, and k from a dictionary to indexed numbers. */
const RECORDS = Array.from({ length: EDGE + 3000 }, (_, row) => ({
  row,
  n: row < EDGE ? String(row) : `${row} `,
  k: row < EDGE ? `${row % 50}` : String((row * 7919) % 3001),
  s: row >= FIRST_LONG && row < FIRST_LONG + LONG_ROWS ? `é${row}`.padEnd(LONG_BYTES - 1, '.') : undefined,
}));
type Row = (typeof RECORDS)[number];
const LAST_LONG = FIRST_LONG + LONG_ROWS - 1;

let store: Store;
beforeAll(async () => {
  const xml = RECORDS.map(({ row, n, k, s }) => {
    const startsFamily = row > 0 && row % FAMILY === 0;
    return `${startsFamily ? '</g><g>' : ''}<a n="${n}" k="${k}"${s ? ` s="${s}"` : ''}/>`;
  });
  store = await storeOf(`<r><g>${xml.join('')}</g></r>`);
}, 60_000);

test.each<[string, (record: Row) => unknown]>([
  [`@n >= ${EDGE - 2} and @n <= ${EDGE + 1}`, ({ row }) => row >= EDGE - 2 && row <= EDGE + 1],
  [`@n = ${EDGE - 1} or @n = ${EDGE}`, ({ row }) => row === EDGE - 1 || row === EDGE],
  [`@n = '${EDGE - 1}' or @n = '${EDGE}'`, ({ row }) => row === EDGE - 1],
  ["starts-with(@n, '655')", ({ n }) => n.startsWith('655')],
  ['@k = 35', ({ k }) => k === '35'],
  ['not(@k < 49)', ({ k }) => Number(k) >= 49],
  ['@k = /r/g[2]/a/@k', ({ k }) => Number(k) >= FAMILY && Number(k) < FAMILY * 2],
  ['@n < @k * 2000', ({ row, k }) => row < Number(k) * 2000],
  ['position() = 3', ({ row }) => row % FAMILY === 2],
  ["contains(@s, '0.')", ({ s }) => s?.includes('0.')],
  ["contains(@s, '.é')", () => false],
  [
    `starts-with(@s, 'é${LAST_LONG - 3}') or starts-with(@s, 'é${LAST_LONG - 2}')`,
    ({ row }) => row === LAST_LONG - 3 || row === LAST_LONG - 2,
  ],
])('//a[%s]', (predicate, holds) => {
  const wanted = RECORDS.filter(holds).map(({ n }) => n);
  const matches = store.query(`//a[${predicate}]/@n`);
  expect(matches.count()).toBe(wanted.length);
  expect(matches.texts().join()).toBe(wanted.join());
  expect(Array.from(matches, (node) => node.text()).join()).toBe(wanted.join());
});

test.each(['n', 'k', 's'] as const)('the values of @%s come back across the edge', (name) => {
  const wanted = RECORDS.flatMap((record) => record[name] ?? []);
  const texts = store.query(`//@${name}`).texts();
  expect(texts.length).toBe(wanted.length);
  expect(texts.findIndex((text, index) => text !== wanted[index])).toBe(-1);
});
