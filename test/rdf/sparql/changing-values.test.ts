/** RAND, UUID, BNODE and NOW in whole queries, where a cache or a rewrite could evaluate them too seldom or too often. */

import { afterEach, beforeAll, expect, test, vi } from 'vitest';
import type { RdfStore } from '../../../src/rdf/index.js';
import { loadTrig, openRdf, rows, rowsInOrder } from '../support.js';

const SUBJECTS = 200;
let store: RdfStore;

beforeAll(async () => {
  store = openRdf(await loadTrig(Array.from({ length: SUBJECTS }, (_, i) => `:s${i} :p :o .`).join('\n')));
});
afterEach(() => vi.useRealTimers());

test.each([
  ['?s :p ?o BIND(CONCAT(STR(?o), STRUUID()) AS ?x)', SUBJECTS],
  ['?s :p ?o BIND(BNODE(STR(?o)) AS ?x)', SUBJECTS],
  ['?s :p ?o { BIND(UUID() AS ?x) }', 1],
  ['?s :p ?o { SELECT (UUID() AS ?x) {} }', 1],
  ['?s :p ?o { VALUES ?o { :o } BIND(BNODE() AS ?x) }', 1],
  ['{ BIND(BNODE("a") AS ?x) } UNION { BIND(BNODE("a") AS ?x) }', 2],
  ['BIND(IF(EXISTS { ?s :p ?o }, BNODE("a"), 1) AS ?x) BIND(BNODE("a") AS ?y) FILTER(?x = ?y)', 1],
  ['?s :p ?o BIND(NOW() AS ?x) { SELECT (NOW() AS ?x) {} }', 1],
])('%s has %i values', (where, count) => {
  const values = rows(store, `SELECT ?x { ${where} }`);
  expect(new Set(values).size).toBe(count);
  expect(values).not.toContain('-');
});

// Each of these keeps all the rows or none only if it is evaluated once, or by a chance of 2^-199.
test.each([
  'FILTER(RAND() < 0.5)',
  'FILTER(RAND() * STRLEN(STR(?o)) < 1.5)',
  'FILTER(?o = IF(RAND() < 0.5, :o, :other))',
  'FILTER EXISTS { FILTER(RAND() < 0.5) }',
  'OPTIONAL { BIND(1 AS ?x) FILTER(RAND() < 0.5) } FILTER(BOUND(?x))',
])('%s is decided for each row', (filter) => {
  const { length } = rows(store, `SELECT ?s { VALUES ?o { :o } ?s :p ?o ${filter} }`);
  expect(length).toBeGreaterThan(0);
  expect(length).toBeLessThan(SUBJECTS);
});

test.each([
  'SELECT ?s { ?s :p ?o } ORDER BY RAND()',
  'SELECT ?s { ?s :p ?o } ORDER BY MD5(CONCAT(STR(?o), STRUUID()))',
  'SELECT (BNODE("a") AS ?x) {}',
  'SELECT (NOW() AS ?x) {}',
])('%s changes from one run to the next', (sparql) => {
  vi.setSystemTime('2020-01-01T00:00:00Z');
  const first = rowsInOrder(store, sparql);
  vi.setSystemTime('2020-01-01T00:00:01Z');
  expect(rowsInOrder(store, sparql)).not.toEqual(first);
});
