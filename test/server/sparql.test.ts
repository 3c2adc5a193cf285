import { describe, expect, it } from 'vitest';
import { MAX_BODY_BYTES } from '../../src/server/limits.js';
import { storeOf } from '../helpers/stores.js';
import { readText } from '../rdf/input/reading.js';
import { buildRdfStore, PEOPLE } from './rdf-sample.js';
import { serve } from './serving.js';

const ODD = String.raw`_:b <urn:odd> "<é> & \"\r\"" . ${'\n'}<urn:bell> <urn:rings> "\u0007" .`;
const client = await serve(await buildRdfStore(PEOPLE + ODD), { workers: 1 });

const FORM = 'application/x-www-form-urlencoded';
const DIRECT = 'application/sparql-query';
const JSON_RESULTS = 'application/sparql-results+json';
const XML_RESULTS = 'application/sparql-results+xml';
const RDF_XML = 'application/rdf+xml';
const NAME = 'SELECT ?name { <urn:ada> <urn:name> ?name }';
const WORKERS = 'SELECT ?who { ?who <urn:worksFor> ?firm } ORDER BY ?who';
const LIKERS = 'SELECT ?who { ?who <urn:likes> ?what } ORDER BY ?who';
const GRAPH = 'CONSTRUCT { ?who <urn:called> ?name } WHERE { ?who <urn:name> ?name }';

const get = (query: string, accept = 'text/csv', parameters = {}) =>
  client.get('/sparql', { query, ...parameters }, { headers: { accept } });
const post = (type: string, body: string, parameters = {}, headers = {}) =>
  client.get('/sparql', parameters, {
    method: 'POST',
    body,
    headers: { 'content-type': type, accept: 'text/csv', ...headers },
  });
const form = (...pairs: string[][]) => post(FORM, String(new URLSearchParams(pairs)));
const column = ({ text }: { text: string }) => text.split('\r\n').slice(1, -1);

describe('a query', () => {
  it('is answered in JSON by default', async () => {
    const { headers, text } = await client.get('/sparql', { query: NAME });
    expect(headers).toMatchObject({ 'content-type': `${JSON_RESULTS}; charset=utf-8`, vary: 'Accept' });
    expect(JSON.parse(text)).toEqual({
      head: { vars: ['name'] },
      results: { bindings: [{ name: { type: 'literal', value: 'Ada', 'xml:lang': 'en' } }] },
    });
    expect((await get('ASK { <urn:bob> <urn:name> ?name }', 'application/json')).json.boolean).toBe(false);
  });

  it('may be posted as a form or as itself', async () => {
    expect(column(await form(['query', WORKERS], ['at', '2005']))).toEqual(['urn:ada']);
    expect(column(await post(`${DIRECT}; charset=UTF-8`, WORKERS, { at: 2015 }))).toEqual(['urn:bob']);
    expect(column(await post(DIRECT, 'SELECT ?p { ?s ?p ?o FILTER regex(?o, "é") }'))).toEqual(['urn:odd']);
  });

  it.each([
    [{}, ['urn:ada', 'urn:bob']],
    [{ during: '2013/..' }, ['urn:bob']],
    [{ during: '2005/2011', at: '' }, ['urn:ada', 'urn:bob']],
    [{ throughout: '2005/2011', plan: 'match-first' }, ['urn:ada']],
  ])('keeps to the time %j', async (parameters, expected) => {
    expect(column(await get(WORKERS, 'text/csv', parameters))).toEqual(expected);
  });

  it('takes its dataset from the parameters rather than from FROM', async () => {
    const [one, two] = ['urn:one', 'urn:two'].map((graph) => ['default-graph-uri', graph]);
    expect(column(await form(['query', LIKERS], one, two))).toEqual(['urn:cy', 'urn:di']);
    expect(column(await form(['query', LIKERS.replace('{', 'FROM <urn:one> {')], two))).toEqual(['urn:di']);
    const graphs = ['query', 'SELECT ?g { GRAPH ?g { ?who <urn:likes> ?what } }'];
    expect(column(await form(graphs, ['named-graph-uri', 'urn:two']))).toEqual(['urn:two']);
    expect(column(await form(graphs, one))).toEqual([]);
  });

  it('is the union of all graphs with union-graph', async () => {
    const found = column(await form(['query', LIKERS], ['union-graph', 'true']));
    expect(found).toEqual([...column(await form(['query', LIKERS])), 'urn:cy', 'urn:di']);
    expect((await form(['query', LIKERS], ['union-graph', 'yes'])).status).toBe(400);
  });
});

