import { describe, expect, test } from 'vitest';
import { XmlTapeError } from '../../src/support/errors.js';
import { MAX_REMEMBERED_NAMES } from '../../src/xml/scan/vocabulary.js';
import { everySplit, outcomeOf, Recording, read } from '../helpers/recording.js';

async function expectMalformed(xml: string | Buffer, expected: string) {
  for (const pieces of everySplit(xml)) {
    expect(await outcomeOf(pieces)).toContain(`XML_MALFORMED doc.xml:${expected}`);
  }
}

describe('malformed XML is placed and explained, however the input is split', () => {
  test.each([
    ['', '1:1: the document is empty'],
    ['<!-- -->\r', '2:1: the document has no root element'],
    ['<a>\r\n é😀<b></c></a>', '2:7: the end tag </c> does not match the start tag <b>'],
    ['<a>\r</ab>', '2:1: the end tag </ab> does not match the start tag <a>'],
    ['<a/></a>', '1:5: the end tag </a> has no start tag'],
    ['<a></a b>', '1:8: expected ">" to finish the end tag </a>'],
    ['<a><b>x', '1:8: the document ends before <b> is closed'],
    ['<a b="', '1:7: the document ends inside a tag'],
    ['<a><![CDATA[]]', '1:15: the document ends inside a CDATA section'],
    ['<!DOCTYPE a [', '1:14: the document ends inside the DOCTYPE'],
    ['<a/>\n<b/>', '2:1: <b> is a second root element'],
    ['{"a": 1}', '1:1: text is not allowed before the root element'],
    ['<a/> x', '1:6: text is not allowed after the root element'],
    ['<a>R&D </a>', '1:5: this "&" does not begin a reference'],
    ['<a>1 < 2</a>', '1:6: this "<" does not begin a tag'],
    ['<a b="&uuml;"/>', '1:7: the entity &uuml; is not defined'],
    ['<a>&#0;</a>', '1:7: this character reference is not'],
    ['<a>\n\u0001</a>', '2:1: the character U+0001 is not allowed'],
    ['<a b="\0"/>', '1:7: the character U+0000 is not allowed'],
    ['<a>]]></a>', '1:6: text cannot hold "]]>"'],
    ['<a><!-- -- --></a>', '1:11: a comment cannot hold "--"'],
    ['<a b=1/>', '1:6: the value of the attribute b must be in quotes'],
    ['<a b/>', '1:5: expected "=" and a value after the attribute name b'],
    ['<a b="1><c/>', '1:9: an attribute value cannot hold "<"'],
    ['<a b="1"c="2"/>', '1:9: expected a space between attributes'],
    ['<a b="1" b="2"/>', '1:10: the attribute b appears twice'],
    ['\n<?xml version="1.0"?><a/>', '2:1: the XML declaration must be the very first thing'],
    ['<?xml version="2"?><a/>', '1:17: the XML version must be'],
    ['<?xml?><a/>', '1:7: XML declaration must contain a version'],
    ['<?xml encoding="UTF-8"?><a/>', '1:15: expected one of version in the XML declaration'],
    ['<?xml version="1.0"standalone="no"?><a/>', '1:20: expected a space in the XML declaration'],
    ['<?xml version="1.0" standalone="x"?><a/>', '1:34: standalone value must match'],
    ['<?xml version="1.0', '1:19: the document ends inside the XML declaration'],
    ['<?XML version="1.0"?><a/>', '1:3: the name XML is reserved'],
    ['<?p×?><a/>', '1:4: this character is not allowed here in the name of a processing instruction'],
    ['<é×/>', '1:3: this character is not allowed here in an element name'],
    ['<a ×=""/>', '1:4: this character is not allowed here in an attribute name'],
    ['<a>，\uffff</a>', '1:5: the character U+FFFF is not allowed'],
    ['<a b="，\ufffe"/>', '1:8: the character U+FFFE is not allowed'],
    ['<a><![CDATA[\x0b]]></a>', '1:13: the character U+000B is not allowed'],
    ['<a b="&#xD800;"/>', '1:14: this character reference is not'],
    ['<a>&#x110000;</a>', '1:13: this character reference is not'],
    ['<a>]]]]></a>', '1:8: text cannot hold "]]>"'],
    ['<a><!-- ---></a>', '1:11: a comment cannot hold "--"'],
    ['<?p?x?><a/>', '1:4: expected a space or "?>"'],
    ['<!DOCTYPE><a/>', '1:1: a DOCTYPE takes a name'],
    ['<!DOCTYPE a [ x ]><a/>', '1:15: expected a declaration'],
  ])('%j', expectMalformed);

  test.each([
    ['<p:a/>', '1:2: the prefix p of p:a is not declared'],
    ['<a><b xmlns:p="u" p:c=""/><b p:c=""/></a>', '1:30: the prefix p of p:c is not declared'],
    ['<a xmlns:p="u" xmlns:q="u" p:b="" q:b=""/>', '1:35: the attribute q:b (b in the namespace u) appears'],
    ['<a xmlns="u" xmlns="u"/>', '1:24: duplicate attribute: xmlns'],
    ['<a xmlns:p=""/>', '1:4: the prefix p cannot be declared with an empty namespace'],
    ['<a xmlns:xml="u"/>', '1:4: the prefix xml can only stand for'],
    ['<a xmlns:xmlns="u"/>', '1:4: the prefix xmlns is reserved'],
    ['<a xmlns="http://www.w3.org/XML/1998/namespace"/>', '1:4: the namespace'],
    ['<a xmlns:p="http://www.w3.org/2000/xmlns/"/>', '1:4: the namespace'],
    ['<xmlns:a/>', '1:2: the element xmlns:a cannot have the reserved prefix'],
    ['<a:b:c/>', '1:2: the name a:b:c is not valid'],
    ['<a :b=""/>', '1:4: the name :b is not valid'],
    ['<a xmlns:1="u"/>', '1:4: the name xmlns:1 is not valid'],
    ['<?p:q?><a/>', '1:3: the name of a processing instruction cannot hold a colon'],
  ])('namespaces: %j', expectMalformed);

  test.each([
    ['<a>\n\xc3\xa9\xe9t</a>', '2:2: the byte 0xE9 at offset 6 is not valid UTF-8'],
    ['\xef\xbb\xbf<a b="\xed\xa0\x80"/>', '1:7: the byte 0xED at offset 9'],
    ['<a>\xc0\x80</a>', '1:4: the byte 0xC0 at offset 3'],
    ['<a>\xc3\xa9\x80</a>', '1:5: the byte 0x80 at offset 5'],
    ['<a/>\xe2\x82', '1:5: the byte 0xE2 at offset 4'],
  ])('invalid UTF-8: %j', (bytes, expected) => expectMalformed(Buffer.from(bytes, 'latin1'), expected));

  test.each([
    ['<a>\x01</b>', '1:4: the character U+0001'],
    ['<a\xc3\x97 b=1/>', '1:3: this character is not allowed here'],
    ['<!DOCTYPE a [<!-- --]><a/>', '1:21: a comment cannot hold'],
    ['<a></b>\x01', '1:4: the end tag'],
    ['<a>\x01\xff', '1:4: the character U+0001'],
    ['<aaaaaaaa></b>\xff', '1:11: the end tag'],
  ])('the earliest error wins: %j', (bytes, expected) =>
    expectMalformed(Buffer.from(bytes, 'latin1'), expected),
  );
});

