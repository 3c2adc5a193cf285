import { describe, expect, test } from 'vitest';
import { addDocuments, removeDocuments, type Store } from '../../src/index.js';
import { commonestValues } from '../../src/query/counting/commonest-values.js';
import { Slice } from '../../src/storage/pages/tape.js';
import { QueryMeter } from '../../src/support/query-meter.js';
import { Random } from '../helpers/random.js';
import { columnDocuments } from '../helpers/random-columns.js';
import { mixedDocument } from '../helpers/random-documents.js';
import { buildStore, copyOfFormat1, openTestStore, storeOf, streamOf } from '../helpers/stores.js';

function tally(texts: string[]) {
  const counts = new Map<string, number>();
  for (const text of texts) counts.set(text, (counts.get(text) ?? 0) + 1);
  return [...counts]
    .map(([value, count]) => ({ value, count }))
    .sort((a, b) => b.count - a.count || Buffer.compare(Buffer.from(a.value), Buffer.from(b.value)));
}

function expectRightCounts(store: Store, queries: Iterable<string>) {
  for (const xpath of queries) {
    const texts = [...store.query(xpath)].map((node) => Buffer.concat([...node.bytes('text')]).toString());
    const expected = tally(texts);
    expect(store.values(xpath), xpath).toEqual(expected);
    const some = store.values(xpath, { offset: 1, limit: 3 });
    expect([some, some.distinct, some.total], xpath).toEqual([
      expected.slice(1, 4),
      expected.length,
      texts.length,
    ]);
  }
}

const EVERY_KIND = [
  '/',
  '//*',
  '//@*',
  '//text()',
  '//node() | //@*',
  '//namespace::*',
  '//*[2]',
  '//absent',
];

describe('values', () => {
  test('come commonest first, and then in the order of their code points', async () => {
    const store = await storeOf(
      '<r><a>9</a><a>10</a><a>𝄞</a><a>\uFFFD</a><a/><a>007</a><a>7</a><a>0<i>0</i>7</a></r>',
    );
    expect(store.values('//a').map(({ value, count }) => `${count} ${value}`)).toEqual([
      '2 007',
      '1 ',
      '1 10',
      '1 7',
      '1 9',
      '1 \uFFFD',
      '1 𝄞',
    ]);
    expect(store.values('//a', { limit: 0 })).toEqual([]);
    expect(() => store.values('count(//a)')).toThrow('gives a number, not nodes');
  });

  test.each([1, 2])(
    'equal the texts in every encoding, across parts and removals (seed %i)',
    async (seed) => {
      const random = new Random(seed);
      const [first, ...others] = [...columnDocuments(random, [400, 30, 200]), mixedDocument(random, 200)];
      const path = await buildStore(first);
      for (const [index, xml] of others.entries())
        await addDocuments(path, streamOf(xml), { name: `${index}.xml` });
      await removeDocuments(path, ['0.xml']);
      const store = openTestStore(path);
      expectRightCounts(store, [...EVERY_KIND, ...[...store.paths()].slice(0, 20).map((each) => each.path)]);
    },
  );

  test('are counted in a store of format 1', () => {
    expectRightCounts(openTestStore(copyOfFormat1('collection')), EVERY_KIND);
  });

  test('add up over stripes', async () => {
    const rows = Array.from({ length: 70_000 }, (_, row) => `<a k="k${row % 7}" n="${row % 9000}"/>`);
    const store = await storeOf(`<r>${rows.join('')}</r>`);
    expect(store.values('//@k', { limit: 1 })).toEqual([{ value: 'k0', count: 10_000 }]);
    expect(store.values('//@n')).toEqual(tally(store.query('//@n').texts()));
  });
});

describe('values that do not fit in memory', () => {
  const random = new Random(1);
  const texts = random.several(5000, 5000, () => `v${random.between(0, 3000)}`);
  const buffer = {
    logicalReads: 0,
    physicalReads: 0,
    isClosed: false,
    isScanning: false,
    onFetch: undefined,
  };
  const count = (all: string[], offset: number, limit: number) =>
    commonestValues({
      readAll: (sink) => {
        for (const text of all) sink.add(new Slice().set(Buffer.from(text)), 1);
      },
      offset,
      limit,
      meter: new QueryMeter(buffer),
      budgetBytes: 8192,
    });

  test('are counted exactly under a limit', () => {
    const expected = tally(texts);
    expect(count(texts, 5, 60)).toEqual({
      commonest: expected.slice(5, 65),
      distinct: expected.length,
      total: 5000,
    });
  });

  test('are refused if too many are wanted, or one is too long', () => {
    expect(() => count(texts, 0, Number.POSITIVE_INFINITY)).toThrow('--limit');
    expect(() => count(texts, 0, 2000)).toThrow('--limit');
    expect(() => count(['x'.repeat(5000)], 0, 1)).toThrow('too long a value');
  });
});