describe('the format', () => {
  it.each([
    [
      'text/csv;q=0.5, text/tab-separated-values;q=0.8',
      NAME,
      'text/tab-separated-values',
      '?name\n"Ada"@en\n',
    ],
    ['*/*, TEXT/CSV', NAME, 'text/csv', 'name\r\nAda\r\n'],
    ['text/*, text/csv; q=0', NAME, 'text/tab-separated-values', '?name\n"Ada"@en\n'],
    ['text/html, */*;q=0.8', GRAPH, 'application/n-triples', '<urn:ada> <urn:called> "Ada"@en .\n'],
    [`${JSON_RESULTS}, text/turtle;q=0.1`, GRAPH, 'text/turtle', '<urn:ada> <urn:called> "Ada"@en .\n'],
  ])('follows Accept: %s', async (accept, query, type, text) => {
    expect(await get(query, accept)).toMatchObject({
      text,
      headers: { 'content-type': `${type}; charset=utf-8` },
    });
  });

  it.each([GRAPH, 'DESCRIBE <urn:ada>'])('may be RDF/XML for %s', async (query) => {
    const { status, headers, text } = await get(query, `${XML_RESULTS}, ${RDF_XML}`);
    expect([status, headers['content-type']]).toEqual([200, `${RDF_XML}; charset=utf-8`]);
    const triples = await readText((await get(query, 'application/n-triples')).text);
    expect(triples).not.toEqual([]);
    expect(await readText(text, { format: 'rdfxml' })).toEqual(triples);
  });

  it('is not RDF/XML for a graph that RDF/XML cannot express', async () => {
    const query = 'DESCRIBE <urn:bell>';
    const refusal = await get(query, RDF_XML);
    expect(refusal).toMatchObject({ status: 406, code: 'NOT_ACCEPTABLE' });
    expect(refusal.text).toMatch(/RDF\/XML cannot express .*u0007.*Accept application\/n-triples/s);
    for (const accept of ['application/n-triples', `${RDF_XML}, text/turtle;q=0.5`])
      expect((await get(query, accept)).text).toBe('<urn:bell> <urn:rings> "\\u0007" .\n');
  });

  it('may be XML', async () => {
    const query = 'SELECT ?s ?o ?unbound { ?s ?p ?o FILTER (isLiteral(?o) && ?s != <urn:bell>) }';
    const xml = await storeOf((await get(query, XML_RESULTS)).text);
    const namespaces = { r: 'http://www.w3.org/2005/sparql-results#' };
    const value = (xpath: string) => xml.evaluate(`string(${xpath})`, { namespaces });
    expect(value('concat(count(/r:sparql/r:head/r:variable), " ", count(//r:result/r:binding))')).toBe('3 6');
    expect(value('//r:result[*/r:uri = "urn:ada"]/*[@name = "o"]/r:literal[@xml:lang = "en"]')).toBe('Ada');
    expect(value('//r:literal[. = 1815]/@datatype')).toBe('http://www.w3.org/2001/XMLSchema#integer');
    expect(value('//r:result[*/r:bnode]/*/r:literal[not(@*)]')).toBe('<é> & "\r"');
    expect((await get('ASK {}', XML_RESULTS)).text).toContain('<boolean>true</boolean>');
  });
});

describe('a refusal', () => {
  const update = 'INSERT DATA { <urn:a> <urn:b> <urn:c> }';

  it.each([
    ['no query', 400, 'INVALID_ARGUMENT', () => client.get('/sparql')],
    ['two queries', 400, 'INVALID_ARGUMENT', () => post(DIRECT, NAME, { query: NAME })],
    ['a bad time', 400, 'INVALID_ARGUMENT', () => get(NAME, '', { at: 'noon' })],
    ['a bad plan', 400, 'INVALID_ARGUMENT', () => get(NAME, '', { at: 2011, plan: 'best' })],
    ['bad syntax', 400, 'SPARQL_SYNTAX', () => get('SELECT {')],
    ['SERVICE', 400, 'SPARQL_UNSUPPORTED', () => get('SELECT * { SERVICE <urn:other> { ?s ?p ?o } }')],
    ['the update parameter', 400, 'SPARQL_UNSUPPORTED', () => form(['update', update])],
    ['an update as the body', 400, 'SPARQL_UNSUPPORTED', () => post('application/sparql-update', update)],
    ['an update as the query', 400, 'SPARQL_UNSUPPORTED', () => get(update)],
    ['another site', 403, 'FORBIDDEN', () => post(DIRECT, NAME, {}, { origin: 'http://other.example' })],
    ['another host', 403, 'FORBIDDEN', () => post(DIRECT, NAME, {}, { host: 'other.example' })],
    ['a route of XML', 404, 'ROUTE_NOT_FOUND', () => client.get('/api/outline')],
    ['a table as Turtle', 406, 'NOT_ACCEPTABLE', () => get(NAME, 'text/turtle')],
    ['a graph as CSV', 406, 'NOT_ACCEPTABLE', () => get(GRAPH)],
    [
      'a control character in XML',
      406,
      'NOT_ACCEPTABLE',
      () => get('SELECT * { <urn:bell> ?p ?o }', XML_RESULTS),
    ],
    ['a long body', 413, 'REQUEST_TOO_LARGE', () => post(DIRECT, NAME.padEnd(MAX_BODY_BYTES + 1))],
    ['plain text', 415, 'UNSUPPORTED_MEDIA_TYPE', () => post('text/plain', NAME)],
    ['UTF-16', 415, 'UNSUPPORTED_MEDIA_TYPE', () => post(`${DIRECT}; charset=utf-16`, NAME)],
  ])('of %s is %i %s', async (_, status, code, request) => {
    expect(await request()).toMatchObject({ status, code });
  });

  it.each([
    ['PUT', '/sparql', 'GET, POST'],
    ['POST', '/api/sparql', 'GET'],
  ])('of %s %s names the methods', async (method, path, allow) => {
    expect(await client.get(path, {}, { method })).toMatchObject({ status: 405, headers: { allow } });
  });
});