describe('an error from the sink', () => {
  function failingAtComment(error: Error) {
    const sink = new Recording();
    sink.comment = () => {
      throw error;
    };
    return sink;
  }

  test.each([new Error('bug'), new XmlTapeError('IO_ERROR', 'disk full')])(
    'passes through: %s',
    async (error) => {
      await expect(read('<a><!----></a>', failingAtComment(error))).rejects.toBe(error);
    },
  );

  test('gains the position if it is a limit', async () => {
    const sink = failingAtComment(new XmlTapeError('LIMIT_EXCEEDED', 'too many nodes'));
    expect(await outcomeOf('<a>\n  <!----></a>', sink)).toBe('LIMIT_EXCEEDED doc.xml:2:3: too many nodes');
  });
});

test('a duplicate attribute is found after the table of names has been emptied', async () => {
  const names = Array.from({ length: MAX_REMEMBERED_NAMES }, (_, i) => `<n${i}/>`).join('');
  const xml = `<r><a k=""/><a k="">${names}</a>\n<a k="" k=""/></r>`;
  expect(await outcomeOf(xml)).toContain('2:9: the attribute k appears twice');
});

test('a name is not taken for the shorter one that came in its place before', async () => {
  const events = (await read('<r><a k=""/><a k=""/><a k=""/><a kk=""/><ab/></r>')).events();
  expect(
    events
      .filter(([kind]) => kind !== 'end')
      .slice(-2)
      .map(([, name]) => name),
  ).toEqual(['@kk', 'ab']);
});

test('lines are counted in long text', async () => {
  expect(await outcomeOf(`<a>${'\n'.repeat(3000)}${'Ċ\n\r\r\n'.repeat(500)}é&`)).toContain(
    'doc.xml:4501:3: ',
  );
});
