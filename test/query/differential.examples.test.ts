/** The least examples of what the differential test cannot ask libxml2, or has found wrong before. */

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import type { Store, XmlNode } from '../../src/store/types.js';
import { buildStoreFrom, openTestStore, storeOf, temporaryFolder } from '../helpers/stores.js';

/** A node-set comes as the XML of its nodes. */
function answer(from: Store | XmlNode, xpath: string) {
  const value = from.evaluate(xpath);
  return typeof value === 'object' ? Array.from(value, (node) => node.xml()) : value;
}

function records(count: number, record: (index: number) => string) {
  return Array.from({ length: count }, (_, index) => record(index)).join('');
}

describe('where libxml2 departs from the standard, or cannot be asked', () => {
  test.each([
    ['<r>0E68</r>', 'number(r)', Number.NaN],
    ['<r>1e3</r>', 'r = 1000', false],
    ['<r>123456789012345678901234567890</r>', 'number(r)', 1.2345678901234568e29],
    ['<r/>', 'string(1 div 3)', '0.3333333333333333'],
    ['<r/>', 'string(1000000 * 1000000)', '1000000000000'],
    ['<r/>', 'string(1 div 10000000)', '0.0000001'],
    ['<r><a k="1"><b/></a><c/></r>', '//@k/following::*', ['<b/>', '<c/>']],
    ['<r><a><b/></a><c/></r>', '//a/namespace::xml/following::*', ['<b/>', '<c/>']],
    ['<r><a/></r><!--c-->', '/comment()/preceding::*', ['<r><a/></r>', '<a/>']],
    ['<r xmlns="urn:p"><a xmlns=""/></r>', 'count(//a/namespace::*)', 1],
    ['<r xml:lang="fr"/>', "count(r/namespace::*[lang('fr')])", 1],
    ['<r xmlns:p="urn:p" k="1"/>', '(r/@k | r/namespace::p | r)[2]', ['xmlns:p="urn:p"']],
    ['<r xmlns:p="urn:p"/>', 'name(r/namespace::*[2])', 'p'],
    ['<r xml:id="i"/>', "count(id(' i'))", 1],
    ['<r/>', 'position() + last()', 2],
  ])('on %s, %s', async (xml, xpath, expected) => {
    expect(answer(await storeOf(xml), xpath)).toEqual(expected);
  });
});

test.each([
  ['name()', 'p'],
  ['string()', 'urn:p'],
  ['name(..)', 'a'],
  ['count(ancestor-or-self::node())', 4],
  ['count(node() | @* | following-sibling::node() | preceding-sibling::node() | self::*)', 0],
  ['name(following::*[1])', 'c'],
  ['name(preceding::*[1])', 'b'],
])('from a namespace node, %s', async (xpath, expected) => {
  const store = await storeOf('<r><b/><a xmlns:p="urn:p" k="1"><c/></a></r>');
  const [node] = store.query('//a/namespace::p');
  expect(answer(node, xpath)).toEqual(expected);
});

test.each([
  ['distinct-values(//b)', ['<b>1</b>', '<b>4</b>']],
  ['count(//a[count(distinct-values(b)) = 1])', 1],
  ["string-join(//b, '-')", '1-4-1-1'],
  ['concat(min(//b), max(//b), avg(//b), min(//c), string-join(//a))', '141.75NaN1411'],
  ["count(//a[ends-with(., '4')][ends-with(string(), b[2])][matches(., '^1')])", 1],
  ["count(//b[matches('X1', concat('x', .), 'i')])", 3],
  ["concat(upper-case('é'), lower-case('É'))", 'Éé'],
])('beyond XPath 1.0, %s', async (xpath, expected) => {
  const store = await storeOf('<r><a><b>1</b><b>4</b></a><a><b>1</b><b>1</b></a></r>');
  expect(answer(store, xpath)).toEqual(expected);
});

describe('the value index finds nothing below an attribute', () => {
  const xml = `<r>${records(3000, (index) => `<a k="${index}"><k><b>${index}</b></k></a>`)}</r>`;
  test.each(['//a[@k/text() > 2990]', '//@k[text() > 2990]', '//@k/b[. = 7]', '//a/@k//b[. = 7]'])(
    '%s',
    async (xpath) => {
      expect((await storeOf(xml)).query(xpath).count()).toBe(0);
    },
  );
});

test('half a surrogate pair equals no text', async () => {
  const store = await storeOf('<r>\ufffd</r>');
  expect(store.evaluate('r = $half', { variables: { half: '\ud800' } })).toBe(false);
});

test('a position just above a whole number is not rounded after an earlier range', async () => {
  const store = await storeOf('<r><a/><a/><a/><a>4</a><a/></r>');
  expect(answer(store, 'r/a[position() > 3][position() < 1.0000000000000002]')).toEqual(['<a>4</a>']);
  expect(answer(store, 'r/a[position() > 3][1.0000000000000002]')).toEqual([]);
});

test.each([
  ['(//a)[count(/r/a)]', ['<a>1</a>', '<a>2</a>']],
  ['(//a)[position() <= count(/r/a)]', ['<a>1</a>', '<a>2</a>']],
  ["(//a)[position() = 1 + count(id('i'))]", ['<a>1</a>', '<a>2</a>']],
  ["(//a)[lang('fr')][last()]", ['<a>3</a>']],
  ["concat(name(//a[/r]), local-name(id('i')), (//a[/r])[3], lang('fr'))", 'ar3false'],
])('on two documents, a predicate has the root of the node it tests: %s', async (xpath, expected) => {
  const folder = temporaryFolder();
  const paths = ['<r><a>1</a></r>', '<r xml:id="i" xml:lang="fr"><a>2</a><a>3</a></r>'].map((xml, index) => {
    const path = join(folder, `${index}.xml`);
    writeFileSync(path, xml);
    return path;
  });
  expect(answer(openTestStore(await buildStoreFrom(paths)), xpath)).toEqual(expected);
});

test('iteration keeps its place in an element that spans crowded windows', async () => {
  const store = await storeOf(`<r><a>${'<a><a/></a>'.repeat(4000)}</a></r>`);
  const matches = store.query('r').ids();
  expect([...store.node(matches[0]).query('.//a/a')]).toHaveLength(8000);
});

test('a time limit stops a slow pattern, and changes no answer', async () => {
  const store = await storeOf(`<r>${'a'.repeat(60)}!</r>`);
  expect(store.evaluate("matches(r, '(a+)+!')", { timeoutMs: 60_000 })).toBe(true);
  expect(() => store.evaluate("matches(r, '^(a+)+$')", { timeoutMs: 20 })).toThrow('ran past its limit');
});

test('an inherited namespace is escaped when its element is retrieved', async () => {
  const store = await storeOf('<r xmlns:p="urn:a&amp;b"><a xmlns:q="urn:q"/></r>');
  expect(answer(store, '//a')).toEqual(['<a xmlns:p="urn:a&amp;b" xmlns:q="urn:q"/>']);
});
