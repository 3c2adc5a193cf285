import { expect, test } from 'vitest';
import type { ExportOptions, Store } from '../../src/store/types.js';
import { Random } from '../helpers/random.js';
import { recordDocument } from '../helpers/random-documents.js';
import { storeOf } from '../helpers/stores.js';
import { twoParts } from './collection.js';

const XML =
  '<r name="top"><a k="1"><b>2</b><b>3</b></a><a k="2"><c>x<i>y</i></c></a><a k="3"><b>4</b></a></r>';

function columnOf(store: Store, records: string, field: string, options: ExportOptions = {}) {
  const text = [...store.export(records, { ...options, fields: { field }, format: 'jsonl' })].join('');
  return text
    .split('\n')
    .slice(0, -1)
    .map((line) => JSON.parse(line).field);
}

test.each([
  ['.', ['23', 'xy', '4']],
  ['b | @k', [['1', '2', '3'], '2', ['3', '4']]],
  ['c', [null, 'xy', null]],
  ['count(b) div 2', ['1', '0', '0.5']],
  ['number(c)', ['NaN', 'NaN', 'NaN']],
  ['b > 3', ['false', 'false', 'true']],
  ['string(c)', ['', 'xy', '']],
  ['concat(position(), "/", last())', ['1/3', '2/3', '3/3']],
  ['b[last()]', ['3', null, '4']],
  ['/r/@name', ['top', 'top', 'top']],
  ['preceding-sibling::a[1]/@k', [null, '1', '2']],
  ['$unit', ['kg', 'kg', 'kg']],
])('the field %s', async (field, expected) => {
  expect(columnOf(await storeOf(XML), '//a', field, { variables: { unit: 'kg' } })).toEqual(expected);
});

test('position() and last() count the rows that offset and limit leave', async () => {
  const store = await storeOf(XML);
  expect(columnOf(store, '//a', 'concat(@k, position(), last())', { offset: 1, limit: 2 })).toEqual([
    '212',
    '322',
  ]);
});

test.each(['range', 'dfs', 'level'] as const)(
  'the strategy %s is forced on the records and not on the fields',
  async (strategy) => {
    const store = await storeOf(XML);
    expect(columnOf(store, '//a', '(b | c)/i', { strategy })).toEqual([null, 'y', null]);
    expect(columnOf(store, '//a', '(. | ../a[3])/b', { strategy })).toEqual([['2', '3', '4'], '4', '4']);
    expect(columnOf(store, '//a', '/r/a[c]/@k', { strategy })).toEqual(['2', '2', '2']);
  },
);

test('in a collection, each field has the values that a query from its record has', async () => {
  const random = new Random(1);
  const [first, removed, second, added] = random.several(4, 4, () => recordDocument(random, 60));
  const store = await twoParts({ first, removed, second, added });
  const fields = [
    'b',
    './/b[2]',
    '@k',
    '../@k',
    '/r/g[1]/@k',
    "id('i1')/n",
    'following::n[1]',
    'count(//a)',
    'b[. = /r/g/a/n]',
  ];
  for (const records of ['//a', '//d/b/text()', '/']) {
    for (const field of fields) {
      const expected = Array.from(store.query(records), (record) => {
        const value = record.evaluate(field);
        const values = typeof value === 'object' ? Array.from(value, (node) => node.text()) : [String(value)];
        return values.length > 1 ? values : (values[0] ?? null);
      });
      expect(columnOf(store, records, field), `${field} of ${records}`).toEqual(expected);
    }
  }
});

test.each([
  ['count(//a)', {}, 'XPATH_INVALID'],
  ['//a', { fields: { b: 'b[' } }, 'XPATH_SYNTAX'],
  ['//a', { fields: { b: 1 } }, 'INVALID_ARGUMENT'],
  ['//a', { fields: 'b' }, 'INVALID_ARGUMENT'],
  [
    '//a',
    {
      fields: [
        ['b', 'b'],
        ['b', 'c'],
      ],
    },
    'INVALID_ARGUMENT',
  ],
  ['//a', { format: 'xlsx' }, 'INVALID_ARGUMENT'],
])('%s with %o is refused before any output', async (xpath, options, code) => {
  const store = await storeOf(XML);
  expect(() => store.export(xpath, options as ExportOptions)).toThrow(expect.objectContaining({ code }));
});
