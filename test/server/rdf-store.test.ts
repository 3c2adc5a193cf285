import { expect, it } from 'vitest';
import { updateRdf } from '../../src/rdf/index.js';
import { MAX_TABLE_ROWS, MAX_TERM_CHARACTERS } from '../../src/server/limits.js';
import { streamOf } from '../helpers/stores.js';
import { buildRdfStore, filler, PEOPLE } from './rdf-sample.js';
import { serve } from './serving.js';

const ROWS = 1200;
const LENGTH = 20_000;
/** Its result is much larger than the buffers of a connection. */
const LARGE = 'SELECT ?text { ?row <urn:filler> ?text }';
const NAME = 'SELECT ?name ?unbound { ?who <urn:name> ?name }';
const AS_CSV = { headers: { accept: 'text/csv' } };

const storePath = await buildRdfStore(PEOPLE + filler(ROWS, LENGTH));
const client = await serve(storePath, { workers: 2 });
const table = async (query: string) => (await client.get('/api/sparql', { query })).json;

it('gives the name, the kind and the counts', async () => {
  expect((await client.get('/api/info')).json).toMatchObject({
    name: 'sample',
    kind: 'rdf',
    statements: ROWS + 6,
    timedStatements: 2,
    namedGraphs: 2,
  });
});

it("cuts the page's table in rows, in size and in each term", async () => {
  expect(await table(NAME)).toMatchObject({
    columns: ['name', 'unbound'],
    rows: [[{ type: 'literal', value: 'Ada', language: 'en' }, null]],
    truncated: false,
  });
  const subjects = 'SELECT ?row { ?row <urn:filler> ?text }';
  expect(await table(subjects)).toMatchObject({ rows: { length: MAX_TABLE_ROWS }, truncated: true });
  expect((await table(`${subjects} LIMIT ${MAX_TABLE_ROWS}`)).truncated).toBe(false);
  const wide = await table('SELECT ?text ?same { ?row <urn:filler> ?text, ?same }');
  expect(wide).toMatchObject({ rows: { length: 257 }, truncated: true });
  expect(wide.rows[0][0]).toEqual({
    type: 'literal',
    value: 'x'.repeat(MAX_TERM_CHARACTERS),
    truncated: true,
  });
});

it('gives the statements of a term by role, with graphs and valid times, within the limits', async () => {
  const roles = async (parameters: Record<string, string>) =>
    (await client.get('/api/statements', parameters)).json.roles;
  const values = (...row: string[]) => row.map((value) => ({ value }));
  expect(await roles({ term: 'urn:worksFor', at: '2015' })).toMatchObject([
    { role: 'predicate', rows: [values('urn:bob', 'urn:bank', 'urn:valid:2010/2020')], truncated: false },
  ]);
  expect(await roles({ term: 'urn:tea' })).toMatchObject([
    { role: 'object', rows: [values('urn:cy', 'urn:likes', 'urn:one')] },
  ]);
  expect(await roles({ term: 'urn:filler' })).toMatchObject([{ truncated: true }]);
  expect(await roles({ term: '_:unknown' })).toEqual([]);
  expect((await client.get('/api/statements', { term: 'urn:ada', at: 'soon' })).code).toBe(
    'INVALID_ARGUMENT',
  );
  expect((await client.get('/api/statements')).code).toBe('INVALID_ARGUMENT');
});

it('streams a large result as a download, and answers small ones meanwhile', async () => {
  const unread = await client.open('/sparql', { query: LARGE }, AS_CSV);
  expect((await client.get('/sparql', { query: LARGE })).code).toBe('BUSY');
  const small = Array.from({ length: 10 }, () => client.get('/sparql', { query: NAME }, AS_CSV));
  for (const { text } of await Promise.all(small)) expect(text).toBe('name,unbound\r\nAda,\r\n');
  expect(Buffer.concat(await unread.toArray()).length).toBe('text\r\n'.length + ROWS * (LENGTH + 2));
});

it('ends a slow query at its limit', async () => {
  const impatient = await serve(storePath, { workers: 1, timeoutMs: 100 });
  const query = 'ASK { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l FILTER (?a = ?e || ?g = ?k) }';
  expect(await impatient.get('/sparql', { query })).toMatchObject({ status: 504, code: 'TIMEOUT' });
});

it('follows the store as it is written', async () => {
  const query = 'SELECT ?name { <urn:bob> <urn:name> ?name }';
  expect((await client.get('/api/export', { query })).text).toBe('name\r\n');
  await updateRdf(storePath, { add: streamOf('<urn:bob> <urn:name> "Bob" .') }, { format: 'nquads' });
  expect((await client.get('/api/export', { query })).text).toBe('name\r\nBob\r\n');
});
