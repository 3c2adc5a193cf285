/** Queries that would look at every pair of nodes if evaluated naively: their answers, and the work they do. */

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { addDocuments } from '../../src/index.js';
import { KeptConstants } from '../../src/query/expr/constants.js';
import { QueryMeter } from '../../src/support/query-meter.js';
import { Oracle } from '../helpers/oracle.js';
import { Random } from '../helpers/random.js';
import { buildStoreFrom, openTestStore, storeOf, temporaryFolder } from '../helpers/stores.js';

afterEach(() => vi.restoreAllMocks());

const AXES = ['preceding-sibling', 'following-sibling', 'preceding', 'following'];
const PREDICATES = [
  '[@v > 1]',
  '[position() > 1]',
  '[position() mod 2 = 0]',
  '[position() mod 3 != 1][b]',
  '[(position() - 1) mod 3 = 0 and @v]',
  '[(position() - 4) mod 3 = -1]',
  '[(last() - position()) mod 2 = 0]',
  '[position() mod 2 = last() mod 2 or position() < 2.5]',
  '[position() != 2]',
  '[position() = 1 or position() = last()]',
  '[position() > 2][position() mod 3 > 0][position() > 1][position() < last()]',
  '[position() mod 2 = 0 or position() mod 3 = 0][3]',
  '[position() mod 2 and count(b)]',
];
const TAILS = [
  '',
  '/@v',
  '/@v',
  '/b',
  '/*/@v',
  '//b',
  '//@v',
  '/b[1]/@v',
  '/..',
  '/following-sibling::*[1]/@v',
];

function randomDocument(random: Random, values: string[]) {
  const element = (depth: number): string => {
    const name = random.pick(['a', 'a', 'b']);
    const children = depth < 3 && random.chance(0.3) ? random.several(1, 4, () => element(depth + 1)) : [];
    const attribute = random.chance(0.8) ? ` v="${random.pick(values)}"` : '';
    return `<${name}${attribute}>${children.join('') || '1'}</${name}>`;
  };
  return `<r>${random.several(25, 45, () => element(0)).join('')}</r>`;
}

function randomNodeSet(random: Random) {
  const path = () =>
    `${random.pick(['', '', '', '', '../'])}${random.pick(AXES)}::${random.pick(['a', 'b', '*'])}` +
    `${random.chance(0.35) ? random.pick(PREDICATES) : ''}${random.pick(TAILS)}`;
  if (random.chance(0.5)) return path();
  const operands = random.several(2, 3, () =>
    random.chance(0.2) ? random.pick(['.', '@v', '../b', '/r/b']) : path(),
  );
  return random.chance(0.2) ? `(${operands.join(' | ')})/@v` : operands.join(' | ');
}

function exported(store, records: string, fields: string[]) {
  const table = store.export(records, { fields: fields.map((field, i) => [`f${i}`, field]) });
  const lines = [...table].join('').trimEnd().split(/\r?\n/);
  return lines.slice(1).map((line) => line.split(','));
}

