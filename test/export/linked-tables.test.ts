import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { Workspace } from '../cli/workspace.js';
import { duckdb, sqlString } from '../helpers/duckdb.js';
import { storeOf, temporaryFolder } from '../helpers/stores.js';

const ACTS =
  '<r><act id="1"><org n="A"/><org n="B" ref=""><t>x</t><t>y</t></org></act><act id="2"><org n="C"><t>z</t></org></act></r>';

const newPath = () => join(temporaryFolder(), 'tables');
const contents = (folder: string) =>
  Object.fromEntries(readdirSync(folder).map((file) => [file, readFileSync(join(folder, file), 'utf8')]));
const afterLoading = (folder: string, query: string) =>
  duckdb(`SET file_search_path = ${sqlString(folder)};\n${contents(folder)['load.sql']}\n${query}`);

async function tablesOf(xml: string, xpath: string, options = {}) {
  const tables = newPath();
  return { folder: tables, ...(await (await storeOf(xml)).export(xpath, { ...options, tables })) };
}

test('each child that repeats has a table, with the key of the row above', async () => {
  const { folder, tables } = await tablesOf(ACTS, '//act');
  expect(contents(folder)).toEqual({
    'act.csv': '_key,id\r\n1,1\r\n2,2\r\n',
    'org.csv': '_key,_parent,n,ref\r\n1,1,A,\r\n2,1,B,""\r\n3,2,C,\r\n',
    't.csv': '_key,_parent,t\r\n1,2,x\r\n2,2,y\r\n3,3,z\r\n',
    'load.sql': expect.stringContaining('t._parent refers to org._key'),
  });
  expect(tables[1]).toEqual({
    name: 'org',
    file: 'org.csv',
    parent: 'act',
    columns: ['_key', '_parent', 'n', 'ref'],
    rows: 3,
  });
});

test('shards keep the keys and the types of the whole, and each has its headers', async () => {
  const xml = ACTS.replace('id="1"', 'id="01"');
  const [whole, second] = [await tablesOf(xml, '//act'), await tablesOf(xml, '//act', { shard: '2/2' })];
  expect(contents(second.folder)).toEqual({
    'act.csv': '_key,id\r\n2,2\r\n',
    'org.csv': '_key,_parent,n,ref\r\n3,2,C,\r\n',
    't.csv': '_key,_parent,t\r\n3,3,z\r\n',
    'load.sql': contents(whole.folder)['load.sql'],
  });
});

test.each([
  { format: 'csv' },
  { format: 'tsv' },
  { format: 'jsonl' },
  { format: 'parquet' },
  { raw: true },
  { excel: true },
])('the SQL loads awkward values unchanged with %o', async (options) => {
  const values = [
    '=1+1',
    "'=1",
    "''@a",
    "'x",
    "'-5",
    '-5',
    '"=1',
    '\tx',
    '\r\n',
    'a\\tb\\',
    '007',
    'NULL',
    '\\N',
    ' é ',
    '#x',
    '漢'.repeat(1_200_000),
  ];
  const escaped = (text: string) => text.replace(/[\t\r]/g, (special) => `&#${special.charCodeAt(0)};`);
  const { folder } = await tablesOf(
    `<a>${values.map((value) => `<v>${escaped(value)}</v>`).join('')}</a>`,
    '/a',
    options,
  );
  expect((await afterLoading(folder, 'SELECT v FROM v ORDER BY _key')).flat()).toEqual(values);
  if (options.format === 'csv') expect(contents(folder)['v.csv']).toContain("1,1,'=1+1\r\n2,1,''=1\r\n");
});

test.each(['csv', 'jsonl'])(
  'a column in %s has a type only if every value keeps its meaning',
  async (format) => {
    const { folder } = await tablesOf(
      '<r><a z="007" n="9007199254740993" p="9.50" d="2024-02-29" b="true" t="2024-01-01T10:00:00Z" f="1.5e300"/><a z="1" n="-1"/></r>',
      '//a',
      { format },
    );
    expect(
      await afterLoading(folder, 'SELECT z, n, p, d + 1, NOT b, epoch(t), f * 2 FROM a LIMIT 1'),
    ).toEqual([['007', '9007199254740993', '9.50', '2024-03-01', false, 1704103200, 3e300]]);
  },
);

