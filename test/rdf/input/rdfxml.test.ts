import { dirname } from 'node:path';
import { parse } from 'oxigraph';
import { describe, expect, test } from 'vitest';
import { readStatements } from '../../../src/rdf/input/read-statements.js';
import { resolveIri } from '../../../src/rdf/iri.js';
import { RDF_NS } from '../../../src/rdf/terms.js';
import { areRowsIsomorphic, rowsOf } from '../../corpus/w3c-rdf.js';
import { streamOf } from '../../helpers/stores.js';
import { described, failureOf, fileOf, NAMESPACES, ROW, rdfXml, read, readText } from './reading.js';

const baseIri = 'http://base/dir/file?a/b';
const LONG = 'é&amp;x'.repeat(20_000);

async function objectOf(property: string, pieceSize?: number) {
  return (await readText(described(property), {}, pieceSize))[0][2];
}

describe('agrees with Oxigraph on', () => {
  test.each(
    Object.entries({
      'long values': described(`<e:p>${LONG}</e:p><e:q e:r="${LONG}"/>`),
      'a node element as the root': `<e:T ${NAMESPACES} rdf:about="s" e:p="v"><e:q>w</e:q></e:T>`,
      'xml:base on a property': described(
        '<e:p rdf:resource="o" xml:base="http://x/y/"/><e:q rdf:resource="o"/>',
      ),
      'a relative xml:base': described('<e:p xml:base="http://x/sub/"><e:T rdf:ID="i"/></e:p>'),
      'rdf:type on a property': described('<e:p rdf:type="T" e:a="1"/><e:q rdf:resource="o" rdf:type="#U"/>'),
      'a relative rdf:type': rdfXml('<rdf:Description rdf:about="s" rdf:type="../T"/>'),
      'empty references': rdfXml('<e:T rdf:about=""><e:p rdf:resource=""/></e:T>'),
      'awkward references': described('<e:p rdf:resource=".hidden"/><e:p rdf:resource="a?x:y"/>'),
      languages: rdfXml('<e:T e:a="1" xml:lang="EN-gb"><e:p>2</e:p><e:r e:b="4" xml:lang="de"/></e:T>'),
      'a datatype under a language': described('<e:p xml:lang="en" rdf:datatype="#d">1</e:p>'),
      'a reified typed node': described('<e:p rdf:ID="r"><e:T rdf:about="o" e:a="1"/></e:p>'),
      'rdf:ID after parseType': described(
        '<e:p rdf:parseType="Resource" rdf:ID="r"><rdf:li>1</rdf:li></e:p>',
      ),
      'reified collections': described(
        '<e:p rdf:ID="a" rdf:parseType="Collection"/><e:q rdf:ID="b" rdf:parseType="Collection"><e:T/><e:U/></e:q>',
      ),
      'attributes before rdf:nodeID': described('<e:p e:a="1" rdf:nodeID="n"/><e:q rdf:nodeID="n"/>'),
    }),
  )('%s', async (_, xml) => {
    const expected = rowsOf(parse(xml, { format: 'application/rdf+xml', base_iri: baseIri }));
    const rows = await readText(xml, { baseIri }, Math.ceil(xml.length / 50));
    expect(areRowsIsomorphic(rows, expected), `${rows.join('\n')}\n\n${expected.join('\n')}`).toBe(true);
  });
});

// Oxigraph refuses or misreads these.
test.each([
  ['<e:p>a<![CDATA[<b>]]>c</e:p>', ['"a<b>c']],
  ['<e:p>a<!-- x -->b<?pi x?>c</e:p>', ['"abc']],
  ['<e:p xml:lang="en"><rdf:Description rdf:about="urn:o" xml:lang="" e:a="1"/></e:p>', ['<urn:o', '"1']],
  ['<e:p rdf:type="urn:T"/>', [expect.stringMatching(/^_/), '<urn:T']],
])('reads the objects of %s', async (properties, objects) => {
  expect((await readText(described(properties))).map((row) => row[2])).toEqual(objects);
});

// Oxigraph copies every namespace in scope into a literal and drops one of an unknown parseType.
test.each([
  ['a &amp; b &lt; c > "d"&#13;', 'a &amp; b &lt; c &gt; "d"&#xD;'],
  ['<br/><![CDATA[<&]]>', '<br></br>&lt;&amp;'],
  [
    `<e:a z='"' e:y="&#10;" b="&lt;"><e:b/></e:a>`,
    '<e:a xmlns:e="http://e/" b="&lt;" z="&quot;" e:y="&#xA;"><e:b></e:b></e:a>',
  ],
  [
    '<a xmlns="urn:a" xmlns:u="urn:u"><b xmlns=""/></a><e:c/>',
    '<a xmlns="urn:a"><b xmlns=""></b></a><e:c xmlns:e="http://e/"></e:c>',
  ],
  ['a<!-- b\r\n --><?c   d ?><?e ?><i xml:lang="en"/>', 'a<!-- b\n --><?c d ?><?e?><i xml:lang="en"></i>'],
])('makes the XML literal %j canonical', async (content, canonical) => {
  const expected = `^${RDF_NS}XMLLiteral"${canonical}`;
  expect(await objectOf(`<e:p rdf:parseType="Literal" xml:lang="de">${content}</e:p>`, 1)).toBe(expected);
  expect(await objectOf(`<e:p rdf:parseType="Other">${content}</e:p>`)).toBe(expected);
});

test('takes the five attributes that need no prefix', async () => {
  const rows = await readText(rdfXml('<rdf:Description about="http://e/s" type="http://e/T"/>'));
  expect(rows).toEqual([['<http://e/s', `<${RDF_NS}type`, '<http://e/T']]);
});

