import { describe, expect, test } from 'vitest';
import type { SearchHit } from '../../src/index.js';
import { copyOfFormat1, openTestStore, storeOf } from '../helpers/stores.js';

function marked({ snippet, marks }: SearchHit) {
  return marks.reduceRight(
    (text, [start, end]) => `${text.slice(0, start)}[${text.slice(start, end)}]${text.slice(end)}`,
    snippet,
  );
}

const numbers = (from: number, to: number) => Array.from({ length: to - from }, (_, i) => from + i).join(' ');

describe.each([false, true])('with textIndex %s', (textIndex) => {
  test.each([
    ['muller', '<p>Herr  MÜLLER,\nbitte.</p>', 'Herr [MÜLLER], bitte.'],
    ['MÜLLER', '<p>(Mu\u0308ller)</p>', '([Mu\u0308ller])'],
    ['file', '<p>😀 ﬁle</p>', '😀 [ﬁle]'],
    ['漱石', '<p>夏目漱石の本</p>', '夏目[漱石]の本'],
    ['石漱', '<p>夏目漱石の本</p>', undefined],
    ['e-mail', '<p>mail e, E mail</p>', 'mail e, [E mail]'],
    ['rock & roll', '<p>roll, rock</p>', '[roll], [rock]'],
    ['"growth cone"', '<p>growth <a href="x y">cone</a></p>', '[growth] x y [cone]'],
    ['“growth con”*', '<p>cone growth <b>cones</b></p>', 'cone [growth cones]'],
    ['"growth cone"', '<p a="growth">cone</p>', undefined],
    ['"growth cone"', '<p a="growth" b="cone"/>', undefined],
    ['"growth cone"', '<p a="a growth cone"/>', 'a [growth cone]'],
    ['"a a"', '<p>a a a b a</p>', '[a a a] b a'],
    ['-mouse axon*', '<p>Axons</p>', '[Axons]'],
    ['axon -mouse', '<p>axon <i k="mouse"/></p>', undefined],
    ['note', '<p><!-- note --><note/></p>', undefined],
    [
      'x y',
      `<p>x ${numbers(0, 50)} y x ${numbers(50, 99)}</p>`,
      `…${numbers(39, 50)} [y] [x] ${numbers(50, 61)}…`,
    ],
    ['x', `<p>${numbers(0, 40_000)} x.</p>`, `…${numbers(39_977, 40_000)} [x].`],
  ])('%s, case %#', async (words, xml, expected) => {
    const store = await storeOf(xml, { textIndex });
    expect(store.search(words, { in: '/p' }).map(marked)).toEqual(expected === undefined ? [] : [expected]);
  });

  test('gives ten hits by default, a window on request, and ties in document order', async () => {
    const store = await storeOf(`<d>${'<p>a</p>'.repeat(12)}<p k="1">b</p></d>`, { textIndex });
    const ids = [...store.query('//p').ids()];
    const hits = store.search('a', { in: '//p' });
    expect(hits.map(({ node }) => node.id)).toEqual(ids.slice(0, 10));
    expect(store.stats.strategy).toContain(textIndex ? 'text-index' : 'text-scan');
    expect([hits.total, hits.searched]).toEqual([12, 13]);
    expect(store.search('a', { in: '//p', offset: 11 }).map(({ node }) => node.id)).toEqual([ids[11]]);
    const count = (k: string) => store.search('b', { in: '//p[@k = $k]', variables: { k } }).length;
    expect([count('1'), count('2')]).toEqual([1, 0]);
    expect(store.search('a', { in: '//p/namespace::*' })).toEqual([]);
  });

  test('stops at its time limit, and when the store is closed', async () => {
    const store = await storeOf(`<d>${'<p>a</p>'.repeat(5000)}</d>`, { textIndex });
    const [hit] = store.search('a', { in: '//p' });
    expect(() => store.search('a', { in: '//p', timeoutMs: 0 })).toThrow('ran past its limit');
    store.close();
    expect(() => hit.snippet).toThrow('the store is closed');
  });
});

test('searches a store of format 1', () => {
  const store = openTestStore(copyOfFormat1('plain'));
  expect(store.search('"modern prometheus and"', { in: '//note' }).map(marked)).toEqual([
    'Subtitled The [Modern Prometheus, and] first published anonymously.',
  ]);
});

test.each([
  [' ', 'the search is empty'],
  ['&& ""', 'the search has no word'],
  ['-a -"b c"', 'the search only excludes'],
  ['a "b c', 'this quote is never closed\n  a "b c\n    ^'],
  ['a *b', 'a * goes at the end of a word, as in axon*\n  a *b\n    ^'],
  ['a*b', 'a * goes at the end of a word'],
  ['a'.repeat(1025), 'at most 1024'],
  ['a '.repeat(65), 'more than 64 words'],
])('refuses the bad search %#', async (words, message) => {
  const store = await storeOf('<p/>');
  expect(() => store.search(words, { in: '/p' })).toThrow(message);
});

test('refuses options without nodes to rank', async () => {
  const store = await storeOf('<p/>');
  expect(() => store.search('a', {} as never)).toThrow('in must be the XPath of the nodes to rank');
  expect(() => store.search('a', { in: 'count(/p)' })).toThrow('gives a number, not nodes');
});
