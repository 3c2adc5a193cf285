/** Random graphs and queries, against Oxigraph. XMLTAPE_CASES sets how many queries, and XMLTAPE_SEED the first seed. */

import { join } from 'node:path';
import oxigraph from 'oxigraph';
import { expect, test } from 'vitest';
import { loadRdf, updateRdf } from '../../../src/rdf/index.js';
import { Random } from '../../helpers/random.js';
import { temporaryFolder } from '../../helpers/stores.js';
import { expectSoundRdf, openRdf, quads, rowsInOrder, short, spellQuad } from '../support.js';

const CASES = Number(process.env.XMLTAPE_CASES ?? 1200);
const SEED = Number(process.env.XMLTAPE_SEED ?? 1);
const QUERIES_PER_GRAPH = 300;
const MOST_ROWS = 5000;

const VARIABLES = ['?a', '?b', '?c', '?d'];
const PREDICATES = [':p', ':q', ':r', ':n0'];
const LITERALS = ['1', '2', '7', '"1"', '"b"', '"b"@en', 'true'];
const GRAPHS = [':g', ':h', ':n1'];

class Maker {
  readonly nodes: string[];

  constructor(readonly random: Random) {
    this.nodes = Array.from({ length: random.between(4, 25) }, (_, index) => `:n${index}`);
  }

  statement() {
    const { random, nodes } = this;
    const triple = `${random.pick(nodes)} ${random.pick(PREDICATES)} ${random.pick(random.chance(0.3) ? LITERALS : nodes)} .`;
    return random.chance(0.35) ? `${random.pick(GRAPHS)} { ${triple} }` : triple;
  }

  private place(constants: string[], chance: number) {
    return this.random.pick(this.random.chance(chance) ? constants : VARIABLES);
  }

  private condition(depth = 0): string {
    const { random } = this;
    const [a, b] = [random.pick(VARIABLES), this.place([...this.nodes, '1', '"b"'], 0.5)];
    if (depth < 2 && random.chance(0.3))
      return `(${this.condition(depth + 1)} ${random.pick(['&&', '||'])} ${this.condition(depth + 1)})`;
    return random.pick([
      `bound(${a})`,
      `!bound(${a})`,
      `isIRI(${a})`,
      `${a} = ${b}`,
      `!sameTerm(${a}, ${b})`,
      `${a} > 1`,
    ]);
  }

  private triple() {
    return `${this.place([...this.nodes, ':none'], 0.12)} ${this.place(PREDICATES, 0.85)} ${this.place([...this.nodes, ...LITERALS], 0.2)} .`;
  }

  group(depth: number): string {
    const { random } = this;
    const element = () => {
      const inner = () => this.group(depth + 1);
      if (depth === 2 || random.chance(0.45))
        return random.chance(0.2) ? `FILTER(${this.condition()})` : this.triple();
      return random.pick([
        () => `OPTIONAL ${inner()}`,
        () => `OPTIONAL ${inner()}`,
        () => `${inner()} UNION ${inner()}`,
        () => `GRAPH ${random.pick([...GRAPHS, ':none', '?g', '?g'])} ${inner()}`,
        inner,
      ])();
    };
    // Oxigraph pushes GRAPH down to the triples, so it is right only about a group that starts with one.
    return `{ ${this.triple()} ${random.several(0, depth === 0 ? 3 : 2, element).join(' ')} }`;
  }

  query() {
    const { random } = this;
    const from = () => `FROM ${random.pick(['', 'NAMED '])}${random.pick(GRAPHS)}`;
    // Oxigraph repeats a triple that two graphs of FROM share, so there is at most one.
    const dataset = random.chance(0.12) ? `${from()} FROM NAMED :h` : '';
    const where = `${dataset} ${this.group(0)}`;
    const sparql = random.pick([
      `SELECT ?a ?b ?c ?d ?g ${where}`,
      `SELECT ?a ?b ?c ?d ?g ${where}`,
      `SELECT DISTINCT ?b ?a ${where}`,
      `SELECT ${random.pick(['', 'DISTINCT'])} ?a ${where} ORDER BY DESC(isLiteral(?a)) STR(?a) LANG(?a) STR(DATATYPE(?a)) OFFSET 1 LIMIT 7`,
      `CONSTRUCT { ?b :s ?a . ?a ?c 1 } ${where}`,
      `ASK ${where}`,
    ]);
    return { sparql, where };
  }
}

function oracleRows(oracle, sparql: string) {
  const answer = oracle.query(`PREFIX : <x:> ${sparql}`);
  if (typeof answer === 'boolean') return [String(answer)];
  if (sparql.startsWith('CONSTRUCT')) return [...new Set(answer.map(spellQuad))];
  const names = /^SELECT[^{]*/.exec(sparql)?.[0].match(/(?<=\?)\w/g) ?? [];
  return answer.map((row) => names.map((name) => short(row.get(name))).join(' '));
}

const seeds = Array.from({ length: Math.ceil(CASES / QUERIES_PER_GRAPH) }, (_, index) => SEED + index);

test.each(seeds)('seed %i', async (seed) => {
  const random = new Random(Math.imul(seed, 0x2c1b3c6d));
  const maker = new Maker(random);
  const some = (count: number) => quads(random.several(count, count, () => maker.statement()).join('\n'));
  const path = join(temporaryFolder(), 'store');
  const oracle = new oxigraph.Store();
  // Unreachable statements make the first part too large to be merged, so that queries cross parts and removals.
  const padding = quads(
    Array.from({ length: seed % 2 === 0 ? 600 : 0 }, (_, i) => `:pad { :pad :pad ${i} }`).join(' '),
  );
  const [first, removed, added] = [some(maker.nodes.length * 6), some(40), some(20)];
  await loadRdf([...first, ...padding], path, { pageSize: 512 });
  await updateRdf(path, { remove: [...removed, ...first.slice(0, 10)], add: added });
  for (const quad of [...first, ...padding]) oracle.add(quad);
  for (const quad of [...removed, ...first.slice(0, 10)]) oracle.delete(quad);
  for (const quad of added) oracle.add(quad);
  expectSoundRdf(path);

  const store = openRdf(path, { bufferPages: seed % 3 === 0 ? 4 : undefined });
  let withRows = 0;
  for (let left = QUERIES_PER_GRAPH; left > 0; left--) {
    const { sparql, where } = maker.query();
    if (rowsInOrder(store, `SELECT ?a ${where} OFFSET ${MOST_ROWS} LIMIT 1`).length > 0) continue;
    const [found, expected] = [rowsInOrder(store, sparql), oracleRows(oracle, sparql)];
    const inOrder = (list: string[]) => (sparql.includes('ORDER BY') ? list : list.sort()).join('\n');
    expect(inOrder(found), sparql).toBe(inOrder(expected));
    withRows += Number(found.length > 0 && found[0] !== 'false');
  }
  expect(withRows).toBeGreaterThan(QUERIES_PER_GRAPH / 6);
});
