import { describe, expect, it } from 'vitest';
import { buildStore, buildStoreFrom, openTestStore } from '../helpers/stores.js';
import { serve } from './serving.js';

const storePath = await buildStoreFrom('samples/library.xml');
const store = openTestStore(storePath);
const client = await serve(storePath);
const version = expect.stringMatching(/^[0-9a-f]{16}$/);

it('describes the store', async () => {
  expect((await client.get('/api/info')).json).toEqual({
    version,
    name: 'sample',
    kind: 'xml',
    ...store.info(),
  });
});

it('gives the outline, and each name with its total', async () => {
  const { json } = await client.get('/api/outline');
  expect(json).toMatchObject({ paths: [...store.paths()], truncated: false });
  expect(json.names).toContainEqual({ name: 'book', count: 8 });
  expect(json.names[0]).toEqual({ name: '@lang', count: 10 });
});

describe('a query', () => {
  it.each([
    [0, 3],
    [5, 3],
    [6, 3],
    [8, 3],
    [50, 3],
    [0, 0],
    [0, 20],
  ])('gives the total with the page at %i of %i', async (offset, limit) => {
    const matches = Array.from(store.query('//title', { offset, limit }), (node) => ({
      id: node.id,
      document: 'samples/library.xml',
      kind: 'element',
      name: 'title',
      xml: node.xml(),
      truncated: false,
    }));
    const answer = await client.query('//title', { offset, limit });
    expect(answer).toEqual({
      version,
      type: 'nodes',
      total: 8,
      offset,
      limit,
      matches,
      milliseconds: expect.any(Number),
    });
  });

  it.each([
    ['count(//book)', 'number', '8'],
    ['1 div 0', 'number', 'Infinity'],
    ['string(//book[2]/title)', 'string', 'Les Misérables'],
    ['//year = 1', 'boolean', 'false'],
  ])('gives %s as a scalar', async (xpath, type, value) => {
    expect(await client.query(xpath, { offset: 3 })).toMatchObject({ type, value, truncated: false });
  });

  it('corrects a name that finds nothing', async () => {
    const hint = { reason: 'no element is named titel', xpath: '//book/title' };
    expect(await client.query('//book/titel')).toMatchObject({ total: 0, hint });
    expect(await client.query('count(//book/titel)')).toMatchObject({
      hint: { xpath: 'count(//book/title)' },
    });
  });

  it('gives a hint beside a result that is not empty', async () => {
    expect(await client.query("'count(/*)'")).toMatchObject({
      value: 'count(/*)',
      hint: { xpath: 'count(/*)' },
    });
    expect(await client.query('count(/*)')).toMatchObject({ value: '1' });
  });

  it('is explained as on a store that has just been opened', async () => {
    const { json } = await client.get('/api/explain', { xpath: '//book[translator]/title' });
    expect(json).toMatchObject({ version, query: '//book[translator]/title', rows: 2 });
    expect(json).toEqual({ version, ...openTestStore(storePath).explain(json.query) });
    const tested = await client.get('/api/explain', { xpath: '//book[year < 1900]' });
    expect(tested.json.steps.at(-1).statistics[0]).toMatch(/^year at level /);
    expect(json.logicalReads).toBeGreaterThan(0);
  });

  it('is downloaded as the table that the library exports', async () => {
    const { text, headers } = await client.get('/api/export', { xpath: '//book' });
    expect(text).toBe([...store.export('//book')].join(''));
    expect(headers).toMatchObject({
      'content-type': 'text/csv; charset=utf-8',
      'transfer-encoding': 'chunked',
    });
  });
});

it.each([
  ['//book[@id = "b7"]/note', ['library', 'shelf', 'shelf', 'book']],
  ['/library/@name', ['library']],
  ['/library/namespace::xml', ['library']],
  ['/', []],
])('gives the subtree of %s with its ancestors', async (xpath, names) => {
  const { matches, version } = await client.query(xpath);
  const { json } = await client.get('/api/node', { id: matches[0].id, version });
  expect(json).toMatchObject({
    xml: store.node(matches[0].id).xml(),
    ancestors: names.map((name) => ({ name })),
  });
});

describe('an error', () => {
  it.each([
    ['/api/query', {}, 400, 'INVALID_ARGUMENT'],
    ['/api/query', { xpath: '/', limit: '-1' }, 400, 'INVALID_ARGUMENT'],
    ['/api/query', { xpath: '/', offset: '1e3' }, 400, 'INVALID_ARGUMENT'],
    ['/api/explain', { xpath: '$unbound' }, 400, 'XPATH_INVALID'],
    ['/api/export', { xpath: '//book[' }, 400, 'XPATH_SYNTAX'],
    ['/api/export', { xpath: '1' }, 400, 'XPATH_INVALID'],
    ['/api/node', { id: 1 }, 400, 'INVALID_ARGUMENT'],
    ['/api/node', { id: 'one', version: 'x' }, 400, 'INVALID_ARGUMENT'],
    ['/api/node', { id: 1, version: 'x' }, 409, 'STORE_CHANGED'],
    ['/api/nothing', {}, 404, 'ROUTE_NOT_FOUND'],
    ['/../main.js', {}, 404, 'ROUTE_NOT_FOUND'],
  ])('from %s with %j is %i %s', async (path, parameters, status, code) => {
    expect(await client.get(path, parameters)).toMatchObject({
      status,
      json: { error: { code, message: expect.any(String) } },
    });
  });

  it('names an id that no node has', async () => {
    const { version } = await client.query('/');
    expect(await client.get('/api/node', { id: 99_999, version })).toMatchObject({
      status: 404,
      code: 'NODE_NOT_FOUND',
    });
  });

  it('keeps its caret', async () => {
    expect((await client.query('//book]')).error.message).toMatch(/\n {2}\/\/book]\n {8}\^$/);
  });
});

describe('a large answer', async () => {
  const wide = Array.from({ length: 6000 }, (_, index) => `<n${index}/>`).join('');
  const deep = `${'<d>'.repeat(40)}<leaf/>${'</d>'.repeat(40)}`;
  const large = await serve(
    await buildStore(`<r><wide>${wide}</wide><t>${'猫'.repeat(100_000)}</t>${deep}</r>`),
  );

  it('has a capped page', async () => {
    const answer = await large.query('/r/wide/*', { limit: 5000 });
    expect([answer.total, answer.limit, answer.matches.length]).toEqual([6000, 200, 200]);
  });

  it('has its text cut between characters', async () => {
    const { matches, version } = await large.query('//t');
    expect(matches[0]).toMatchObject({ xml: `<t>${'猫'.repeat(681)}`, truncated: true });
    const { json } = await large.get('/api/node', { id: matches[0].id, version });
    expect(json).toMatchObject({ xml: `<t>${'猫'.repeat(87_380)}`, truncated: true });
    expect(await large.query('string(//t)')).toMatchObject({ value: '猫'.repeat(21_845), truncated: true });
  });

  it('has the nearest ancestors', async () => {
    const { matches, version } = await large.query('//leaf');
    const { ancestors } = (await large.get('/api/node', { id: matches[0].id, version })).json;
    expect([ancestors.length, ancestors.at(-1).id]).toEqual([32, matches[0].id - 1]);
  });

  it('has the paths nearest the root', async () => {
    const { paths, names, truncated } = (await large.get('/api/outline')).json;
    expect([paths.length, names.length, truncated]).toEqual([5000, 5000, true]);
    expect(paths.slice(-3).map(({ path }) => path)).toEqual(['/r/wide/n4995', '/r/t', '/r/d']);
  });
});
