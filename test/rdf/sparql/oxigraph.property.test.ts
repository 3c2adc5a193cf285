/**
 * Random graphs and SPARQL 1.1 queries, against Oxigraph. XMLTAPE_CASES sets how many queries, and XMLTAPE_SEED the
 * first seed. With other seeds, Oxigraph gets about one query in 3,000 wrong, mostly by letting a FILTER or an EXISTS
 * see a variable that is out of scope. So check a new difference against the standard before changing anything.
 */

import { join } from 'node:path';
import oxigraph from 'oxigraph';
import { expect, test } from 'vitest';
import { loadRdf, type RdfStore, updateRdf } from '../../../src/rdf/index.js';
import { Random } from '../../helpers/random.js';
import { temporaryFolder } from '../../helpers/stores.js';
import { expectSoundRdf, loadTrig, openRdf, quads, rows, rowsInOrder, short, spellQuad } from '../support.js';
import { ANCHORS, COLUMNS, GRAPHS, QueryMaker, withHints, withoutHints } from './query-maker.js';

const CASES = Number(process.env.XMLTAPE_CASES ?? 1200);
const SEED = Number(process.env.XMLTAPE_SEED ?? 1);
const QUERIES_PER_GRAPH = 300;
const MOST_ROWS = 2000;

function oracleRows(oracle, sparql: string, variables: readonly string[], options = {}) {
  const answer = oracle.query(`PREFIX : <x:> ${withHints(sparql)}`, options);
  if (typeof answer === 'boolean') return [String(answer)];
  if (sparql.startsWith('CONSTRUCT')) return [...new Set(answer.map(spellQuad))];
  return answer.map((row) => variables.map((name) => short(row.get(name))).join(' '));
}

function variablesOf(store: RdfStore, sparql: string) {
  const result = store.query(`PREFIX : <x:> ${withoutHints(sparql)}`);
  return 'variables' in result ? result.variables : [];
}

function isTooLarge(store: RdfStore, where: string) {
  return rowsInOrder(store, `SELECT ?a ${withoutHints(where)} OFFSET ${MOST_ROWS} LIMIT 1`).length > 0;
}

function makerOf(seed: number) {
  return new QueryMaker(new Random(Math.imul(seed, 0x2c1b3c6d)));
}

/** Makes a store and an oracle with the same statements. The store has been updated once. */
async function storesOf(maker: QueryMaker, seed: number) {
  const some = (count: number) =>
    quads(maker.random.several(count, count, () => maker.statement()).join('\n'));
  const path = join(temporaryFolder(), 'store');
  const oracle = new oxigraph.Store();
  // Unreachable statements make the first part too large to be merged, so that queries cross parts and removals.
  const padding = quads(
    Array.from({ length: seed % 2 === 0 ? 600 : 0 }, (_, i) => `:pad { :pad :pad ${i} }`).join(' '),
  );
  const [first, removed, added] = [some(maker.nodes.length * 6), some(40), [...some(20), ...quads(ANCHORS)]];
  await loadRdf([...first, ...padding], path, { pageSize: 512 });
  await updateRdf(path, { remove: [...removed, ...first.slice(0, 10)], add: added });
  for (const quad of [...first, ...padding]) oracle.add(quad);
  for (const quad of [...removed, ...first.slice(0, 10)]) oracle.delete(quad);
  for (const quad of added) oracle.add(quad);
  expectSoundRdf(path);
  return { store: openRdf(path, { bufferPages: seed % 3 === 0 ? 4 : undefined }), oracle };
}

const seeds = Array.from({ length: Math.ceil(CASES / QUERIES_PER_GRAPH) }, (_, index) => SEED + index);
const fewerSeeds = seeds.slice(0, Math.ceil(seeds.length / 4));

test.each(seeds)('queries agree with Oxigraph, seed %i', async (seed) => {
  const maker = makerOf(seed);
  const { store, oracle } = await storesOf(maker, seed);
  let withRows = 0;
  for (let left = QUERIES_PER_GRAPH; left > 0; left--) {
    const { sparql, where, isOrdered } = maker.query();
    if (isTooLarge(store, where)) continue;
    const [found, expected] = [
      rowsInOrder(store, withoutHints(sparql)),
      oracleRows(oracle, sparql, variablesOf(store, sparql)),
    ];
    const inOrder = (list: string[]) => (isOrdered ? list : list.sort()).join('\n');
    expect(inOrder(found), sparql).toBe(inOrder(expected));
    withRows += Number(found.length > 0 && found[0] !== 'false');
  }
  expect(withRows).toBeGreaterThan(QUERIES_PER_GRAPH / 3);
});

