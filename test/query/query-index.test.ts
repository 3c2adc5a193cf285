import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { joinPacked, packIds, unpackIds, unpackRuns } from '../../src/query/query-index/packed-ids.js';
import { ResultTrie } from '../../src/query/query-index/result-trie.js';
import type { QueryOptions, Store } from '../../src/store/types.js';
import { buildStore, openTestStore } from '../helpers/stores.js';

const SMALL = await buildStore(
  '<r xmlns:p="urn:p"><a k="1"><b>x</b><b>y</b></a><a k="2"><b>z</b><c/></a><p:a/><d xmlns="urn:q"/></r>',
);
const LARGE = await buildStore(
  `<r>${Array.from({ length: 6000 }, (_, i) => `<a k="${i}"><b>${i % 7}</b></a>`).join('')}</r>`,
);
const open = (path = SMALL, options = {}) => openTestStore(path, { cache: true, ...options });

function ask(store: Store, xpath: string, options?: QueryOptions) {
  const matches = store.query(xpath, options);
  return { ids: [...matches.ids()], ...matches.stats };
}

describe('a hit', () => {
  test.each([
    ['//a/b', '/descendant::a/child::b'],
    ['//a/b', ' ( //a ) /./ b '],
    ['/r/a', 'r/a'],
    ['//a[b and c]', '//a[b][c]'],
    ['//a[@k = "1"]', "//a[attribute::k='1']"],
    ['//p:a', '//Q{urn:p}a'],
    ['//nothing', '/descendant::nothing'],
    ['//b | //c', '//b|//c'],
  ])('%s serves %s without a read', (first, second) => {
    const store = open();
    const miss = ask(store, first);
    expect(miss.strategy).not.toContain('cache');
    expect(ask(store, second)).toEqual({
      ids: miss.ids,
      strategy: 'cache',
      logicalReads: 0,
      physicalReads: 0,
    });
  });

  test('serves counts, scalars, ranges and iteration', () => {
    const store = open();
    const { ids } = ask(store, '//b');
    expect([store.evaluate('count(//b)'), store.stats.strategy]).toEqual([3, 'cache']);
    expect(ask(store, '//b', { offset: 1, limit: 1 })).toMatchObject({ ids: [ids[1]], strategy: 'cache' });
    expect([Array.from(store.query('//b'), ({ id }) => id), store.stats.strategy]).toEqual([ids, 'cache']);
    expect([store.evaluate('string(//b)'), store.stats.strategy]).toEqual([
      'x',
      expect.not.stringMatching('cache'),
    ]);
    expect([store.evaluate('string( //b )'), store.stats.strategy]).toEqual(['x', 'cache']);
  });

  test('shows in the plan, as does a stored prefix', () => {
    const store = open();
    store.explain('//a[b]');
    expect(store.explain('//a[b]').steps).toMatchObject([{ step: '//a[b]', access: 'cache', actualRows: 2 }]);
    expect(store.explain('//a[b]/c').steps).toMatchObject([
      { step: '//a[b]', access: 'cache', actualRows: 2 },
      { step: '/c', actualRows: 1 },
    ]);
  });

  test.each([SMALL, LARGE])('is not changed by what a caller does to its ids (%#)', (path) => {
    const store = open(path);
    const expected = ask(store, '//b', { cache: false }).ids;
    for (let round = 0; round < 2; round++) store.query('//b').ids().fill(0);
    expect(ask(store, '//b').ids).toEqual(expected);
  });
});

