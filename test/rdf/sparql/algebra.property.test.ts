// Random patterns go through the rewrite and the operators, and through a literal reading of section 18.5 of
// SPARQL 1.1. It covers what other engines get wrong, such as a subquery or MINUS inside GRAPH.

import { expect, test } from 'vitest';
import { SparqlRun } from '../../../src/rdf/sparql/evaluate/run.js';
import { rewriteQuery } from '../../../src/rdf/sparql/rewrite.js';
import { compileCondition, compileValue } from '../../../src/rdf/sparql/values/compile.js';
import { possibleSlots } from '../../../src/rdf/sparql/variables.js';
import { resultOf } from '../../../src/rdf/store/results.js';
import { RdfCatalog } from '../../../src/rdf/tapes/catalog.js';
import { factory, XSD_NS } from '../../../src/rdf/terms.js';
import { Random } from '../../helpers/random.js';
import { iri, loadTrig, quads, short } from '../support.js';

const QUERIES = Number(process.env.XMLTAPE_CASES ?? 300);
const typed = (text, type) => factory.literal(text, factory.namedNode(XSD_NS + type));
const NODES = ['a', 'b', 'c', 'g'].map(iri);
const PREDICATES = ['p', 'q'].map(iri);
const LITERALS = [
  typed('1', 'integer'),
  typed('01', 'integer'),
  typed('2', 'integer'),
  typed('1', 'float'),
  factory.literal('x:a'),
];
const TERMS = [...NODES, ...LITERALS];
const GRAPHS = ['g', 'a'];
const call = (name, ...args) => ({ kind: 'call', name, args });
const variable = (slot) => ({ kind: 'variable', slot });
const UNMODIFIED = { order: [], offset: 0, limit: Number.POSITIVE_INFINITY };

class PatternMaker {
  slots = 0;
  constructor(readonly random) {}

  pick = (items) => this.random.pick(items);
  some = (least, most, make) => this.random.several(least, most, make);
  variables = () => this.some(4, 4, () => this.slots++);

  operand(at, depth) {
    return this.pick([
      () => variable(this.pick(at.variables)),
      () => variable(this.pick(at.variables)),
      () => variable(this.pick(at.variables)),
      () => ({ kind: 'term', term: this.pick(TERMS) }),
      () => call(this.pick(['str', 'uplus']), variable(this.pick(at.variables))),
      () => (depth > 0 ? this.condition(at, depth - 1) : variable(this.pick(at.variables))),
    ])();
  }

  condition(at, depth) {
    const operand = () => this.operand(at, depth);
    const exists = () => ({ kind: 'exists', pattern: this.pattern(at, depth - 1) });
    return this.pick([
      () => call('=', operand(), operand()),
      () => call(this.pick(['=', 'sameterm', '!=']), operand(), operand()),
      () => call('in', operand(), ...this.some(0, 3, () => ({ kind: 'term', term: this.pick(NODES) }))),
      () => call('!', call('bound', variable(this.pick(at.variables)))),
      ...(depth > 0
        ? [
            exists,
            () => call('!', exists()),
            () => call(this.pick(['&&', '||']), ...this.some(2, 2, () => this.condition(at, depth - 1))),
          ]
        : []),
    ])();
  }

  triples(at) {
    const node = (terms) => (this.random.chance(0.2) ? this.pick(terms) : this.pick(at.variables));
    const triple = () => ({
      nodes: [node(NODES), this.pick(PREDICATES), node(TERMS)],
      scope: { graph: at.graph },
    });
    return { kind: 'triples', triples: this.some(1, this.pick([1, 2]), triple) };
  }

  values(at) {
    const slots = [...new Set(this.some(1, 2, () => this.pick(at.variables)))];
    return {
      kind: 'values',
      slots,
      rows: this.some(1, 4, () => slots.map(() => this.pick([...TERMS, undefined, undefined]))),
    };
  }

