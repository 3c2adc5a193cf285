import { expect, test } from 'vitest';
import type { Table } from '../../src/store/types.js';
import { storeOf } from '../helpers/stores.js';
import { twoParts } from './collection.js';

const linesOf = (table: Table) => [...table].join('').split('\r\n').slice(0, -1);

test.each([
  [
    'attributes and then leaf children',
    '<r><a><b>1</b><d><e/></d></a><a k="2"><c u="m">3</c></a></r>',
    '//a',
    ['k,b,c', ',1,', '2,,3'],
  ],
  ['only the paths of the matches', '<r><a><b>1</b></a><g><a><c>2</c></a></g></r>', '/r/a', ['b', '1']],
  ['records inside one another', '<a k="1"><a j="2"><b>3</b></a></a>', '//a', ['k,j,b', '1,,', ',2,3']],
  [
    'a child that only sometimes has markup',
    '<r><a><t>x</t></a><a><t><i>y</i></t></a><a><t>z</t></a></r>',
    '//a',
    ['t', 'x', 'y', 'z'],
  ],
  ['the text of leaves', '<r><t k="1">x</t><t>y<i>z</i></t></r>', '//t', ['k,i,text', '1,,x', ',z,yz']],
  ['no text for leaves that have none', '<r><a k="1"/><a k="2">\n</a></r>', '//a', ['k', '1', '2']],
  ['the text when there is nothing else', '<r><a><d><e>1</e></d></a></r>', '//a', ['text', '1']],
  ['the text of nodes that are not elements', '<r k="1">x</r>', '//@k | //text()', ['text', '1', 'x']],
  ['names that clash', '<r><a id="1"><id>2</id><id_2>3</id_2></a></r>', '//a', ['id,id_2,id_2_2', '1,2,3']],
  [
    'names that are words of XPath',
    '<a><div>1</div><text>2</text><or>3</or></a>',
    '/a',
    ['div,text,or', '1,2,3'],
  ],
  ['nothing for no match', '<r/>', '//a', []],
])('the columns are %s', async (_, xml, xpath, expected) => {
  expect(linesOf((await storeOf(xml)).export(xpath))).toEqual(expected);
});

test("a column has the root's prefix, or else its local name", async () => {
  const store = await storeOf(
    '<a xmlns="urn:d" xmlns:p="urn:p" xml:lang="fr"><b>1</b><p:b>2</p:b><b xmlns="urn:other">3</b></a>',
  );
  expect(linesOf(store.export('/_:a'))).toEqual(['xml:lang,b,p:b,b_2', 'fr,1,2,3']);
  expect(linesOf(store.export('/a', { ignoreNamespaces: true }))).toEqual(['lang,b', 'fr,1; 2; 3']);
});

test('the columns come from every part, and not from removed documents', async () => {
  const store = await twoParts({
    first: '<a><b>1</b><d><e/></d></a>',
    removed: '<a old="x"><gone/></a>',
    second: '<a><b>2</b><d><e/></d></a>',
    added: '<a k="3"><c>4</c><b>5</b><d/></a>',
  });
  const table = store.export('/a');
  expect(table.columns).toEqual(['k', 'b', 'c']);
  expect(linesOf(table)).toEqual(['k,b,c', ',1,', ',2,', '3,5,4']);
});
