import { describe, expect, test } from 'vitest';
import type { QueryOptions, Store } from '../../src/index.js';
import { storeOf } from '../helpers/stores.js';

const composed = 'Zo\u00eb';
const decomposed = 'Zoe\u0308';

const store = await storeOf(`<log>
  <e n="1" day="2018-03-04" at="2018-03-04T08:15:00Z" to="2018-03-05" x="2.5e-3" id="9007199254740993001" t="08:15">
    <d>2001-01-01</d><d>2030-01-01</d><v>7</v><v>1E2</v><who>${decomposed} A</who><both>${composed}</both>
    <misc><rank>1</rank><link href="h"/></misc>
  </e>
  <e n="2" day="2020-06-30" at="2020-06-30 12:00:01.5" to="2020-01-01" x="0.5" id="9007199254740993002" t="13:00">
    <d>2002</d><v>8</v><by>${composed}</by><both>${decomposed}</both><misc><rank>2</rank></misc>
  </e>
  <e n="3" day="2021-01-01" at="2021-01-01" x="-4e+1" id="12" us="03/02/2021"/>
  <e n="4"/>
</log>`);

function answer(xpath: string, options?: QueryOptions, from: Store = store) {
  const value = from.evaluate(xpath, options);
  return typeof value === 'object'
    ? Array.from(value, (node) => node.evaluate('string(@n)')).join('')
    : value;
}

function hintOf(xpath: string, options?: QueryOptions) {
  return store.hint(xpath, options, { isEmpty: !answer(xpath, options) });
}

const variables = { day: '2020-01-01', id: '9007199254740993001', name: composed, small: '1e-2' };

describe.each([
  [
    'compares numbers',
    [
      ['//e[@day >= "2020-01-01"]', '23'],
      ['//e["2020-06-30" >= @at]', '12'],
      ['//e[not(@day < "2020-01-01")]', '234'],
      ['//e[@day > "2019-01" and"2021-01">@day]', '2'],
      ['//e[@at > "2020-06-30T12:00:00"]', '23'],
      ['//e[@at < "2020-06-30T12:00:00Z"]', '1'],
      ['//e[@day < $day]', '1'],
      ['//e[@day >= 2020]', '23'],
      ['//e[@day < @to]', '1'],
      ['//e[@t > "09:00"]', '2'],
      ['//e[d > "2020-01-01"]', '1'],
      ['//e[d < "2003-01-01"]', '12'],
      ['//e[d | @day > "2020-12-31"]', '13'],
      ['//e[substring(@at, 1, 10) > "2020-12-31"]', '3'],
      ['//e/@day > "2020-12-31"', true],
      ['count(//e[@dya > "2019-01-01"])', 2],
    ],
  ],
  [
    'is a subtraction',
    [
      ['//e[@day > 2020-01-01]', '23'],
      ['//e[@day = 2021-01-01]', '3'],
    ],
  ],
  [
    'has no exponents',
    [
      ['//e[@x > -1 and @x < 1]', '12'],
      ['//e[0 > @x]', '3'],
      ['//e[@x = 0.0025]', '1'],
      ['//e[v >= 100]', '1'],
      ['//e[@x * 2 < 0]', '3'],
      ['//e[-@x = 40]', '3'],
      ['//e[number(@x) < 0]', '3'],
      ['//e[@x[number() < 0]]', '3'],
      ['//e[@x < @n]', '123'],
      ['//e[@x < $small]', '13'],
      ['//e[@n > "2e0"]', '34'],
    ],
  ],
  [
    'more digits',
    [
      ['//e[@id = 9007199254740993001]', '1'],
      ['//e[9007199254740993001 != @id]', '23'],
      ['//e[@id > 9007199254740993001]', '2'],
      ['//e[@id <= $id]', '13'],
    ],
  ],
  [
    'another Unicode form',
    [
      [`//e[contains(who, "${composed}")]`, '1'],
      [`//e[starts-with(who, $name)]`, '1'],
      [`//e["${composed} A" = who]`, '1'],
      [`//e[by = "${decomposed}"]`, '2'],
      [`//e[ends-with(lower-case(by), "${decomposed.toLowerCase()}")]`, '2'],
      [`//e[matches(who, "^${composed} .$")]`, '1'],
      [`//e[both = "${composed}"]`, '12'],
      [`//e[not(contains(., "${composed} A"))]`, '234'],
    ],
  ],
  [
    'deeper',
    [
      ['//e[rank=1]', '1'],
      ['//e[child::rank > 1]', '2'],
      ['//e[not(rank)]', '34'],
      ['//e[@href]', '1'],
      ['count(/log/rank)', 2],
      ['/e[rank = 2]', '2'],
    ],
  ],
  [
    'cmd.exe',
    [
      ["'//e'", '1234'],
      ["'count(//e)'", 4],
    ],
  ],
])('a hint that says "%s"', (reason, cases) => {
  test.each(cases)('corrects %s', (xpath, expected) => {
    const [said, corrected] = hintOf(xpath as string, { variables })?.split('. Try:\n  ') ?? [];
    expect(said).toContain(reason);
    expect(answer(xpath as string, { variables })).not.toBe(expected);
    expect(answer(corrected, { variables })).toBe(expected);
  });
});

