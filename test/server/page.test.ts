import { describe, expect, it } from 'vitest';
import { complete } from '../../src/server/page/xml/completion.js';
import { layOut } from '../../src/server/page/xml/xml-layout.js';
import { summarizePaths } from '../../src/server/workers/outline.js';
import { storeOf } from '../helpers/stores.js';

const store = await storeOf(
  '<lib xmlns:dc="urn:dc"><book id="1"><title/><dc:type/></book><map time="2"><tile/></map></lib>',
);

describe('completion', () => {
  const outline = summarizePaths(store.paths(), Number.POSITIVE_INFINITY);

  it.each([
    ['/', ['lib']],
    ['//bo', ['book']],
    ['//book/', ['@id', 'title', 'dc:type']],
    ['//book/t', ['title', 'dc:type']],
    ['//book/dc:', ['dc:type']],
    ['//book[title = "]"]/@', ['@id']],
    ['//map[@time and ti', ['@time', 'tile']],
    ['//ti', ['title', '@time', 'tile']],
    ['//@ti', ['@time']],
    ['//book/ancestor::l', ['lib']],
    ['//book', []],
    ['//book[title = "ti', []],
    ['//book[$ti', []],
    ['//book ', []],
  ])('after %s offers %j', (typed, names) => {
    expect(complete(outline, typed).names.map(({ name }) => name)).toEqual(names);
  });
});

it.each([
  ['<a><b>x</b><c k="/>"/></a>', '<a>\n  <b>x</b>\n  <c k="/>"/>\n</a>'],
  ['<a>\n\t\t<b> </b>\n\t\t<!-- <c> -->\n\t</a>', '<a>\n  <b> </b>\n  <!-- <c> -->\n</a>'],
  ['<p><b><i>x</i></b> <b/>y</p>', '<p><b><i>x</i></b> <b/>y</p>'],
  ['<p><![CDATA[<b>]]><b/></p>', '<p><![CDATA[<b>]]><b/></p>'],
  ['<a><b/><c k="cut >', '<a>\n  <b/>\n  <c k="cut >'],
])('lays out %j', (xml, expected) => {
  const lines = layOut(xml).map(
    ({ depth, tokens }) => '  '.repeat(depth) + tokens.map(({ text }) => text).join(''),
  );
  expect(lines.join('\n')).toBe(expected);
});

it('marks an outline that ran out of time', () => {
  expect(summarizePaths(store.paths(), 0)).toEqual({ paths: [], names: [], truncated: true });
});
