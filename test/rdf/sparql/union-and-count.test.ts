import { beforeAll, describe, expect, test } from 'vitest';
import { type RdfStore, updateRdf } from '../../../src/rdf/index.js';
import { loadTrig, openRdf, quads, rows } from '../support.js';

let store: RdfStore;

beforeAll(async () => {
  const path = await loadTrig(`
    :a :p :b .
    <urn:valid:2001> { :a :p :b . :b :p :old . :b :q :d }
    :g { :a :p :b . :b :p :c . :c :q :d . :c :p :gone }
    :h { :b :p :c }`);
  await updateRdf(path, { remove: quads(':g { :c :p :gone }'), add: quads(':h { :c :p :e }') });
  store = openRdf(path);
});

describe('unionGraph', () => {
  const union = (sparql: string, options = {}) => rows(store, sparql, { unionGraph: true, ...options });

  test('matches each triple of any graph once, and joins across graphs', () => {
    expect(union('SELECT * { ?s :p ?o }')).toEqual(['a b', 'b c', 'b old', 'c e']);
    expect(union('SELECT ?s { ?s ?p :c }')).toEqual(['b']);
    expect(union('SELECT ?z { :a :p ?x . ?x :p ?y . ?y ?p ?z }')).toEqual(['d', 'e']);
    expect(union('DESCRIBE :c')).toEqual(['c p e', 'c q d']);
  });

  test('leaves GRAPH alone, and gives way to FROM but not to FROM NAMED', () => {
    expect(union('SELECT ?g { GRAPH ?g { :b :p :c } }')).toEqual(['g', 'h']);
    expect(union('SELECT * FROM :h { ?s :p ?o }')).toEqual(['b c', 'c e']);
    expect(union('SELECT ?g FROM NAMED :h { ?s :q :d GRAPH ?g { :b :p ?s } }')).toEqual(['h']);
  });

  test.each(['auto', 'cross', 'two-level', 'match-first'])('keeps valid times under the plan %s', (plan) => {
    const sparql = 'SELECT ?s ?o { ?s :p ?o ; :q :d }';
    expect(union(sparql, { plan, at: '2001' })).toEqual(['b c', 'b old', 'c e']);
    expect(union(sparql, { plan, at: '2002' })).toEqual(['c e']);
    expect(union('SELECT ?t { GRAPH <urn:valid:?t> { :a :p :b } }', { plan })).toEqual(['../..', '2001']);
  });

  test('must be a boolean', () => {
    expect(() => union('ASK {}', { unionGraph: 'yes' })).toThrow(/unionGraph.*true or false/);
  });
});

test.each([
  ['SELECT * { GRAPH ?g { ?s ?p ?o } }', 5],
  ['SELECT DISTINCT ?s { GRAPH ?g { ?s ?p ?o } } ORDER BY ?o', 3],
  ['SELECT ?s { GRAPH ?g { ?s ?p ?o } } ORDER BY ?o OFFSET 3 LIMIT 4', 2],
  ['SELECT * { ?s <x:none> ?o }', 0],
  ['SELECT * {}', 1],
  ['CONSTRUCT { ?s <x:r> <x:o> . "no subject" <x:r> ?o } { GRAPH ?g { ?s ?p ?o } }', 3],
  ['DESCRIBE <x:b>', 2],
])('count() of %s is %i', (sparql, count) => {
  const result = store.query(sparql);
  expect([result.count(), [...result].length]).toEqual([count, count]);
});