  subquery(at, depth) {
    const variables = this.variables();
    const inner = { ...at, variables };
    let pattern = this.pattern(inner, depth);
    let projected = variables.slice(0, this.random.between(1, 3));
    if (this.random.chance(0.5)) {
      const operand = this.pick([variables, this.operand(inner, 1)]);
      const aggregate = {
        slot: this.slots++,
        name: 'count',
        operand,
        isDistinct: this.pick([true, false]),
        separator: ' ',
      };
      pattern = { kind: 'group', operand: pattern, keys: projected.slice(1), aggregates: [aggregate] };
      projected = [...projected.slice(1), aggregate.slot];
    }
    const first = this.random.between(0, 3);
    const projection = projected.map((from, i) => ({ from, to: at.variables[(first + i) % 4] }));
    return { kind: 'subquery', pattern, projection, isDistinct: this.pick([true, false]), ...UNMODIFIED };
  }

  pattern(at, depth) {
    const triples = () => this.triples(at);
    if (depth <= 0)
      return this.pick([
        triples,
        triples,
        triples,
        triples,
        triples,
        () => this.values(at),
        () => ({ kind: 'triples', triples: [] }),
      ])();
    const part = () => this.pattern(at, depth - 1 - this.pick([0, 0, 1]));
    const join = () => ({ kind: 'join', left: part(), right: part() });
    const filter = () => ({ kind: 'filter', operand: part(), condition: this.condition(at, depth - 1) });
    return this.pick([
      join,
      join,
      filter,
      filter,
      () => ({
        kind: 'optional',
        left: part(),
        right: part(),
        conditions: this.some(0, 1, () => this.condition(at, depth - 1)),
      }),
      () => ({ kind: 'union', operands: [part(), part()] }),
      () => ({ kind: 'minus', left: part(), right: part() }),
      () => this.subquery(at, depth - 1),
      () => {
        const operand = part();
        const slot = this.pick(at.variables);
        if (possibleSlots(operand).includes(slot)) return operand;
        return { kind: 'extend', operand, slot, expression: this.operand(at, depth - 1) };
      },
      () => {
        const name = this.pick([...at.variables, iri('g'), iri('b')]);
        return { kind: 'graph', name, operand: this.pattern({ ...at, graph: name }, depth - 1) };
      },
    ])();
  }
}

