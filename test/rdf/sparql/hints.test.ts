import { expect, test } from 'vitest';
import { sparqlHints } from '../../../src/rdf/sparql/hints.js';
import { compileSparql } from '../../../src/rdf/sparql/translate/translate.js';

const PREFIXES = 'PREFIX : <x:> PREFIX xsd: <http://www.w3.org/2001/XMLSchema#> ';
const hints = (sparql: string) => sparqlHints(PREFIXES + sparql, undefined);

test.each([
  ['SELECT ?s (COUNT(*) AS ?n) { ?s ?p ?o } GROUP BY ?s HAVING(?n > 1)', 'cannot see the column ?n'],
  ['ASK { { SELECT (COUNT(*) AS ?n) { ?s ?p ?o } HAVING(?n > 1) } }', 'cannot see the column ?n'],
  ['SELECT ?s ?sLabel { ?s ?p ?o }', '?sLabel is selected'],
  ['ASK { ?s ?p ?o FILTER(:has(?o) || :has(?s)) }', '<x:has> is unknown'],
  ['ASK { OPTIONAL { ?s ?p ?o FILTER(LANG(?o) IN ("de", "en-GB")) } }', 'write "en-gb"'],
  ['ASK { ?s ?p ?o FILTER(?o < "2015-01-01"^^xsd:dateTime) }', 'not a valid dateTime'],
  ['ASK { ?s ?p ?o FILTER NOT EXISTS { FILTER REGEX(?o, "(a", "i") } }', '"(a" is invalid'],
  ['SELECT (REPLACE(?o, "[", "") AS ?r) { ?s ?p ?o }', '"[" is invalid'],
])('%s gets a hint', (sparql, hint) => {
  expect(hints(sparql)).toEqual([expect.stringContaining(hint)]);
});

test.each([
  'SELECT ?k ?v (COUNT(*) AS ?n) { ?s ?p ?o } GROUP BY (STR(?s) AS ?k) HAVING(COUNT(*) > 1) ORDER BY ?n VALUES ?v { 1 }',
  'SELECT (MAX(?o) AS ?o) { ?s ?p ?o } HAVING(MIN(?o) > 1)',
  'ASK { ?s :p/:q* ?o FILTER(LANGMATCHES(LANG(?o), "en-GB") && STR(?o) = "A" && REGEX(?o, "(", "q") && REGEX(?o, "(", ?s)) }',
  'ASK { ?s ?p ?o FILTER(?o NOT IN (-1, "2015-01-01"^^xsd:date, "x"^^:t) && -xsd:int(?o) != +?s / 2 && !BOUND(?p)) }',
  'ASK { FILTER(NOT EXISTS { ?s ?p ?o } && isURI(URI("x:a"))) }',
])('%s gets none', (sparql) => {
  expect(hints(sparql)).toEqual([]);
});

test("the refusal of Wikidata's label service shows a pattern to use instead", () => {
  const refused = (service: string) => () => compileSparql(`ASK { SERVICE ${service} { } }`, undefined);
  expect(refused('wikibase:label')).toThrow('OPTIONAL { ?item rdfs:label');
  expect(refused('<x:endpoint>')).toThrow("other endpoint's data");
});
