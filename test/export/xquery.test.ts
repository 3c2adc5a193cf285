import { beforeAll, expect, test } from 'vitest';
import type { ExportOptions, Store } from '../../src/index.js';
import { Workspace } from '../cli/workspace.js';
import { duckdb, savedParquet } from '../helpers/duckdb.js';
import { storeOf } from '../helpers/stores.js';

let store: Store;
beforeAll(async () => {
  store = await storeOf('<r><b n="1"><a>x</a><a>y<i>!</i></a></b><b n="2"><a>z</a></b><b n="3"/></r>');
});

const text = (query: string, options: ExportOptions = {}) =>
  [...store.export(query, { xquery: true, ...options })].join('');
const jsonLines = (query: string) => text(query, { format: 'jsonl' }).split('\n').slice(0, -1);

test('the columns are the keys in order of first appearance, however late', () => {
  expect(text('map { "z": 1, "a": 2 }, map { "a": 3, 7: "=1+1" }, map {}')).toBe(
    "z,a,7\r\n1,2,\r\n,3,'=1+1\r\n,,\r\n",
  );
  const late = text('(1 to 200000) ! map:merge((map { "n": . }, .[. = 200000] ! map { "late": true() }))');
  expect([late.slice(0, 12), late.slice(-13)]).toEqual(['n,late\r\n1,\r\n', '200000,true\r\n']);
});

test('a column with several items in any row is a list in all', () => {
  const query = '//b ! map { "n": @n, "a": a }';
  expect(jsonLines(query)).toEqual(['{"n":"1","a":["x","y!"]}', '{"n":"2","a":["z"]}', '{"n":"3","a":[]}']);
  expect(text(query, { separator: '|' })).toBe('n,a\r\n1,x|y!\r\n2,z\r\n3,\r\n');
});

test.each([
  ['9007199254740993, 1.50', ['9007199254740993', '1.5'], ['9007199254740993', '1.5']],
  ['1e21, xs:float(0.1), 0 div 0e0', ['1e+21', '0.1', '"NaN"'], ['1e+21', '0.1', 'NaN']],
  ['1, "1", true(), [1]', ['1', '"1"', 'true', '[1]'], ['1', '1', 'true', '[1]']],
  ['[1, ()], []', ['[1,null]', '[]'], ['1; ', '']],
  [
    'map { "a": 1 }, map { "b": [] }',
    ['{"a":1,"b":null}', '{"a":null,"b":[]}'],
    ['{"a":1,"b":null}', '{"a":null,"b":[]}'],
  ],
  ['map {}', ['{}'], ['{}']],
  ['xs:date("2020-01-02"), <e>t</e>', ['"2020-01-02"', '"t"'], ['2020-01-02', 't']],
])('the values %s keep their types', (items, json, plain) => {
  const query = `(${items}) ! map { "v": . }`;
  expect(jsonLines(query)).toEqual(json.map((each) => `{"v":${each}}`));
  expect(text(query, { format: 'tsv' })).toBe(`v\n${plain.join('\n')}\n`);
});

test('inner maps with very many keys stay as they are', () => {
  expect(jsonLines('(1 to 300) ! map { "m": map { "k" || .: . } }')[299]).toBe('{"m":{"k300":300}}');
});

test('Parquet keeps the types', async () => {
  const query = `for $i in (1, 2) return $i ! map { "i": 9007199254740992 + ., "d": (1e0, 1 div 0e0)[$i], "s": string(.), "b": . = 1,
    "day": xs:date("2020-01-02"), "l": 1 to ., "m": map { "x": . div 2 }, "any": (1, "a")[$i] }`;
  const table = store.export(query, { xquery: true, format: 'parquet' });
  const file = savedParquet([...table]);
  const described = await duckdb(`DESCRIBE SELECT * FROM ${file}`);
  expect(described.map((row) => row[1])).toEqual([
    'BIGINT',
    'DOUBLE',
    'VARCHAR',
    'BOOLEAN',
    'DATE',
    'BIGINT[]',
    'STRUCT(x DECIMAL(18,1))',
    'VARCHAR',
  ]);
  expect(await duckdb(`SELECT COLUMNS(*)::VARCHAR FROM ${file}`)).toEqual([
    ['9007199254740993', '1.0', '1', 'true', '2020-01-02', '[1]', "{'x': 0.5}", '1'],
    ['9007199254740994', 'inf', '2', 'false', '2020-01-02', '[1, 2]', "{'x': 1.0}", 'a'],
  ]);
});

test('offset, limit and shards count rows', () => {
  const query = '(1 to 9) ! map { "k" || . mod 2: . }';
  const whole = text(query, { offset: 1, limit: 3 });
  expect(whole).toBe('k0,k1\r\n2,\r\n,3\r\n4,\r\n');
  expect(
    [1, 2, 3, 4].map((index) => text(query, { offset: 1, limit: 3, shard: `${index}/4` })).join(''),
  ).toBe(whole);
});

test.each([
  ['//b', {}, 'a row must be a map, but the query gave the element b'],
  ['[map {}]', {}, 'Put ?* after the array'],
  ['map { "f": count#1 }', {}, 'a row holds the function'],
  ['map { 1: 1, "1": 2 }', {}, 'both name the column "1"'],
  ['(1 to 10001) ! map { .: 1 }', {}, 'more than 10,000 distinct keys'],
  ['fold-left(1 to 60, 1, function($m, $i) { map { "m": $m } })', {}, 'more than 50 deep'],
  ['map {}', { fields: { a: 'a' } }, 'fields does not apply'],
  ['map {}', { nested: true }, 'nested does not apply'],
])('%s %j is refused', (query, options, message) => {
  expect(() => text(query, options)).toThrow(message);
});

test('the command binds variables, gives hints and refuses the flags for records', () => {
  const workspace = new Workspace();
  const run = (...args: string[]) => workspace.run('export', 'library.xml', '--xquery', ...args);
  expect(run('map { "n": $n + 1 }', '--var', 'n=2')).toMatchObject({ status: 0, stdout: 'n\r\n3\r\n' });
  expect(run('//bok ! map { "t": title }')).toMatchObject({
    status: 1,
    stdout: '',
    stderr: expect.stringContaining('book'),
  });
  expect(run('map {}', '--field', 'a')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--field does not apply'),
  });
});