test.each([
  ['integers and halves', ['1', '2', '-7', '0.5', '-0', '40']],
  ['decimals that get rounded', ['0.1', '0.7', '-3.3', '1000000.01', '2']],
  ['integers that get rounded', ['9007199254740992', '1', '-9007199254740992', '3']],
  ['values that are not numbers', ['1', '2', '3', '4', '5', '6', '7', '8', '0.1', 'x']],
])(
  'sideways node-sets of %s agree with libxml2, and add in document order',
  async (name, values) => {
    const random = new Random(name.length);
    const xml = randomDocument(random, values);
    const store = await storeOf(xml);
    const oracle = new Oracle(xml);
    const numbers = Array.from({ length: oracle.size }, (_, id) => Number(oracle.text(id)));
    const records = '//*[not(self::r)]';
    const contexts = oracle.ids(records);
    for (let i = 0; i < 25; i++) {
      const nodes = randomNodeSet(random);
      const sets = contexts.map((context) => oracle.ids(nodes, { context }));
      const expected = sets.map((ids) => {
        const found = ids.map((id) => numbers[id]);
        const sum = found.reduce((a, b) => a + b, 0);
        const bounds = ids.length > 0 ? [Math.min(...found), Math.max(...found)] : [Number.NaN, Number.NaN];
        return [ids.length, sum, sum / ids.length, ...bounds, found[0] ?? Number.NaN].map(
          (value) => value + 0,
        );
      });
      const fields = ['count', 'sum', 'avg', 'min', 'max', 'number'].map((name) => `${name}(${nodes})`);
      expect(
        exported(store, records, fields).map((row) => row.map(Number)),
        nodes,
      ).toEqual(expected);
      const selected = (xpath: string) => [...store.query(xpath).ids()];
      expect(selected(`${records}[count(${nodes}) mod 2 = 1]`), nodes).toEqual(
        contexts.filter((_, at) => sets[at].length % 2 === 1),
      );
      expect(selected(`${records}[${nodes}]`), nodes).toEqual(
        contexts.filter((_, at) => sets[at].length > 0),
      );
      const whole = `/r/*[position() mod 9 = 0]/${random.pick(AXES)}::a${random.pick(PREDICATES)}`;
      expect(selected(whole), whole).toEqual(oracle.ids(whole));
    }
    oracle.close();
  },
  60_000,
);

function wideDocument(size: number) {
  const record = (i: number) => `<a id="${i}" v="${i % 7}" p="${i % 9}.1"><b ref="${i * 2}">${i % 5}</b></a>`;
  return `<r>${Array.from({ length: size }, (_, i) => record(i)).join('')}</r>`;
}

describe('four times the siblings take less than eight times the work', async () => {
  const stores = [await storeOf(wideDocument(500)), await storeOf(wideDocument(2000))];

  /** Work is the ticks of the query meter, plus the pages that are asked for. */
  function expectLinear(use: (store) => unknown) {
    let ticks = 0;
    const { tick } = QueryMeter.prototype;
    QueryMeter.prototype.tick = (weight = 1) => {
      ticks += weight;
    };
    try {
      const [small, large] = stores.map((store) => {
        const before = ticks + store.stats.logicalReads;
        use(store);
        return ticks + store.stats.logicalReads - before;
      });
      expect(large).toBeLessThan(small * 8);
    } finally {
      QueryMeter.prototype.tick = tick;
    }
  }

  test.each([
    ...AXES.flatMap((axis) => [
      `sum(${axis}::a)`,
      `avg(${axis}::a/@v)`,
      `min(${axis}::a/@p) + max(${axis}::a/b)`,
      `count(${axis}::a/b)`,
      `number(${axis}::a/b)`,
      `count(${axis}::a[position() mod 2 = 0])`,
      `sum(${axis}::a[position() mod 3 != 0 and @v > 1]/@v)`,
    ]),
    'sum(preceding-sibling::a/@p)',
    'sum(preceding::*/@p)',
    'sum(@p | preceding-sibling::a/@p)',
    'sum(b/../following-sibling::a/b)',
    'count(preceding-sibling::a | following-sibling::a)',
    'count(. | following::b | following-sibling::*/b | preceding::*)',
    'count((preceding-sibling::a | following-sibling::a)/b)',
  ])('%s', (expr) => {
    expectLinear((store) => store.evaluate(`count(//a[${expr} > 3])`));
    expectLinear((store) => exported(store, '//a', [expr]));
  });

  test.each([
    '//a/following::a[position() mod 2 = 0]',
    '//a/preceding::*[position() mod 3 = 1][2]',
    '//a/preceding-sibling::a[position() != 2]',
    '//a[following-sibling::a[position() mod 2 = 0]/@v = 9]',
  ])('%s', (xpath) => expectLinear((store) => store.query(xpath).ids()));

  test.each([
    '@id = //b/@ref',
    'number(@id) = //b/@ref',
    '//b/@ref = $id',
    '@v > sum(//b) div count(//b)',
    '@id < //b/@ref',
    'count(. | //a[@v = 3])',
  ])('a loop that evaluates %s from each node', (xpath) =>
    expectLinear((store) => {
      let id = 0;
      for (const node of store.query('//a')) node.evaluate(xpath, { variables: { id: id++ } });
    }),
  );
});

