/**
 * After each of a series of random updates, every plan must answer as a plain scan of a list does.
 * XMLTAPE_ROUNDS sets how many updates, and XMLTAPE_SEED the first seed.
 */

import { join } from 'node:path';
import { expect, test } from 'vitest';
import { reviseStore } from '../../src/rdf/build/change.js';
import { dataFactory, loadRdf, type RdfStore } from '../../src/rdf/index.js';
import { changeOf } from '../../src/rdf/store/writing.js';
import { RdfCatalog } from '../../src/rdf/tapes/catalog.js';
import { Random } from '../helpers/random.js';
import { TINY_BUDGET } from '../helpers/scratch.js';
import { temporaryFolder } from '../helpers/stores.js';
import { iri, openRdf, rows, spellQuad, statementsIn } from './support.js';

const ROUNDS = Number(process.env.XMLTAPE_ROUNDS ?? 10);
const SEED = Number(process.env.XMLTAPE_SEED ?? 1);
const PLANS = ['auto', 'cross', 'two-level', 'match-first'] as const;
const PREDICATES = ['p', 'q', 'r', 's', 't', 'u'];

/** A time, in years. `../..` is the one that always holds. */
type Span = readonly [from: number, to: number];
interface Fact {
  triple: string[];
  span: Span;
}
interface Constraint {
  kind: 'at' | 'during' | 'throughout';
  span: Span;
}

const year = (value: number) =>
  Number.isFinite(value) ? (value < 0 ? '-' : '') + String(Math.abs(value)).padStart(4, '0') : '..';
const spell = ([from, to]: Span) => (from === to ? year(from) : `${year(from)}/${year(to)}`);
const keyOf = ({ triple, span }: Fact) => `${triple.join(' ')} ${spell(span)}`.replace(' ../..', '');
const quadOf = ({ triple, span }: Fact) =>
  dataFactory.quad(...triple.map(iri), iri(`urn:valid:${spell(span)}`));
const overlaps = ([a, b]: Span, [c, d]: Span) => a <= d && b >= c;

function randomSpan(random: Random): Span {
  const from = random.between(-12, 12);
  const to = from + random.pick([0, 0, 0, 1, 2, 5, 20]);
  return [random.chance(0.07) ? -Infinity : from, random.chance(0.07) ? Infinity : to];
}

/** The facts that count under a constraint, year by year. */
function holding(facts: Fact[], constraint: Constraint | undefined) {
  if (!constraint) return facts;
  const near = facts.filter(({ span }) => overlaps(span, constraint.span));
  if (constraint.kind !== 'throughout') return near;
  const years = Array.from({ length: 81 }, (_, i) => i - 40).filter((each) =>
    overlaps([each, each], constraint.span),
  );
  const spans = new Map<string, Span[]>();
  for (const { triple, span } of near) spans.set(`${triple}`, [...(spans.get(`${triple}`) ?? []), span]);
  return near.filter(({ triple }) =>
    years.every((each) => spans.get(`${triple}`)?.some((span) => overlaps(span, [each, each]))),
  );
}

function randomQuery(random: Random, nodes: string[]) {
  const constraint = (): Constraint => {
    const [kind, span] = [random.pick(['at', 'during', 'throughout'] as const), randomSpan(random)];
    const point = random.between(-12, 12);
    return { kind, span: kind === 'at' ? [point, point] : span };
  };
  const whole = random.chance(0.8) ? constraint() : undefined;
  const variables = ['?a'];
  const patterns = random.several(1, 4, () => {
    const known = random.chance(0.15) ? random.pick(nodes) : random.pick(variables);
    const other = random.chance(0.2) ? random.pick([...nodes, ...variables]) : `?v${variables.length}`;
    if (other[0] === '?') variables.push(other);
    const predicate = random.chance(0.08) ? '?p' : random.pick(PREDICATES);
    const terms = random.chance(0.7) ? [known, predicate, other] : [other, predicate, known];
    return {
      terms: random.chance(0.2) ? [...terms, '?t'] : terms,
      own: random.chance(0.25) ? constraint() : undefined,
    };
  });
  const names = [...new Set([...variables, '?p', '?t'])];
  const texts = patterns.map(({ terms, own }) => {
    const triple = terms
      .slice(0, 3)
      .map((term) => (term[0] === '?' ? term : `:${term}`))
      .join(' ');
    const timed = terms[3] ? `GRAPH <urn:valid:?t> { ${triple} }` : `${triple} .`;
    return own ? `GRAPH <urn:valid:${own.kind}:${spell(own.span)}> { ${timed} }` : timed;
  });
  const options = whole && { [whole.kind]: spell(whole.span) };
  return { sparql: `SELECT ${names.join(' ')} { ${texts.join(' ')} }`, options, patterns, whole, names };
}

/** Undefined if there are too many rows to be worth comparing. */
function scanned(facts: Fact[], { patterns, whole, names }: ReturnType<typeof randomQuery>) {
  let solutions: Record<string, string>[] = [{}];
  for (const { terms, own } of patterns) {
    const tuples = holding(facts, own ?? whole).map(({ triple, span }) =>
      [...triple, spell(span)].slice(0, terms.length),
    );
    const fitting = tuples.filter((tuple) => terms.every((term, i) => term[0] === '?' || term === tuple[i]));
    const distinct = [...new Map(fitting.map((tuple) => [`${tuple}`, tuple])).values()];
    if (solutions.length * distinct.length > 60_000) return undefined;
    solutions = solutions.flatMap((solution) =>
      distinct.flatMap((tuple) => {
        if (terms.some((term, i) => term in solution && solution[term] !== tuple[i])) return [];
        const next = {
          ...solution,
          ...Object.fromEntries(terms.flatMap((term, i) => (term[0] === '?' ? [[term, tuple[i]]] : []))),
        };
        return terms.every((term, i) => term[0] !== '?' || next[term] === tuple[i]) ? [next] : [];
      }),
    );
  }
  return solutions.length > 3000
    ? undefined
    : solutions.map((solution) => names.map((name) => solution[name] ?? '-').join(' ')).sort();
}