test('names are safe as files, and distinct in any case', async () => {
  const twice = (name: string, inside = '1') => `<${name}>${inside}</${name}>`.repeat(2);
  const long = 'é'.repeat(300);
  const children = ['Item', 'item', 'con', 'p:a.b', 'select', long].map((name) => twice(name));
  const { folder, tables } = await tablesOf(
    `<order xmlns:p="urn:p" _key="k" ID="1" id="2">${children.join('')}<x>${twice('v')}</x><y>${twice('v')}</y></order>`,
    '/order',
  );
  expect(tables.map(({ name }) => name)).toEqual([
    'order',
    'Item',
    'item_2',
    'con_',
    'p_a_b',
    'select',
    long.slice(-56),
    'x_v',
    'y_v',
  ]);
  expect(tables[0].columns).toEqual(['_key', '_key_2', 'ID', 'id_2']);
  expect(await afterLoading(folder, 'SELECT count(*) FROM (SHOW TABLES)')).toEqual([['9']]);
});

test('namesakes under different tables start with the name of the table above', async () => {
  const twice = (name: string, inside = '') => `<${name}>${inside}</${name}>`.repeat(2);
  const { tables } = await tablesOf(
    `<osm>${twice('node', twice('tag'))}${twice('way', twice('tag'))}</osm>`,
    '/osm',
  );
  expect(tables.map(({ name }) => name)).toEqual(['osm', 'node', 'node_tag', 'way', 'way_tag']);
});

test('an earlier export is replaced, also through a link', async () => {
  const { folder } = await tablesOf(ACTS, '//act');
  const link = join(dirname(folder), 'link');
  symlinkSync(folder, link, 'junction');
  await (await storeOf(ACTS)).export('//t', { tables: link, format: 'jsonl' });
  expect(readdirSync(folder).sort()).toEqual(['load.sql', 't.jsonl']);
  expect(readdirSync(dirname(folder)).sort()).toEqual(['link', 'tables']);
});

test('a query with no match writes nothing, and leaves an earlier export', async () => {
  const { folder } = await tablesOf(ACTS, '//act');
  const before = contents(folder);
  const store = await storeOf(ACTS);
  for (const tables of [folder, `${folder}-new`])
    expect(await store.export('//acts', { tables })).toEqual({ tables: [], notes: [] });
  expect([contents(folder), readdirSync(dirname(folder))]).toEqual([before, ['tables']]);
});

test('a folder that holds anything else is left alone', async () => {
  const store = await storeOf(ACTS);
  const { folder: withNotes } = await tablesOf(ACTS, '//act');
  writeFileSync(join(withNotes, 'mine.csv'), 'x');
  const withScript = newPath();
  mkdirSync(withScript);
  writeFileSync(join(withScript, 'load.sql'), 'SELECT 1');
  for (const tables of [withNotes, withScript]) {
    const before = contents(tables);
    await expect(store.export('//t', { tables })).rejects.toMatchObject({ code: 'OUTPUT_OCCUPIED' });
    expect(contents(tables)).toEqual(before);
  }
  await expect(store.export('//t', { tables: join(withNotes, 'mine.csv') })).rejects.toThrow(
    'is not a folder',
  );
});

test('an export that is stopped or fails leaves the earlier one, and nothing else', async () => {
  const { folder } = await tablesOf(ACTS, '//act');
  const before = contents(folder);
  const store = await storeOf(ACTS);
  const stopped = store.export('//org', { tables: folder, signal: AbortSignal.abort() });
  await expect(stopped).rejects.toMatchObject({ code: 'ABORTED' });
  await expect(store.export('//org', { tables: folder, format: 'xlsx' })).rejects.toMatchObject({
    code: 'INVALID_ARGUMENT',
  });
  await expect(store.export('//org[', { tables: folder })).rejects.toMatchObject({ code: 'XPATH_SYNTAX' });
  expect([contents(folder), readdirSync(dirname(folder))]).toEqual([before, ['tables']]);
});

const workspace = new Workspace();

test('the command reports its tables, and refuses flags that contradict it', () => {
  const run = (xpath: string, ...flags: string[]) =>
    workspace.run('export', 'library.xml', xpath, '--tables', 'out/books', ...flags);
  for (const flags of [['--nested'], ['--field', 'title'], ['-o', 'books.csv']])
    expect(run('//book', ...flags)).toMatchObject({ status: 2, stderr: expect.stringContaining(flags[0]) });
  expect(existsSync(workspace.path('out'))).toBe(false);
  workspace.write('out/books.duckdb', 'The tables of an earlier export are in here.');
  expect(run('//book')).toMatchObject({
    status: 0,
    stdout: '',
    stderr: expect.stringMatching(/author\.csv +\d+ rows.*duckdb \.\.\/books-2\.duckdb/s),
  });
  expect(run('//book[year = 1]')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('was not written'),
  });
});
