import { join } from 'node:path';
import { Store } from 'oxigraph';
import { describe, expect, it } from 'vitest';
import { dataFactory, loadRdf, updateRdf } from '../../src/rdf/index.js';
import { RDF_NS } from '../../src/rdf/terms.js';
import { streamOf, temporaryFolder } from '../helpers/stores.js';
import { failureOf, rdfXml, readText } from './input/reading.js';
import { iri, loadTrig, openRdf, rows, statementsIn } from './support.js';

const { blankNode, literal, quad } = dataFactory;
const EVERYTHING = 'CONSTRUCT WHERE { ?s ?p ?o }';
const text = (pieces: Iterable<string>) => [...pieces].join('');
const small = openRdf(await loadTrig(':a :p 1, 2, 3 .'));

async function load(input, options = {}) {
  const path = join(temporaryFolder(), 'store');
  await loadRdf(input, path, options);
  return path;
}

describe('a relative IRI', () => {
  /** By base, pairs of a reference and its target. The first base has the examples of RFC 3986, section 5.4. */
  const TARGETS = {
    'http://a/b/c/d;p?q': `g:h g:h  g http://a/b/c/g  ./g http://a/b/c/g  g/ http://a/b/c/g/  /g http://a/g
      //g http://g  ?y http://a/b/c/d;p?y  g?y http://a/b/c/g?y  #s http://a/b/c/d;p?q#s  g#s http://a/b/c/g#s
      g?y#s http://a/b/c/g?y#s  ;x http://a/b/c/;x  g;x http://a/b/c/g;x  g;x?y#s http://a/b/c/g;x?y#s
      (empty) http://a/b/c/d;p?q  . http://a/b/c/  ./ http://a/b/c/  .. http://a/b/  ../ http://a/b/
      ../g http://a/b/g  ../.. http://a/  ../../ http://a/  ../../g http://a/g  ../../../g http://a/g
      ../../../../g http://a/g  /./g http://a/g  /../g http://a/g  g. http://a/b/c/g.  .g http://a/b/c/.g
      g.. http://a/b/c/g..  ..g http://a/b/c/..g  ./../g http://a/b/g  ./g/. http://a/b/c/g/
      g/./h http://a/b/c/g/h  g/../h http://a/b/c/h  g;x=1/./y http://a/b/c/g;x=1/y  g;x=1/../y http://a/b/c/y
      g?y/./x http://a/b/c/g?y/./x  g?y/../x http://a/b/c/g?y/../x  g#s/./x http://a/b/c/g#s/./x
      g#s/../x http://a/b/c/g#s/../x  http:g http:g`,
    'http://a/b#f': 'page?t=12:30 http://a/page?t=12:30  g#a:b http://a/g#a:b  (empty) http://a/b',
    'http://a?q/r': 'g http://a/g  ?y http://a?y',
    'urn:x:y': 'g urn:g  #f urn:x:y#f  ?q urn:x:y?q  ../g urn:g  /g urn:/g  //g/h urn://g/h  . urn:',
    'tag:a/b/c': 'g tag:a/b/g  ../g tag:a/g  ../../g tag:/g',
  };
  const resolvers = {
    Turtle: async (base, reference) =>
      (await readText(`@base <${base}> . <${reference}> <x:p> 1 .`))[0][0].slice(1),
    'a Turtle prefix': async (baseIri, reference) =>
      (await readText(`PREFIX : <${reference}> : <x:p> 1 .`, { baseIri }))[0][0].slice(1),
    'RDF/XML': async (base, reference) =>
      (await readText(rdfXml(`<e:T xml:base="${base}" rdf:about="${reference}"/>`)))[0][0].slice(1),
    SPARQL: async (base, reference) =>
      [...small.construct(`BASE <${base}> CONSTRUCT { <${reference}> <x:p> 1 } {}`)][0].subject.value,
  };

  it.each(Object.entries(resolvers))('follows RFC 3986 in %s', async (_, resolve) => {
    for (const [base, pairs] of Object.entries(TARGETS)) {
      for (const [, reference, target] of pairs.matchAll(/(\S+) (\S+)/g))
        expect(await resolve(base, reference.replace('(empty)', '')), `${reference} in ${base}`).toBe(target);
    }
  });

  it('may be a base or a datatype in Turtle, but cannot have a colon in its first segment', async () => {
    expect(await readText('@base <urn:a/b> . BASE <c/d?t=1:2> <> <e> "1"^^<f?1:2> .')).toEqual([
      ['<urn:a/c/d?t=1:2', '<urn:a/c/e', '^urn:a/c/f?1:2"1'],
    ]);
    expect(await failureOf(readText('<12:30> <x:p> 1 .'))).toBe('RDF_MALFORMED stdin:1: invalid IRI');
  });
});

