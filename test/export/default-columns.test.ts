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
    ['k,b,c,c_u', ',1,,', '2,,3,m'],
  ],
  ['only the paths of the matches', '<r><a><b>1</b></a><g><a><c>2</c></a></g></r>', '/r/a', ['b', '1']],
  [
    'records inside one another',
    '<a k="1"><a j="2"><b>3</b></a></a>',
    '//a',
    ['k,j,b,a_j,a_b', '1,,,2,3', ',2,3,,'],
  ],
  [
    'a child that only sometimes has markup',
    '<r><a><t>x</t></a><a><t><i>y</i></t></a><a><t>z</t></a></r>',
    '//a',
    ['t,t_i', 'x,', 'y,y', 'z,'],
  ],
  ['the text of leaves', '<r><t k="1">x</t><t>y<i>z</i></t></r>', '//t', ['k,i,text', '1,,x', ',z,yz']],
  ['no text for leaves that have none', '<r><a k="1"/><a k="2">\n</a></r>', '//a', ['k', '1', '2']],
  ['the text when there is nothing else', '<r><a><d><e>1</e></d></a></r>', '//a', ['text,d_e', '1,1']],
  ['the text of nodes that are not elements', '<r k="1">x</r>', '//@k | //text()', ['text', '1', 'x']],
  ['names that clash', '<r><a id="1"><id>2</id><id_2>3</id_2></a></r>', '//a', ['id,id_2,id_2_2', '1,2,3']],
  [
    'names that are words of XPath',
    '<a><div>1</div><text>2</text><or>3</or></a>',
    '/a',
    ['div,text,or', '1,2,3'],
  ],
  ['mixed content, whole', '<r><a><t>x <i>y</i> <b>z</b></t><n>1</n></a></r>', '//a', ['n,t', '1,x y z']],
  [
    'attributes inside mixed content',
    '<a><n>1</n><t>x <i><l to="u">y</l></i></t></a>',
    '/a',
    ['n,t,t_i_l_to', '1,x y,u'],
  ],
  ['children with only attributes', '<a><l k="1"/><l k="2"/></a>', '/a', ['l,l_k', '; ,1; 2']],
  [
    "the record's text beside its children",
    '<r><a>x<b>1</b></a><a>\u00a0<b/></a></r>',
    '//a',
    ['b,text', '1,x1', ',\u00a0'],
  ],
  [
    'no text for indentation',
    '<a>\n <n>1</n>\n <d>\n  <e>2</e><!-- c -->\n </d>\n</a>',
    '/a',
    ['n,d_e', '1,2'],
  ],
  ['text that a comment interrupts', '<a><n>1</n><d><e>2<!-- c -->3</e></d></a>', '/a', ['n,d_e', '1,23']],
  [
    'the tag of records that have several',
    '<r><a k="1"/><b k="2"/></r>',
    '/r/*',
    ['k,element', '1,a', '2,b'],
  ],
  ['what is under a document node', '<r k="1">x</r>', '/', ['text,r,r_k', 'x,x,1']],
  ['new names that clash in any case', '<a><D_e>1</D_e><d><e>2</e></d></a>', '/a', ['D_e,d_e_2', '1,2']],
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

test('stray text among many regular records is kept, and so is their structure', async () => {
  const record = (stray: string) => `<a><n>1</n><d>${stray}<e>2</e><f>3</f></d></a>`;
  const store = await storeOf(`<r>${record(' ').repeat(900)}${record('oops')}</r>`);
  const lines = linesOf(store.export('//a'));
  expect([lines[0], lines[1], lines.at(-1)]).toEqual(['n,d,d_e,d_f', '1,,2,3', '1,oops23,2,3']);
});

test('a value too long for the values tape gets its column', async () => {
  const long = 'x'.repeat(5000);
  const store = await storeOf(`<a><n>1</n><d><e k="2">${long}</e></d></a>`);
  expect(linesOf(store.export('/a'))).toEqual(['n,d_e,d_e_k', `1,${long},2`]);
});

test('what is past 12 levels or 500 paths is kept as XML, with a note', async () => {
  const deep = (levels: number) => `${'<d>'.repeat(levels)}x${'</d>'.repeat(levels)}`;
  const wide = (paths: number) =>
    `<w>${Array.from({ length: paths - 1 }, (_, i) => `<c${i}>x</c${i}>`).join('')}</w>`;
  for (const [content, isCut] of [
    [deep(12), false],
    [deep(13), true],
    [deep(2000), true],
    [wide(500), false],
    [wide(501), true],
  ] as const) {
    const table = (await storeOf(`<a><n>1</n>${content}</a>`)).export('/a', { format: 'jsonl' });
    expect(JSON.parse([...table].join('')).xml).toBe(isCut ? content : undefined);
    expect(table.notes).toEqual(isCut ? [expect.stringContaining('the column "xml"')] : []);
  }
});

test('the fields of a table give the same table again', async () => {
  const store = await storeOf('<r xmlns:p="urn:p"><a p:k="1">x<p:d><e u="2">3</e></p:d></a><b/></r>');
  const table = store.export('/r/*');
  expect(table.fields.map(([name]) => name)).toEqual(table.columns);
  expect(linesOf(store.export('/r/*', { fields: table.fields }))).toEqual(linesOf(table));
});

test('serialize() keeps the markup in a field', async () => {
  const store = await storeOf('<a xmlns:p="urn:p"><t>x &amp; <p:i>y</p:i></t><t/></a>');
  expect(store.evaluate('serialize(//t)')).toBe(
    '<t xmlns:p="urn:p">x &amp; <p:i>y</p:i></t><t xmlns:p="urn:p"/>',
  );
  expect(linesOf(store.export('//t', { fields: { none: 'serialize(b)' } }))).toEqual(['none', '""', '""']);
});
