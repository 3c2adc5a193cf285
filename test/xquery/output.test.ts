/** Tests constructed trees and the text that results become, in the ways that the QT3 suite does not. */

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { buildIndex, openStore } from '#internal/index.js';
import { temporaryFolder } from '../helpers/stores.js';

const DEPTH = 10_000;
const ROWS = Array.from({ length: 8000 }, (_, i) => `<row n="${i}">é€${'x'.repeat(i % 90)}</row>`).join('');
const DOCUMENTS = {
  small: `<!DOCTYPE a [<!ATTLIST b id ID #IMPLIED to IDREFS #IMPLIED>]><a xmlns:p='urn:p'><b id='x'>1 &lt; <![CDATA[2]]></b><b to='y x'><p:c/></b></a>`,
  external: '<!DOCTYPE a SYSTEM "missing.dtd"><a/>',
  long: `<rows>${ROWS}</rows>`,
  deep: `${'<d>'.repeat(DEPTH)}x${'</d>'.repeat(DEPTH)}`,
};
const folder = temporaryFolder();
const stores = {};

const pieces = (query, options = {}, name = 'small') => [...stores[name].xquery(query).serialize(options)];
const text = (query, options?, name?) => pieces(query, options, name).join('');
const declare = (options) =>
  `declare namespace output = "http://www.w3.org/2010/xslt-xquery-serialization"; ${Object.entries(options)
    .map(([name, value]) => `declare option output:${name} "${value}";`)
    .join(' ')}`;

function codeOf(query, options?, name?) {
  try {
    return text(query, options, name);
  } catch (error) {
    return error.w3cCode ?? error;
  }
}

beforeAll(async () => {
  for (const [name, xml] of Object.entries(DOCUMENTS)) {
    writeFileSync(join(folder, `${name}.xml`), xml);
    await buildIndex(join(folder, `${name}.xml`), join(folder, name), { threads: 1 });
    stores[name] = openStore(join(folder, name));
  }
});
afterAll(() => {
  for (const name in stores) stores[name].close();
});

describe('the forms of the command', () => {
  const ITEMS =
    '<a b="&amp;">&lt;</a>, attribute c { """" }, "<", 1e6, map { "k": (1.10, 0e0 div 0), "e": () }';

  test.each([
    ['xml', '<a b="&amp;">&lt;</a>\nc="&quot;"\n<\n1.0E6\n{"k":[1.1,"NaN"],"e":null}\n'],
    ['text', '<\n"\n<\n1.0E6\n{"k":[1.1,"NaN"],"e":null}\n'],
    ['json', '"<a b=\\"&amp;\\">&lt;</a>"\n"c=\\"&quot;\\""\n"<"\n1000000\n{"k":[1.1,"NaN"],"e":null}\n'],
  ])('%s writes one item to a line', (format, expected) => {
    expect(text(ITEMS, { format })).toBe(expected);
  });

  test('pretty leaves mixed content and preserved space alone', () => {
    const query =
      '<r><p><b><i/></b> late</p><s xml:space="preserve"><t/></s><u><v>{" "}</v></u></r>, [1, []]';
    expect(text(query, { pretty: true })).toBe(
      '<r>\n  <p><b><i/></b> late</p>\n  <s xml:space="preserve"><t/></s>\n  <u>\n    <v> </v>\n  </u>\n</r>\n[\n  1,\n  []\n]\n',
    );
  });

  test('pretty takes a lone space between two elements for text, unless the first has one too', () => {
    expect(text('<p><b/>{" "}<i/></p>, <r>{" "}<a/>{" "}<b/></r>', { pretty: true })).toBe(
      '<p><b/> <i/></p>\n<r>\n  <a/>\n  <b/>\n</r>\n',
    );
  });

  test('declared options override the form', () => {
    expect(text(`${declare({ method: 'text' })} 1, 2, <a>&lt;</a>`, { format: 'json' })).toBe('1 2<\n');
    expect(text(`${declare({ 'item-separator': ',' })} 1, <a/>, 2`)).toBe('1,<a/>,2\n');
    expect(text(`${declare({ method: 'html' })} <p><br/><i/></p>`)).toBe('<p><br><i></i></p>\n');
  });

  test('output in another encoding is true to its declaration', () => {
    const latin = declare({ encoding: 'ISO-8859-1', 'omit-xml-declaration': 'no' });
    expect(text(`${latin} <a>é😀</a>`)).toBe(
      '<?xml version="1.0" encoding="ISO-8859-1"?><a>&#xE9;&#x1F600;</a>\n',
    );
    expect(codeOf(`${latin} <é/>`)).toBe('SERE0008');
    expect(codeOf(`${declare({ encoding: 'UTF-16' })} <a/>`)).toBe('SESU0007');
  });
});