/** A solution is an object from slots to terms. `given` is the solution that an enclosing EXISTS tests. */
function solutionsOf(pattern, data, graph, given) {
  const of = (part) => solutionsOf(part, data, graph, given);
  const agree = (a, b) => Object.keys(a).every((slot) => !b[slot] || a[slot].equals(b[slot]));
  const join = (left, right) =>
    left.flatMap((a) => right.filter((b) => agree(a, b)).map((b) => ({ ...a, ...b })));
  const allowed = (rows) => rows.filter((row) => agree(row, given));
  const rowOf = (pairs) => Object.fromEntries(pairs.filter(([, term]) => term));
  const keyOf = (row, slots) => slots.map((slot) => short(row[slot])).join(' ');
  const evaluate = (compile, expression, own) => {
    const row = { ...given, ...own };
    const replace = (part) => {
      if (part.kind !== 'exists')
        return part.kind === 'call' ? { ...part, args: part.args.map(replace) } : part;
      return {
        kind: 'term',
        term: typed(`${solutionsOf(part.pattern, data, graph, row).length > 0}`, 'boolean'),
      };
    };
    return compile(replace(expression), {})({ isBound: (slot) => slot in row, term: (slot) => row[slot] });
  };
  const holds = (condition, row) => evaluate(compileCondition, condition, row);
  const match = (node, term) =>
    typeof node === 'number' ? [{ [node]: term }] : node.equals(term) ? [{}] : [];
  switch (pattern.kind) {
    case 'triples': {
      const here = data.filter((quad) => quad.graph.equals(graph));
      const matches = ({ nodes }) =>
        here.flatMap((quad) =>
          [quad.subject, quad.predicate, quad.object].map((term, i) => match(nodes[i], term)).reduce(join),
        );
      return allowed(pattern.triples.map(matches).reduce(join, [{}]));
    }
    case 'values':
      return allowed(pattern.rows.map((row) => rowOf(pattern.slots.map((slot, i) => [slot, row[i]]))));
    case 'join':
      return join(of(pattern.left), of(pattern.right));
    case 'union':
      return pattern.operands.flatMap(of);
    case 'filter':
      return of(pattern.operand).filter((row) => holds(pattern.condition, row));
    case 'optional': {
      const right = of(pattern.right);
      return of(pattern.left).flatMap((row) => {
        const extended = join([row], right).filter((both) =>
          pattern.conditions.every((each) => holds(each, both)),
        );
        return extended.length > 0 ? extended : [row];
      });
    }
    case 'minus': {
      const right = of(pattern.right);
      const inScope = possibleSlots(pattern.left).filter((slot) =>
        possibleSlots(pattern.right).includes(slot),
      );
      const overlap = (a, b) => inScope.some((slot) => given[slot] || (a[slot] && b[slot]));
      return of(pattern.left).filter((a) => !right.some((b) => agree(a, b) && overlap(a, b)));
    }
    case 'extend':
      return allowed(
        of(pattern.operand).map((row) => ({
          ...row,
          ...rowOf([[pattern.slot, evaluate(compileValue, pattern.expression, row)]]),
        })),
      );
    case 'graph':
      return GRAPHS.map(iri).flatMap((name) =>
        join(allowed(match(pattern.name, name)), solutionsOf(pattern.operand, data, name, given)),
      );
    case 'group': {
      const {
        keys,
        aggregates: [{ slot, operand, isDistinct }],
      } = pattern;
      const groups = new Map(keys.length === 0 ? [['', []]] : []);
      for (const row of of(pattern.operand))
        groups.set(keyOf(row, keys), [...(groups.get(keyOf(row, keys)) ?? []), row]);
      return Array.from(groups.values(), (rows) => {
        const counted = Array.isArray(operand)
          ? rows.map((row) => keyOf(row, operand))
          : rows.flatMap((row) => evaluate(compileValue, operand, row) ?? []).map(short);
        const count = typed(String(isDistinct ? new Set(counted).size : counted.length), 'integer');
        return rowOf([[slot, count], ...keys.map((key) => [key, rows[0][key]])]);
      });
    }
    default: {
      const outer = pattern.projection.map(({ to }) => to);
      const rows = solutionsOf(pattern.pattern, data, graph, {}).map((row) =>
        rowOf(pattern.projection.map(({ from, to }) => [to, row[from]])),
      );
      return allowed(
        pattern.isDistinct ? [...new Map(rows.map((row) => [keyOf(row, outer), row])).values()] : rows,
      );
    }
  }
}

test.each([1, 2, 3])("patterns agree with the standard's algebra, seed %i", async (seed) => {
  const maker = new PatternMaker(new Random(seed));
  const spell = (terms) => short(maker.pick(terms)).replace(/^[a-z]$/, ':$&');
  const statements = (count) =>
    [
      ...new Set(maker.some(count, count, () => `${spell(NODES)} ${spell(PREDICATES)} ${spell(TERMS)} .`)),
    ].join(' ');
  const trig = statements(14) + GRAPHS.map((name) => ` :${name} { ${statements(6)} }`).join('');
  const data = quads(trig).map((quad) => factory.fromQuad(quad));
  const catalog = RdfCatalog.open(await loadTrig(trig), undefined);
  let answered = 0;
  for (let i = 0; i < QUERIES; i++) {
    maker.slots = 0;
    const slots = maker.variables();
    const pattern = maker.pattern({ variables: slots }, 2 + (i % 3));
    const names = Array.from({ length: maker.slots }, (_, slot) => `?v${slot}`);
    const query = rewriteQuery({
      form: { kind: 'select', slots, isDistinct: false },
      pattern,
      names,
      ...UNMODIFIED,
    });
    const result = resultOf(query, () => new SparqlRun(catalog, query, { plan: 'auto' }));
    const actual = Array.from(result, (row) => Object.values(row).map(short).join(' '));
    const expected = solutionsOf(pattern, data, factory.defaultGraph(), {}).map((row) =>
      slots.map((slot) => short(row[slot])).join(' '),
    );
    const text = JSON.stringify(pattern, (_, part) => (part?.termType ? short(part) : part));
    expect(actual.sort(), `${trig}\n${text}`).toEqual(expected.sort());
    answered += Number(actual.length > 0);
  }
  catalog.close();
  expect(answered).toBeGreaterThan(QUERIES / 3);
});