// Oxigraph is asked for one graph at a time, because its own GRAPH is wrong around subqueries, MINUS and VALUES.
test.each(fewerSeeds)('GRAPH ?g evaluates any pattern in each graph, seed %i', async (seed) => {
  const maker = makerOf(seed);
  const { store, oracle } = await storesOf(maker, seed * 2 + 1);
  maker.usesGraphs = false;
  const variables = [...'abcdef'];
  let withRows = 0;
  for (let left = QUERIES_PER_GRAPH; left > 0; left--) {
    const group = maker.group(0);
    const where = `{ GRAPH ?g ${withoutHints(group)} }`;
    if (isTooLarge(store, where)) continue;
    const expected = GRAPHS.flatMap((graph) => {
      const options = { default_graph: oxigraph.namedNode(`x${graph}`) };
      return oracleRows(oracle, `SELECT * ${group}`, variables, options).map(
        (row) => `${row} ${graph.slice(1)}`,
      );
    });
    expect(rows(store, `SELECT ${COLUMNS} ${where}`).join('\n'), where).toBe(expected.sort().join('\n'));
    withRows += Number(expected.length > 0);
  }
  expect(withRows).toBeGreaterThan(QUERIES_PER_GRAPH / 3);
});

test.each(fewerSeeds)(
  'a valid-time constraint is the same as a store of what passes it, seed %i',
  async (seed) => {
    const maker = makerOf(seed);
    const { random } = maker;
    maker.usesGraphs = false;
    const facts = random.several(maker.nodes.length * 8, maker.nodes.length * 8, () => {
      const from = random.between(2001, 2006);
      return { triple: maker.triple(), from, to: from + random.between(0, 4) };
    });
    const timed = openRdf(
      await loadTrig(
        facts.map(({ triple, from, to }) => `<urn:valid:${from}/${to}> { ${triple} }`).join('\n'),
      ),
    );
    const holdsIn = (triple: string) => (year: number) =>
      facts.some((fact) => fact.triple === triple && fact.from <= year && year <= fact.to);
    const constraints = [
      ['at', '2003', (triple: string) => holdsIn(triple)(2003)],
      ['during', '2007/2008', (triple: string) => [2007, 2008].some(holdsIn(triple))],
      ['throughout', '2004/2006', (triple: string) => [2004, 2005, 2006].every(holdsIn(triple))],
    ] as const;
    let withRows = 0;
    for (const [kind, time, passes] of constraints) {
      const plain = openRdf(
        await loadTrig(
          facts
            .map(({ triple }) => triple)
            .filter(passes)
            .join('\n'),
        ),
      );
      for (let left = QUERIES_PER_GRAPH / constraints.length; left > 0; left--) {
        const query = maker.query();
        const [sparql, where] = [query.sparql, query.where].map(withoutHints);
        if (isTooLarge(plain, where)) continue;
        const expected = rows(plain, sparql).join('\n');
        const options = {
          [kind]: time,
          plan: random.pick(['auto', 'cross', 'two-level', 'match-first'] as const),
        };
        expect(rows(timed, sparql, options).join('\n'), `${sparql} ${JSON.stringify(options)}`).toBe(
          expected,
        );
        const scoped = sparql.replace(where, () => `{ GRAPH <urn:valid:${kind}:${time}> ${where} }`);
        // An EXISTS in a SELECT clause is outside the GRAPH, so it needs the option.
        if (!sparql.replace(where, '').includes('EXISTS'))
          expect(rows(timed, scoped).join('\n'), scoped).toBe(expected);
        withRows += Number(expected !== '' && expected !== 'false');
      }
    }
    expect(withRows).toBeGreaterThan(QUERIES_PER_GRAPH / 3);
  },
);

test('follows the standard where Oxigraph does not', async () => {
  const store = openRdf(await loadTrig(':a :p :b ; :q :b, 1 . :g { :a :p :z } :h { :y :q :z }'));
  const integer = (number: number) => `"${number}"^^<http://www.w3.org/2001/XMLSchema#integer>`;
  const cases = {
    'SELECT ?x { ?x :p|:q :b }': ['a', 'a'],
    'SELECT ?x { :a !:r :b }': ['-', '-'],
    'SELECT ?x { :none :p* ?x }': ['none'],
    'SELECT (COUNT(?x + 1) AS ?n) { :a :q ?x }': [integer(1)],
    'SELECT (COUNT(*) AS ?n) { FILTER(false) }': [integer(0)],
    'SELECT (COUNT(DISTINCT *) AS ?n) { :a :q/^:q ?x }': [integer(1)],
    'SELECT ?y { ?x :q ?o } GROUP BY (?x AS ?y)': ['a'],
    'SELECT ?x { GRAPH :none { VALUES ?x { 1 } } }': [],
    'SELECT ?g { GRAPH ?g { ?s :p ?o MINUS { ?x :p ?y } } }': ['g'],
    'SELECT ?x { ?x :p ?o { ?x :q 1 FILTER EXISTS { ?o :p :b } } }': ['a'],
  };
  for (const [sparql, expected] of Object.entries(cases))
    expect(rows(store, sparql), sparql).toEqual(expected);
});
