import { join } from 'node:path';
import { expect, test } from 'vitest';
import { dataFactory, loadRdf, rebuildRdf, updateRdf } from '../../../src/rdf/index.js';
import { LANG_STRING, RDF_NS } from '../../../src/rdf/terms.js';
import { streamOf, temporaryFolder } from '../../helpers/stores.js';
import { openRdf } from '../support.js';
import { fileOf, rdfXml } from './reading.js';

const { namedNode, literal, quad } = dataFactory;
const SPELLING = `"Ada"^^<${LANG_STRING}>`;
const LINE = `<x:s> <http://e/p> ${SPELLING} .\n`;
const untagged = quad(namedNode('x:s'), namedNode('http://e/p'), literal('Ada', namedNode(LANG_STRING)));
const description = `<rdf:Description rdf:about="x:s"><e:p rdf:datatype="${LANG_STRING}">Ada</e:p></rdf:Description>`;

test.each([
  ['N-Triples', () => fileOf('a.nt', LINE)],
  ['N-Quads', () => fileOf('a.nq', LINE)],
  ['Turtle', () => fileOf('a.ttl', `PREFIX rdf: <${RDF_NS}>\n<x:s> <http://e/p> "Ada"^^rdf:langString .`)],
  ['RDF/XML', () => fileOf('a.rdf', rdfXml(description))],
  ['RDF/JS', () => [untagged]],
])('an rdf:langString without a tag is loaded from %s, dumped and removed', async (_, input) => {
  const path = join(temporaryFolder(), 'store');
  await loadRdf(input(), path);
  await rebuildRdf(path);
  expect([...openRdf(path).dump()].join('')).toBe(LINE);
  expect(await updateRdf(path, { remove: input() })).toEqual({ added: 0, removed: 1 });
});

test('queries take it as text without a language, and results keep its type', async () => {
  const path = join(temporaryFolder(), 'store');
  await loadRdf(streamOf(`${LINE}<x:t> <x:p> "Ada", "Ada"@en .`), path);
  const store = openRdf(path);
  const holds = `LANG(?o) = "" && DATATYPE(?o) = <${LANG_STRING}> && STR(?o) = "Ada" && STRLEN(?o) = 3
    && CONTAINS(?o, "d") && REGEX(?o, "^A") && UCASE(?o) = "ADA" && CONCAT(?o, "!") = "Ada!" && ?o != "Ada"@en`;
  const text = (sparql: string, format: 'tsv' | 'json' | 'rdfxml') =>
    [...store.query(sparql).serialize(format)].join('');
  expect(text(`SELECT ?o { ?s ?p ?o FILTER(${holds}) }`, 'tsv')).toBe(`?o\n${SPELLING}\n`);
  expect(text(`SELECT ?s { ?s ?p ${SPELLING} }`, 'tsv')).toBe('?s\n<x:s>\n');
  expect(JSON.parse(text('SELECT ?o { <x:s> ?p ?o }', 'json')).results.bindings).toEqual([
    { o: { type: 'literal', value: 'Ada', datatype: LANG_STRING } },
  ]);
  const copy = join(temporaryFolder(), 'copy');
  await loadRdf(streamOf(text('DESCRIBE <x:s>', 'rdfxml')), copy);
  expect([...openRdf(copy).dump()].join('')).toBe(LINE);
});