test.each(['//e[who > "M"]', 'sum(//@x)', '//e[@us > "2020-01-01"]', '//e[@id = $id]'])(
  'no query can replace %s, so its hint is only a reason',
  (xpath) => {
    expect(hintOf(xpath, { variables: { id: 2 ** 63 } })).toMatch(/^[^\n]*number[^\n]*$/);
  },
);

test.each([
  '//e[@n > 2]',
  '//e[@n > "9"]',
  '//e[@day = "2021-01-01"]',
  '//e[@id = "9007199254740993001"]',
  '//e[@id < 10000000000000000000000]',
  '//e[xs:double(@x) < 0]',
  `//e[by = "${composed}"]`,
  '//e[who = "Ren\u00e9"]',
  '//e[misc/rank = 9]',
  '//e[not(misc)]',
  '//rank[../../@n > 1]',
  "'n/a'",
])('the sound query %s has no hint', (xpath) => {
  expect(hintOf(xpath)).toBeUndefined();
});

test('a field is checked against its records', () => {
  expect(store.hint('rank', {}, { records: '//e' })).toBe(
    'rank is not at that level, but deeper. Try:\n  .//rank',
  );
  expect(store.hint('rank', {}, { records: '//misc' })).toBeUndefined();
});

test('xs:double() reads what XML Schema calls a double', () => {
  const values = ['" 1e3 "', '"+.5"', '"-INF"', '"0x10"', '""', '1 div 0', 'true()', '//none'];
  expect(values.map((value) => store.evaluate(`xs:double(${value})`)).join()).toBe(
    '1000,0.5,-Infinity,NaN,NaN,Infinity,1,NaN',
  );
});

test('a hint reads nothing if the text decides, and little more of a store 20 times as large', async () => {
  const readsFor = async (records: number) => {
    const large = await storeOf(`<r>${'<e><v>1</v></e>'.repeat(records)}</r>`);
    return ['//e[v = "1"]', '//e[v > 0]'].map((xpath) => {
      const before = large.stats.logicalReads;
      expect(large.hint(xpath, {}, { isEmpty: false })).toBeUndefined();
      return large.stats.logicalReads - before;
    });
  };
  const [small, large] = [await readsFor(2_000), await readsFor(40_000)];
  expect(large[0]).toBe(0);
  expect(large[1]).toBeLessThan(small[1] * 2);
});

test('an exponent is found anywhere in a column of numbers, but not on another path', async () => {
  const records = Array.from({ length: 3000 }, (_, i) => `<e v="${i === 2900 ? '3.2e-05' : i / 8}"/>`);
  const mixed = await storeOf(`<r>${records.join('')}<f v="7"/></r>`);
  expect(mixed.hint('//e[@v < 1]', {}, { isEmpty: false })).toContain('3.2e-05 is not a number');
  expect(mixed.hint('//f[@v < 9]', {}, { isEmpty: false })).toBeUndefined();
});

test('a name that is in several namespaces is taken to be in the default one', async () => {
  const feed = await storeOf(
    '<feed xmlns="urn:m" xmlns:a="urn:a" xmlns:z="urn:z"><a:title/><title/><z:title/></feed>',
  );
  expect(feed.hint('//title', {}, { isEmpty: true })).toContain('//_:title');
});