test.each([
  ['<e:p>a<e:T/></e:p>', '2:47: the text "a" is not allowed here in <e:p>'],
  ['<e:p><e:T/>\r\nb\r\n\r\n</e:p>', '3: the text "b" is not allowed here in <e:p>'],
  ['\n stray\n<e:p/>', '3: the text "stray" is not allowed here in <rdf:Description>'],
  ['<e:p rdf:resource="o">x</e:p>', '2:64: the text "x" is not allowed'],
  ['<e:p><e:T/>\n<e:T/></e:p>', '3:1: <e:T> is not allowed in <e:p>, which already has its value'],
  ['<e:p rdf:datatype="d">\n<e:T/></e:p>', '3:1: <e:T> is not allowed in <e:p>, which has a datatype'],
  ['<e:p>\n<e:T rdf:about="" rdf:nodeID="n"/></e:p>', '3:1: <e:T> cannot have both rdf:about and rdf:nodeID'],
  ['\n<e:p rdf:about="o"/>', '3:1: rdf:about is not allowed on <e:p> here'],
  ['\n<e:p href="o"/>', '3:1: the attribute href has no namespace'],
  ['\n<p/>', '3:1: <p> has no namespace'],
  ['\n<e:p xml:lang="en_US">x</e:p>', "3:24: 'en_us' is not a language tag"],
  ['<e:p>\n<e:T rdf:about="http://e/a b">\n</e:T></e:p>', '3:1: <http://e/a b> is not an absolute IRI'],
  ['\n<e:p rdf:parseType="Triple"/>', '3:1: a triple as a term is RDF 1.2'],
  ['\n<e:p rdf:annotation="r">x</e:p>', '3:1: rdf:annotation is RDF 1.2'],
  ['<e:p rdf:ID="a"/>\n<e:q rdf:ID="a"/>', `3:1: an earlier rdf:ID also stands for <${baseIri}#a>`],
])('refuses %j', async (properties, problem) => {
  expect(await failureOf(readText(described(properties), { baseIri }))).toContain(
    `RDF_MALFORMED stdin:${problem}`,
  );
});

test('refuses a document that is cut off anywhere', async () => {
  const xml = described('<e:p>a</e:p>');
  for (let length = 1; length < xml.length; length += 3) {
    const failure = await failureOf(readText(xml.slice(0, length), { format: 'rdfxml' }));
    expect(failure).toMatch(/^XML_MALFORMED stdin:\d+:\d+: the document ends [^;]*$/);
  }
});

test('keeps names apart when there are more than it remembers', async () => {
  const members = Array.from({ length: 140_000 }, (_, i) => `<rdf:_${i}/>`);
  let matches = 0;
  await readStatements(streamOf(described(members.join(''))), {}, ({ predicate }) => {
    if (predicate === `<${RDF_NS}_${matches}`) matches++;
  });
  expect(matches).toBe(140_000);
});

describe('entities', () => {
  const doctype = `<!DOCTYPE rdf:RDF [<!ENTITY e "http://e/"><!ENTITY o "&e;o"><!ENTITY lines "1\n2\n3">
    <!ENTITY property "<e:p rdf:parseType='Literal'>&lines;<!--c--></e:p>">]>\n`;

  test('may nest, hold markup, and lie in long values', async () => {
    const pad = 'x'.repeat(5000);
    const xml = doctype + described(`<e:p rdf:resource="&o;${pad}"/>&property;<e:p>${pad}&o;${pad}&e;</e:p>`);
    for (const pieceSize of [61, 65_536]) {
      expect((await readText(xml, {}, pieceSize)).map((row) => row[2])).toEqual([
        `<http://e/o${pad}`,
        `^${RDF_NS}XMLLiteral"1\n2\n3<!--c-->`,
        `"${pad}http://e/o${pad}http://e/`,
      ]);
    }
  });

  test('do not shift the line of an error', async () => {
    const xml = doctype + described('&property;&property;\n<e:p rdf:bagID="&e;"/>');
    expect(await failureOf(readText(xml))).toContain('stdin:7:1: rdf:bagID is not allowed');
  });

  test('come from a DTD beside the file', async () => {
    const folder = dirname(fileOf('a.dtd', '<!ENTITY text "é😀">'));
    const xml = `<!DOCTYPE rdf:RDF SYSTEM "a.dtd">${described('<e:p>&text;</e:p>')}`;
    expect(await read(fileOf('a.rdf', xml, folder))).toEqual([ROW]);
  });

  test('must be declared, and cannot expand without bound', async () => {
    expect(await failureOf(readText(described('<e:p>&x;</e:p>')))).toMatch(
      /^XML_MALFORMED .*&x; is not defined[^-]*$/,
    );
    const levels = Array.from({ length: 12 }, (_, i) => `<!ENTITY a${i + 1} "${`&a${i};`.repeat(10)}">`);
    const xml = `<!DOCTYPE r [<!ENTITY a0 "ha">${levels.join('')}]>${described('<e:p>&a12;</e:p>')}`;
    expect(await failureOf(readText(xml))).toMatch(/^LIMIT_EXCEEDED stdin:2:/);
  });
});

test('resolves references as URL does', () => {
  const references =
    'g ./g g/ /g //g/h ?y g?y #s g;x?y#s . ./ .. ../g ../../../g /./g g. ..g g/../h g?y/../x'.split(' ');
  for (const base of ['http://a/b/c/d;p?q/r#f', 'http://a/', 'file:///a/b']) {
    expect(references.map((each) => resolveIri(each, base))).toEqual(
      references.map((each) => new URL(each, base).href),
    );
  }
  expect([resolveIri('b', 'http://a'), resolveIri('#b', 'urn:a')]).toEqual(['http://a/b', 'urn:a#b']);
});