function expectSameStatements(store: RdfStore, facts: Fact[], random: Random) {
  expect(store.verify().problems).toEqual([]);
  expect(statementsIn(store).join()).toBe(facts.map(keyOf).sort().join());
  const terms = random.pick(facts).triple.map((term) => (random.chance(0.5) ? term : undefined));
  const fitting = facts.filter(({ triple }) => terms.every((term, i) => !term || term === triple[i]));
  const [s, p, o] = terms.map((term) => term && iri(term));
  const constraint: Constraint = { kind: random.pick(['during', 'throughout']), span: randomSpan(random) };
  const found = Array.from(
    store.statements(s, p, o, null, { [constraint.kind]: spell(constraint.span) }),
    spellQuad,
  );
  expect(found.sort()).toEqual(holding(fitting, constraint).map(keyOf).sort());
  expect(store.countQuads(s, p, o)).toBe(new Set(fitting.map(({ triple }) => `${triple}`)).size);
}

function hubCounter(path: string) {
  const catalog = RdfCatalog.open(path, undefined);
  const counts = catalog.index.filterOf(catalog.index.idOf('<x:n0'))?.counts ?? [];
  catalog.close();
  return Math.max(0, ...counts);
}

test.each([
  { seed: SEED, startsTimeless: false },
  { seed: SEED + 1, startsTimeless: true },
])('seed $seed, starting without times: $startsTimeless', async ({ seed, startsTimeless }) => {
  const random = new Random(Math.imul(seed, 0x2c1b3c6d));
  const nodes = Array.from({ length: 60 }, (_, index) => `n${index}`);
  const randomFact = (isTimeless = random.chance(0.15)): Fact => ({
    triple: [
      random.pick(nodes.slice(0, random.between(1, nodes.length))),
      random.pick(PREDICATES.slice(0, random.between(2, 6))),
      random.pick(nodes),
    ],
    span: isTimeless ? [-Infinity, Infinity] : randomSpan(random),
  });
  const model = new Map(
    random
      .several(900, 900, () => randomFact(startsTimeless || undefined))
      .map((fact) => [keyOf(fact), fact]),
  );
  const path = join(temporaryFolder(), 'store');
  await loadRdf([...model.values()].map(quadOf), path, { pageSize: 512 });
  const seen = {
    parts: new Set<number>(),
    counters: [] as number[],
    withRows: 0,
    accesses: new Set<string>(),
  };

  for (let round = 0; round < ROUNDS; round++) {
    const before = [...model.values()];
    nodes.push(`new${round}`);
    const size = random.pick([3, 20, 90]);
    // The hub's counters are driven past their four bits, and back.
    const remove =
      round % 4 === 2
        ? before.filter(({ triple }) => triple.includes('n0')).slice(3)
        : random.several(0, size, () => (random.chance(0.8) ? random.pick(before) : randomFact()));
    const add = random.several(1, size, () =>
      random.chance(0.2) ? { ...random.pick(before), span: randomSpan(random) } : randomFact(),
    );
    if (round % 4 === 0)
      add.push(
        ...random.several(40, 40, () => ({
          triple: ['n0', 'p', random.pick(nodes)],
          span: randomSpan(random),
        })),
      );
    const was = new Set(model.keys());
    for (const fact of remove) model.delete(keyOf(fact));
    for (const fact of add) model.set(keyOf(fact), fact);
    const change = changeOf({ add: add.map(quadOf), remove: remove.map(quadOf) }, {});
    expect(
      await reviseStore(path, {
        ...change,
        budget: round % 3 === 1 ? { ...TINY_BUDGET, internWords: 1500 } : undefined,
      }),
    ).toEqual({
      added: [...model.keys()].filter((key) => !was.has(key)).length,
      removed: [...was].filter((key) => !model.has(key)).length,
    });

    const [store, facts] = [
      openRdf(path, { bufferPages: round % 2 === 0 ? 8 : undefined }),
      [...model.values()],
    ];
    expectSameStatements(store, facts, random);
    seen.parts.add(store.info().parts);
    seen.counters.push(hubCounter(path));
    for (let left = 14; left > 0; left--) {
      const query = randomQuery(random, nodes);
      const expected = scanned(facts, query);
      for (const plan of expected ? PLANS : []) {
        const options = { ...query.options, plan };
        expect(rows(store, query.sparql, options).join(), `${query.sparql} ${JSON.stringify(options)}`).toBe(
          expected?.join(),
        );
        for (const { access } of store.explain(`PREFIX : <x:> ${query.sparql}`, options).steps)
          seen.accesses.add(access);
      }
      seen.withRows += Number(Boolean(expected?.length));
    }
    store.close();
  }
  expect(seen.parts.size).toBeGreaterThan(1);
  expect([Math.min(...seen.counters) < 16, Math.max(...seen.counters) >= 32]).toEqual([true, true]);
  expect(seen.withRows).toBeGreaterThan(ROUNDS * 4);
  expect([...seen.accesses]).toEqual(
    expect.arrayContaining(['count filters', 'subject by time', 'object by time', 'predicate by time']),
  );
});
