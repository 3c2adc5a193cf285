/**
 * Random paths on random graphs, against a plain reading of section 18.4 of SPARQL 1.1. The queries are given as
 * algebra, so that every kind of path reaches the operator. XMLTAPE_CASES sets how many, and XMLTAPE_SEED the first seed.
 */

import { expect, test } from 'vitest';
import { timeTestOf } from '../../../src/rdf/match/pattern.js';
import { SparqlRun } from '../../../src/rdf/sparql/evaluate/run.js';
import { resultOf } from '../../../src/rdf/store/results.js';
import { RdfCatalog } from '../../../src/rdf/tapes/catalog.js';
import { Random } from '../../helpers/random.js';
import { iri, loadTrig, short } from '../support.js';

const CASES = Number(process.env.XMLTAPE_CASES ?? 1600);
const SEED = Number(process.env.XMLTAPE_SEED ?? 1);
const QUERIES_PER_GRAPH = 400;

const NAMES = ['?a', '?b', '?g'];
const PREDICATES = ['p', 'q', 'r'];
const YEARS = ['2001', '2002'];
const GRAPHS = ['g', 'n0'];

function randomPath(random: Random, depth: number) {
  const inner = () => randomPath(random, depth + 1);
  const predicate = () => iri(random.chance(0.05) ? 'none' : random.pick(PREDICATES));
  if (depth === 3 || random.chance(depth * 0.25)) {
    if (random.chance(0.85)) return { kind: 'link', predicate: predicate() };
    return { kind: 'negated', predicates: random.several(0, 2, predicate) };
  }
  if (random.chance(0.4))
    return { kind: random.pick(['sequence', 'alternative']), operands: random.several(2, 3, inner) };
  return { kind: random.pick(['inverse', 'zeroOrMore', 'oneOrMore', 'zeroOrOne']), operand: inner() };
}

const nodesOf = (triples) => [...new Set<string>(triples.flatMap(([s, , o]) => [s, o]))];

/** Returns the bag of a path's [subject, object] pairs. An end that is undefined is a variable. */
function pairsOf(triples, path, subject?: string, object?: string): string[][] {
  const fitting = (pairs) => pairs.filter(([s, o]) => (subject ?? s) === s && (object ?? o) === o);
  const edges = (holds) => fitting(triples.filter(([, p]) => holds(p)).map(([s, , o]) => [s, o]));
  if (path.kind === 'link') return edges((p) => p === short(path.predicate));
  if (path.kind === 'negated') return edges((p) => !path.predicates.map(short).includes(p));
  if (path.kind === 'inverse') return pairsOf(triples, path.operand, object, subject).map(([s, o]) => [o, s]);
  if (path.kind === 'alternative')
    return path.operands.flatMap((each) => pairsOf(triples, each, subject, object));
  if (path.kind === 'sequence') {
    return path.operands
      .map((each, i, { length }) =>
        pairsOf(triples, each, i === 0 ? subject : undefined, i === length - 1 ? object : undefined),
      )
      .reduce((left, right) =>
        left.flatMap(([s, m]) => right.filter(([n]) => m === n).map(([, o]) => [s, o])),
      );
  }
  if (subject === undefined && object !== undefined) {
    const backward = { ...path, operand: { kind: 'inverse', operand: path.operand } };
    return pairsOf(triples, backward, object).map(([s, o]) => [o, s]);
  }
  const known = new Map<string, string[]>();
  const next = (node) => {
    if (!known.has(node))
      known.set(
        node,
        pairsOf(triples, path.operand, node).map(([, o]) => o),
      );
    return known.get(node) as string[];
  };
  return fitting(
    (subject === undefined ? nodesOf(triples) : [subject]).flatMap((start) => {
      const ends = new Set(path.kind === 'oneOrMore' ? next(start) : [start, ...next(start)]);
      if (path.kind !== 'zeroOrOne') for (const node of ends) for (const end of next(node)) ends.add(end);
      return [...ends].map((end) => [start, end]);
    }),
  );
}

/** Chooses a scope, and lists the value of ?g and the triples for each graph or time that it covers. */
function randomScope(random: Random, statements) {
  const within = (...places) => {
    const triples = statements
      .filter((each) => places.includes(each[3]))
      .map((each) => each.slice(0, 3).join());
    return [...new Set<string>(triples)].map((triple) => triple.split(','));
  };
  return random.pick<object>([
    { scope: {}, parts: [[undefined, within('', ...YEARS)]] },
    { scope: { test: timeTestOf('at', '2001') }, parts: [[undefined, within('', '2001')]] },
    { scope: {}, isUnion: true, parts: [[undefined, within('', ...YEARS, ...GRAPHS, 'input')]] },
    { scope: {}, from: ['x:g'], parts: [[undefined, within('g')]] },
    { scope: {}, from: ['x:g', 'x:n0'], parts: [[undefined, within(...GRAPHS)]] },
    { scope: { graph: iri('g') }, parts: [[undefined, within('g')]] },
    { scope: { graph: iri('none') }, parts: [] },
    { scope: { graph: 2 }, parts: [...GRAPHS, 'input'].map((graph) => [graph, within(graph)]) },
    { scope: { timeSlot: 2 }, parts: ['', ...YEARS].map((year) => [year || '../..', within(year)]) },
  ]);
}