describe('a blank node label', () => {
  const IN_TURTLE = [
    'a',
    '1',
    '1a',
    'a..b',
    'a😀',
    '€',
    'e\u0301',
    'a\u203f',
    '\u200c',
    '𐐀',
    '豈\uf900',
    'hex-61',
  ];
  const LABELS = [...IN_TURTLE, 'a.', 'µ', 'x²', 'hex-31', 'hex-c2b5', 'hex-6865782d3331', 'hex-ff'];
  const labelled = LABELS.map((label) => quad(blankNode(label), iri('p'), blankNode(label)));
  const labelsIn = (path) => Array.from(openRdf(path).statements(), ({ subject }) => subject.value).sort();

  it.each(['turtle', 'ntriples', 'nquads'])('that %s allows is read and dumped as it is', async (format) => {
    const lines = IN_TURTLE.map((label) => `_:${label} <x:p> _:${label} .`);
    const path = await load(streamOf(lines.join('\n'), 3), { format, keepLabels: true });
    expect(text(openRdf(path).dump()).trimEnd().split('\n').sort()).toEqual(lines.sort());
  });

  it.each(['turtle', 'ntriples', 'nquads', 'rdfxml'])(
    'names the same node after a trip through %s',
    async (format) => {
      const path = await load(labelled);
      const written = text(
        openRdf(path)
          .construct(EVERYTHING)
          .serialize(format === 'rdfxml' ? format : 'ntriples'),
      );
      expect(labelsIn(await load(streamOf(written), { format, keepLabels: true }))).toEqual(
        [...LABELS].sort(),
      );
      expect(new Set(labelsIn(await load(streamOf(written), { format }))).size).toBe(LABELS.length);
      const other = new Store();
      other.load(written, { format: format === 'rdfxml' ? 'application/rdf+xml' : 'text/turtle' });
      expect(other.size).toBe(LABELS.length);
      expect((await updateRdf(path, { remove: streamOf(written) }, { format })).removed).toBe(LABELS.length);
    },
  );

  it.each(['', 'a b', '-a', 'a:b', '\ud800'])('cannot be %j', async (label) => {
    await expect(load([quad(blankNode(label), iri('p'), iri('o'))])).rejects.toThrow(
      'is not a blank node label',
    );
  });
});

it.each(['\r', '\n', '\r\n'])('ends a comment and a line at %j', async (end) => {
  expect(rows(small, `SELECT ?o { ?s ?p ?o } # the first${end}ORDER BY ?o LIMIT 1`)).toHaveLength(1);
  expect(() => small.query(`SELECT *${end}{${end}?s }`)).toThrow('on line 3 of the query');
  expect(await readText(`<x:a> <x:p> 1 . # one${end}<x:a> <x:p> 2 .`)).toHaveLength(2);
});

describe('a graph as RDF/XML', () => {
  const asRdfXml = (store) => text(store.construct(EVERYTHING).serialize('rdfxml'));

  it('reads back as the same graph', async () => {
    const objects = [
      ...['', ' \n', '<a> & "b" ]]>\r\n\t😀\u0085'].map((value) => literal(value)),
      literal('', 'en'),
      literal('', iri('http://e/?a&b')),
      literal('<b>open', iri(`${RDF_NS}XMLLiteral`)),
      iri('http://e/?a&b'),
    ];
    const predicates = ['urn:p', 'http://e/?a&1é.2', 'http://e/xmlns', `${RDF_NS}type`, `${RDF_NS}_2`];
    const store = openRdf(
      await load(
        predicates.flatMap((name, i) => objects.map((object) => quad(iri(`s${i % 2}`), iri(name), object))),
      ),
    );
    expect(statementsIn(store)).toHaveLength(35);
    expect(statementsIn(openRdf(await load(streamOf(asRdfXml(store)))))).toEqual(statementsIn(store));
  });

  it('may be empty', async () => {
    const written = text(small.construct('DESCRIBE <x:nothing>').serialize('rdfxml'));
    expect(await readText(written, { format: 'rdfxml' })).toEqual([]);
  });

  it.each([
    ['http://e/1', 'a', 'the predicate <http://e/1>, which does not end in an XML name'],
    ['http://e/', 'a', 'does not end in an XML name'],
    [`${RDF_NS}li`, 'a', 'part of its own syntax'],
    [`${RDF_NS}about`, 'a', 'part of its own syntax'],
    ['http://www.w3.org/2000/xmlns/a', 'a', 'part of its own syntax'],
    ['x:p', 'a\0', '"a\\u0000", which has a character that XML does not allow'],
  ])('cannot have <%s> %j', async (predicate, value, problem) => {
    const store = openRdf(await load([quad(iri('s'), iri(predicate), literal(value))]));
    expect(() => asRdfXml(store)).toThrow(problem);
    expect(await readText(text(store.construct(EVERYTHING).serialize('ntriples')))).toEqual([
      ['<x:s', `<${predicate}`, `"${value}`],
    ]);
  });
});

it('lets every function be taken out of the data factory', () => {
  const { namedNode, variable, defaultGraph, fromTerm, fromQuad } = dataFactory;
  const statement = quad(blankNode(), namedNode('urn:p'), literal('o', 'en'));
  expect(statement.graph).toBe(defaultGraph());
  expect(statement.subject.equals(blankNode())).toBe(false);
  expect(fromQuad(statement)).toEqual(statement);
  expect(fromTerm(variable('v'))).toMatchObject({ termType: 'Variable', value: 'v' });
});