test('a look-up by a variable uses the value index, so a loop of them needs nothing kept', async () => {
  const ways = Array.from({ length: 20_000 }, (_, i) => `<way><nd ref="${(i * 7919) % 40_000}"/></way>`);
  const store = await storeOf(`<r>${ways.join('')}</r>`);
  for (const id of [7919, '7919']) {
    expect(store.evaluate('count(//way[nd/@ref = $id])', { variables: { id } })).toBe(1);
    expect(store.stats.strategy).toBe('rows+value-index');
  }
});

describe('constants that are kept between queries from a node', () => {
  test('belong to one document, one operator and one value of a variable', async () => {
    const folder = temporaryFolder();
    const documents = [3, 8, 5].map(wideDocument);
    const files = documents.map((xml, i) => {
      writeFileSync(join(folder, `${i}.xml`), xml);
      return join(folder, `${i}.xml`);
    });
    const path = await buildStoreFrom(files.slice(0, 2));
    await addDocuments(path, files.slice(2));
    const nodes = [...openTestStore(path).query('//a')];
    const oracles = documents.map((xml) => new Oracle(xml));
    const contexts = oracles.flatMap((oracle) => oracle.ids('//a').map((context) => ({ oracle, context })));
    for (const xpath of [
      '@id = //b/@ref',
      '@id > //b/@ref',
      '@id != //b/@ref',
      '@id * 3 < //b/@ref',
      '//b/@ref = $n',
      'count(//b[@ref > $n]) + sum(//b)',
      'count(. | //a[@id > 3])',
      'count(self::a[count(. | //a[@id > 3]) = count(//a[@id > 3])])',
      'concat(//a[last()]/@id, //a[last()]/@id + 1, boolean(//a[5]))',
    ]) {
      expect(
        nodes.map((node, n) => node.evaluate(xpath, { variables: { n } })),
        xpath,
      ).toEqual(
        contexts.map(({ oracle, context }, n) => oracle.evaluate(xpath.replace('$n', `${n}`), { context })),
      );
    }
    for (const oracle of oracles) oracle.close();
  });

  test('are not kept by a query that times out, nor used with cache: false', async () => {
    const store = await storeOf(wideDocument(2000));
    const node = [...store.query('//a')][1998];
    const xpath = '@id * 2 = //b/@ref';
    vi.spyOn(QueryMeter.prototype, 'tick').mockImplementation(function (this: QueryMeter) {
      throw this.timedOut();
    });
    expect(() => node.evaluate(xpath, { timeoutMs: 1000 })).toThrow(/ran past its limit/);
    vi.restoreAllMocks();
    const readsOf = (options = {}) => {
      const before = store.stats.logicalReads;
      expect(node.evaluate(xpath, options)).toBe(true);
      return store.stats.logicalReads - before;
    };
    readsOf();
    expect(readsOf()).toBeLessThan(readsOf({ cache: false }));
  });

  test('cannot be changed through a result', async () => {
    const [node] = (await storeOf(wideDocument(3))).query('/r');
    const ids = node.query('(none | //b)[true()]').ids();
    const expected = [...ids];
    ids.fill(0);
    expect([...node.query('(none | //b)[true()]').ids()]).toEqual(expected);
  });

  test('stay within their budget, except for those that a loop still uses', () => {
    const constants = new KeptConstants(10_000);
    const literal = (value: number) => ({ kind: 'literal', value }) as const;
    const makeLarge = vi.fn(() => new Int32Array(10_000));
    for (let i = 0; i < 200; i++) {
      const keep = constants.forDocument(0);
      keep('scalar', literal(i), () => i);
      if (i < 100) keep('nodes', literal(0), makeLarge);
    }
    expect(makeLarge).toHaveBeenCalledTimes(1);
    expect(constants.bytes).toBeLessThanOrEqual(10_000);
  });
});
