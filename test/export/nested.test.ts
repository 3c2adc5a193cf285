import { expect, test } from 'vitest';
import type { ExportOptions } from '../../src/index.js';
import { duckdb, savedParquet } from '../helpers/duckdb.js';
import { copyOfFormat1, openTestStore, storeOf } from '../helpers/stores.js';
import { twoParts } from './collection.js';

const linesOf = (store, xpath: string, options: ExportOptions = {}) =>
  [...store.export(xpath, { nested: true, ...options })].join('').split('\n').slice(0, -1);

test.each([
  [
    'a list wherever one record repeats',
    '<a><g>1</g><g>2</g></a><a><g>3</g></a><a/>',
    ['{"g":["1","2"]}', '{"g":["3"]}', '{"g":[]}'],
  ],
  [
    'null for what is missing, and "" for what is empty',
    '<a k=""><b/></a><a/>',
    ['{"k":"","b":""}', '{"k":null,"b":null}'],
  ],
  [
    'text beside attributes',
    '<a><p c="EUR">9.50</p></a><a><p>007</p></a>',
    ['{"p":{"c":"EUR","text":"9.50"}}', '{"p":{"c":null,"text":"007"}}'],
  ],
  ['mixed content whole', '<a><t>x <i>y</i> <b>z</b></t></a>', ['{"t":"x y z"}']],
  [
    'the attributes in mixed content',
    '<a><t>x <i>y</i> <l to="u">z</l></t></a>',
    ['{"t":{"l":{"to":"u","text":"z"},"text":"x y z"}}'],
  ],
  [
    'a child that is text or an object',
    '<a><t>x</t></a><a><t><i>y</i></t></a>',
    ['{"t":{"i":null,"text":"x"}}', '{"t":{"i":"y","text":null}}'],
  ],
  [
    'names that clash',
    '<a id="1">x<id>2</id><text>3</text></a>',
    ['{"id":"1","id_2":"2","text":"3","text_2":"x23"}'],
  ],
  [
    'names that JavaScript knows',
    '<a><__proto__><constructor>1</constructor></__proto__></a>',
    ['{"__proto__":{"constructor":"1"}}'],
  ],
  ['recursion', '<a><a><a k="1"/></a></a>', ['{"a":{"a":{"k":"1"}}}']],
  [
    'the tag of records that have several',
    '<a k="1"/><b k="2"/>',
    ['{"k":"1","element":"a"}', '{"k":"2","element":"b"}'],
  ],
  ['records with nothing in them', '<a/>', ['{"text":""}']],
])('a nested record has %s', async (_, records, expected) => {
  expect(linesOf(await storeOf(`<r>${records}</r>`), '/r/*')).toEqual(expected);
});

test('records that are not elements have only their text', async () => {
  const store = await storeOf('<r k="1">x<!--y--><a j="2"/></r>');
  expect(linesOf(store, '/r/@k | /r/node() | /r/namespace::*').map((line) => JSON.parse(line))).toEqual([
    ...['http://www.w3.org/XML/1998/namespace', '1', 'x', 'y'].map((text) => ({ j: null, text })),
    { j: '2', text: '' },
  ]);
  expect(linesOf(store, '//none')).toEqual([]);
});

test('a filter, a limit and a shard keep the shape of the whole file', async () => {
  const store = await storeOf('<r><a><g>1</g></a><a k="x"><g>2</g><g>3</g></a></r>');
  for (const [xpath, options] of [
    ['//a[not(@k)]', {}],
    ['//a', { limit: 1 }],
    ['//a', { shard: '1/2' }],
  ] as const)
    expect(linesOf(store, xpath, options)).toEqual(['{"k":null,"g":["1"]}']);
  expect(linesOf(store, '//a', { shard: '2/2' })).toEqual(['{"k":"x","g":["2","3"]}']);
});

test('a repeat in another part counts, and one in a removed document does not', async () => {
  const store = await twoParts({
    first: '<a><b>1</b><c>2</c></a>',
    removed: '<a><b>x</b><b>y</b><c>z</c></a>',
    second: '<a/>',
    added: '<a><c>3</c><c>4</c></a>',
  });
  expect(linesOf(store, '/a')).toEqual([
    '{"b":"1","c":["2"]}',
    '{"b":null,"c":[]}',
    '{"b":null,"c":["3","4"]}',
  ]);
});

test('names that differ only in their namespace repeat once namespaces are ignored', async () => {
  const store = await storeOf('<a xmlns:p="urn:p" k="1" p:k="2"><b>3</b><p:b>4</p:b></a>');
  expect(linesOf(store, '/a')).toEqual(['{"k":"1","p:k":"2","b":"3","p:b":"4"}']);
  expect(linesOf(store, '/a', { ignoreNamespaces: true })).toEqual(['{"k":["1","2"],"b":["3","4"]}']);
});

test('what is too deep is kept as XML where it stands', async () => {
  const store = await storeOf(`<a>${'<d>'.repeat(11)}<d k="1"><e>x</e></d>${'</d>'.repeat(11)}</a>`);
  expect(linesOf(store, '/a')).toEqual([
    `${'{"d":'.repeat(12)}{"xml":"k=\\"1\\" <e>x</e>"}${'}'.repeat(12)}`,
  ]);
  expect(store.export('/a', { nested: true }).notes).toEqual([expect.stringContaining('12 levels')]);
});

test('Parquet has lists and structs, and CSV has them as JSON', async () => {
  const store = await storeOf('<r><a><g n="1">x</g><g>y</g></a><a/></r>');
  const file = savedParquet(store.export('//a', { nested: true, format: 'parquet' }));
  expect(await duckdb(`SELECT g[1].n + 1, g[2].text, len(g) FROM ${file}`)).toEqual([
    ['2', 'y', '2'],
    [null, null, '0'],
  ]);
  expect(linesOf(store, '//a', { format: 'tsv' })).toEqual([
    'g',
    '[{"n":"1","text":"x"},{"n":null,"text":"y"}]',
    '[]',
  ]);
});

test('a store of format 1 gives the records that a new store of the same XML gives', async () => {
  const old = openTestStore(copyOfFormat1('plain'));
  const current = await storeOf(old.node(0).xml());
  for (const xpath of ['/*', '/*/*', '//*']) {
    expect(linesOf(old, xpath)).toEqual(linesOf(current, xpath));
    expect([...old.export(xpath)].join('')).toBe([...current.export(xpath)].join(''));
  }
});

test('fields cannot be given as well', async () => {
  const store = await storeOf('<a/>');
  expect(() => store.export('/a', { nested: true, fields: { k: '@k' } })).toThrow('left out with nested');
});