describe('no hit', () => {
  test.each<[string, QueryOptions, QueryOptions]>([
    ['//a[@k = $k]', { variables: { k: '1' } }, { variables: { k: '2' } }],
    ['//b[$k]', { variables: { k: 1 } }, { variables: { k: '1' } }],
    ['//p:*', {}, { namespaces: { p: 'urn:q' } }],
    ['//a', {}, { ignoreNamespaces: true }],
    ['//b', { limit: 2 }, {}],
  ])('for %s with %j and then %j', (xpath, first, second) => {
    const store = open();
    const earlier = ask(store, xpath, first);
    const { ids } = ask(store, xpath, second);
    expect(ids).toEqual(ask(store, xpath, { ...second, cache: false }).ids);
    expect(ids).not.toEqual(earlier.ids);
  });

  test('after a loop that stopped early, or a query that timed out', () => {
    const store = open(LARGE);
    for (const _ of store.query('//b')) break;
    expect(() => store.query('//b[name() != string()]', { timeoutMs: 0 }).ids()).toThrow('ran past');
    expect(ask(store, '//b[name() != string()]').strategy).not.toContain('cache');
    expect(ask(store, '//b')).toMatchObject({
      strategy: expect.not.stringMatching('cache'),
      ids: { length: 6000 },
    });
  });

  test('for a forced strategy, a query from a node, or with the cache off', () => {
    const store = open();
    ask(store, '//b');
    ask(store, 'b');
    expect(ask(store, '//b', { strategy: 'dfs' }).strategy).toBe('dfs');
    expect(ask(store, '//b', { cache: false }).strategy).toBe('range');
    expect([...store.query('//a')].map((a) => a.query('b').count())).toEqual([2, 1]);
    const off = open(SMALL, { cache: false });
    expect([ask(off, '//b').strategy, ask(off, '//b', { cache: true }).strategy]).toEqual(['range', 'range']);
  });

  test('for the ids of a result that is too large, whose count is still kept', () => {
    const store = open(LARGE, { cacheBytes: 50_000 });
    expect([ask(store, '//b').strategy, ask(store, '//b').strategy]).not.toContain('cache');
    expect([store.query('//b').count(), store.stats.strategy]).toEqual([6000, 'cache']);
  });
});

test.each([
  ['//a[contains(b, "3")]', '/b', true],
  ['//a[contains(b, "3")]', '[last()]', false],
  ['//a[contains(b, "3")]', '[@k mod 2]', false],
  ['//a', '/..', true],
  ['//none', '/a/b', true],
  ['//a', '[@k = "17"]', false],
  ['/r', '//b', false],
  ['/r[a]', '/a/b', false],
  ['//a', '[b]', false],
])('in a large store, whether %s is the start of %s is %s', (prefix, rest, isUsed) => {
  const store = open(LARGE);
  ask(store, prefix);
  const { ids, strategy } = ask(store, prefix + rest);
  expect(ids).toEqual(ask(store, prefix + rest, { cache: false }).ids);
  expect(strategy.startsWith('cache')).toBe(isUsed);
});

test('the trie stays within its bytes, and evicts the least recently used', () => {
  const trie = new ResultTrie(20_000);
  const holds = (name: string) => trie.along(['/r', name])[2]?.result !== undefined;
  trie.add(['/r', 'kept'], { value: 0 });
  for (let i = 0; i < 500; i++) {
    trie.add(['/r', `/n${i}`], { value: 100, ids: new Uint16Array(100) });
    trie.touch(trie.along(['/r', 'kept'])[2]);
    expect(trie.bytes).toBeLessThanOrEqual(20_000);
  }
  expect([holds('kept'), holds('/n0'), holds('/n499')]).toEqual([true, false, true]);
  expect(trie.root.children?.get('/r')?.children?.size).toBeLessThan(30);
});

test('packed ids unpack whole, in part and by runs', () => {
  const id = fc.oneof(fc.nat(300), fc.integer({ min: 65_500, max: 65_600 }), fc.nat(2 ** 31 - 1));
  const check = (numbers: number[], cut: number) => {
    const ids = Int32Array.from(numbers).sort();
    const at = Math.min(cut, ids.length);
    const packed = joinPacked([packIds(ids.subarray(0, at)), packIds(ids.subarray(at))]);
    expect(unpackIds(packed, ids.length)).toEqual(ids);
    expect(unpackIds(packIds(ids), at)).toEqual(ids.slice(0, at));
    expect([...unpackRuns(packed)].flatMap((run) => [...run])).toEqual([...ids]);
  };
  fc.assert(fc.property(fc.uniqueArray(id, { maxLength: 300, size: 'max' }), fc.nat(300), check), {
    seed: 1,
  });
  check([...Array(140_000).keys()], 3);
});