describe('stored elements', () => {
  test('a copy is written as its document has it, unless its namespaces would change', () => {
    expect(text('<r>{ //b[1] }</r>')).toBe(`<r><b xmlns:p="urn:p" id='x'>1 &lt; <![CDATA[2]]></b></r>\n`);
    expect(text('<r xmlns="urn:r">{ //*:b[2] }</r>')).toBe(
      '<r xmlns="urn:r"><b xmlns:p="urn:p" xmlns="" to="y x"><p:c/></b></r>\n',
    );
  });

  test('a copy in a built tree is a new node, with its own place in document order', () => {
    const query = `let $r := <r xmlns:q="urn:q">{ //b }<z/>{ //b[1] }</r> return (
      string-join(($r//@*, $r//*)/. ! name(), ' '), $r/b[1] is //b[1], $r/b[1]/@id is $r/b[1]/@id,
      $r//*:c/root() is $r, sort(in-scope-prefixes($r//*:c)), count(outermost($r//*)))`;
    expect(text(query, { end: ';' })).toBe('b id b to p:c z b id;false;true;true;p;q;xml;4;');
  });

  test.each([
    ['<r>{ /rows }<z/></r>, 1', {}, `<r><rows>${ROWS}</rows><z/></r>\n1\n`],
    ['<r xmlns="u">{ /* }</r>', {}, `<r xmlns="u"><rows xmlns="">${ROWS}</rows></r>\n`],
    ['/, 1', { format: 'text' }, `${ROWS.replace(/<.*?>/g, '')}\n1\n`],
    ['/rows', { pretty: true }, `<rows>${ROWS.replaceAll('<row', '\n  <row')}\n</rows>\n`],
    ['<r>{ for $r in //row return <row>{ $r/@n, string($r) }</row> }</r>', {}, `<r>${ROWS}</r>\n`],
  ])('%s is passed on in pieces', (query, options, expected) => {
    const written = pieces(query, options, 'long');
    expect(written.join('') === expected).toBe(true);
    expect(Math.max(...written.map(({ length }) => length))).toBeLessThan(expected.length * 0.7);
  });

  test.each([
    ['preserve', '1\n'],
    ['strip', '0\n'],
  ])('the construction mode %s decides whether a copy keeps its IDs', (mode, expected) => {
    expect(text(`declare construction ${mode}; count(id("x", document { /a }))`)).toBe(expected);
  });

  test('idref reads the types of the internal subset, and refuses to guess at an external one', () => {
    expect(text('idref("x"), id("x")/@id')).toBe('to="y x"\nid="x"\n');
    expect(codeOf('idref("x")', {}, 'external')).toBe('FODC0002');
  });
});

describe('deep trees', () => {
  test.each([
    ['a stored one', '(/)'],
    ['a copied one', 'document { / }'],
    ['a parsed one', 'document { parse-xml(serialize(/)) }'],
  ])('%s can be walked and written', (_, tree) => {
    const query = `let $t := ${tree} let $x := $t//text() return
      (count($x/ancestor::*), string($t), string-length(serialize($t)), count(tokenize(path($x), '/')), base-uri($x) = base-uri($t) or empty(base-uri($t)))`;
    expect(text(query, { end: ' ' }, 'deep')).toBe(`${DEPTH} x ${DOCUMENTS.deep.length} ${DEPTH + 2} true `);
  });

  test('deep arrays can be written', () => {
    const query = `fold-left(2 to ${DEPTH}, [], function ($a, $i) { [$a] })`;
    expect(text(query, { end: '' })).toBe('['.repeat(DEPTH) + ']'.repeat(DEPTH));
  });
});

test('a control character from the caller is refused in XML 1.0', () => {
  const result = stores.small.xquery('<a>{ $v }</a>', { variables: { v: '\x01' } });
  expect(() => [...result.serialize()]).toThrow(/SERE0006/);
});

test('parse-xml says where its text is wrong, and reads no external entity', () => {
  expect(() => text('parse-xml-fragment("<a></b>")')).toThrow(/line 1, column 4/);
  const entity = `<!DOCTYPE a [<!ENTITY e SYSTEM '${join(folder, 'long.xml')}'>]><a>&amp;e;</a>`;
  expect(() => text(`parse-xml("${entity}")`)).toThrow(/external entities are never read/);
});
