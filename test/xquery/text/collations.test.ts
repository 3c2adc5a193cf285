import { expect, test } from 'vitest';
import { OrderLabels } from '../../../src/xquery/atomic/collations/order-labels.js';
import { type Collation, findCollation } from '../../../src/xquery/atomic/collations.js';

const guard = { tick() {} };

function uca(parameters: string) {
  return findCollation(`http://www.w3.org/2013/collation/UCA?${parameters}`) as Collation;
}

test.each([
  'strength=primary',
  'strength=2;caseLevel=yes',
  'alternate=shifted;strength=4',
  'numeric=yes',
  'lang=de-u-co-phonebk;strength=1',
])('keys compare as their texts do under %s', (parameters) => {
  const collation = uca(parameters);
  const letters = ['', 'a', 'A', 'ä', 'a\u0308', 'e', 'ß', 'ss', '-', '0', '10', '9'];
  const texts = letters.flatMap((first) => letters.map((second) => first + second));
  const keys = texts.map((text) => collation.key(text));
  const orderOfKeys = keys.map((a) => keys.map((b) => Number(a > b) - Number(a < b)).join());
  expect(orderOfKeys).toEqual(texts.map((a) => texts.map((b) => Math.sign(collation.compare(a, b))).join()));
});

test.each([
  ['ascending', (i: number) => i, 12],
  ['descending', (i: number) => -i, 12],
  ['scattered', (i: number) => (i * 7919) % 3001, 100],
  ['converging', (i: number) => (i % 2 ? i : 10_000 - i), 800],
])('labels keep the order of %s values', (_, valueAt, longest) => {
  const labels = new OrderLabels((a, b) => Number(a) - Number(b));
  const values = Array.from({ length: 3000 }, (_, i) => valueAt(i));
  const made = values.map((value) => labels.labelOf(String(value)));
  expect(new Set(made).size).toBe(values.length);
  expect(values.sort((a, b) => a - b).map((value) => labels.labelOf(String(value)))).toEqual(made.sort());
  expect(Math.max(...made.map(({ length }) => length))).toBeLessThanOrEqual(longest);
});

test('a substring matches across expansions, contractions and marks', () => {
  expect(uca('strength=primary').find('Die Straße 1', 'STRASSE', 'anywhere', guard)).toEqual({
    start: 4,
    end: 10,
  });
  expect(uca('lang=cs').find('a chata', 'chat', 'anywhere', guard)).toEqual({ start: 2, end: 6 });
  expect(uca('strength=primary').find('cafe\u0301', 'fe', 'end', guard)).toEqual({ start: 2, end: 5 });
  expect(uca('strength=secondary').find('cafe\u0301', 'fe', 'anywhere', guard)).toBeUndefined();
});