/** Binds each variable among `places` to its value. Returns no row if they disagree. */
function extended(row, places, values) {
  const result = [...row];
  for (const [i, place] of places.entries()) {
    if (typeof place !== 'number' || values[i] === undefined) continue;
    result[place] ??= values[i];
    if (result[place] !== values[i]) return [];
  }
  return [result];
}

function check(catalog: RdfCatalog, random: Random, statements, nodes: string[]) {
  const { scope, from, isUnion, parts } = randomScope(random, statements);
  const path = randomPath(random, 0);
  const constant = () => random.pick([...nodes, 'none', 'none']);
  const subject = random.chance(0.3) ? constant() : random.pick([0, 0, 0, 0, 2]);
  const object = random.chance(0.3) ? random.pick([constant(), subject]) : random.pick([1, 1, 1, 1, 0, 2]);
  const [first, last] = [subject, object].map((end) => (typeof end === 'number' ? undefined : end));
  const nodeOf = (end) => (typeof end === 'number' ? end : iri(end));
  let pattern: object = { kind: 'path', subject: nodeOf(subject), path, object: nodeOf(object), scope };
  let inputs = [[]];
  if (random.chance(0.5)) {
    const slots = [random.between(0, 3), random.between(0, 3)];
    const triples = [{ nodes: [slots[0], iri('p'), slots[1]], scope: { graph: iri('input') } }];
    pattern = { kind: 'join', left: { kind: 'triples', triples }, right: pattern };
    inputs = statements
      .filter((each) => each[3] === 'input')
      .flatMap(([s, , o]) => extended([], slots, [s, o]));
  }
  const expected = parts.flatMap(([context, triples]) =>
    pairsOf(triples, path, first, last)
      .filter(([s]) => scope.timeSlot === undefined || nodesOf(triples).includes(s))
      .flatMap((pair) => inputs.flatMap((row) => extended(row, [subject, object, 2], [...pair, context]))),
  );
  const dataset = from && { defaultGraphs: from, namedGraphs: ['x:input'] };
  const form = { kind: 'select', slots: [0, 1, 2], isDistinct: false };
  const query = { form, pattern, names: [...NAMES, '?other'], order: [], offset: 0, limit: Infinity };
  const result = resultOf(query, () => new SparqlRun(catalog, query, { plan: 'auto', dataset, isUnion }));
  const found = Array.from(result, ({ a, b, g }) => [a, b, g].map(short).join());
  const wanted = expected.map((row) => [0, 1, 2].map((slot) => row[slot] ?? '-').join());
  expect(found.sort().join(' '), JSON.stringify({ pattern, from, isUnion })).toBe(wanted.sort().join(' '));
  return found.length;
}

for (let seed = SEED; seed < SEED + CASES / QUERIES_PER_GRAPH; seed++) {
  test(`paths agree with the standard's definition, seed ${seed}`, async () => {
    const random = new Random(seed);
    const nodes = Array.from({ length: random.between(3, 9) }, (_, i) => `n${i}`);
    const outsider = () => random.pick([...nodes, 'g', 'outside']);
    const made = [
      ...['', ...YEARS, ...GRAPHS].flatMap((place) =>
        random.several(1, 7, () => [random.pick(nodes), random.pick(PREDICATES), random.pick(nodes), place]),
      ),
      ...random.several(6, 10, () => [outsider(), 'p', outsider(), 'input']),
    ];
    const statements = [...new Set(made.map(String))].map((each) => each.split(','));
    const trig = statements.map(([s, p, o, place]) => {
      const graph = YEARS.includes(place) ? `<urn:valid:${place}>` : place && `:${place}`;
      return `${graph} { :${s} :${p} :${o} }`;
    });
    const catalog = RdfCatalog.open(await loadTrig(trig.join('\n')));
    try {
      let answered = 0;
      for (let i = 0; i < QUERIES_PER_GRAPH; i++)
        answered += Math.sign(check(catalog, random, statements, nodes));
      expect(answered).toBeGreaterThan(QUERIES_PER_GRAPH / 4);
    } finally {
      catalog.close();
    }
  });
}
