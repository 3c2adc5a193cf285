import { ParseOption, XmlDocument } from 'libxml2-wasm';
import { describe, expect, test } from 'vitest';
import { everySplit, outcomeOf, read } from '../helpers/recording.js';

/** By libxml2, with entities replaced and defaults applied. */
function canonical(xml: string) {
  const option = ParseOption.XML_PARSE_NOENT | ParseOption.XML_PARSE_DTDATTR;
  const document = XmlDocument.fromString(xml, { option });
  const text = document.canonicalizeToString({ withComments: true });
  document.dispose();
  return text;
}

async function expectStored(subset: string, body: string, stored: string) {
  const doctype = `<!DOCTYPE a [${subset}]>`;
  const events = (await read(stored)).events();
  for (const pieces of everySplit(doctype + body)) {
    const recording = await read(pieces);
    expect(recording.stored().toString()).toBe(doctype + stored);
    expect(recording.events()).toEqual(events);
  }
}

describe('the stored text needs no DTD, and gives the same events, however the input is split', () => {
  test.each([
    ['text', '<!ENTITY u "&#252;">', '<a>M&u;ller&u;&amp;</a>', '<a>Müllerü&amp;</a>'],
    ['nesting', '<!ENTITY b "[&c;&c;)"><!ENTITY c "é">', '<a>&b;&c;</a>', '<a>[éé)é</a>'],
    ['nothing', '<!ENTITY e "">', '<a b="&e;">&e;<c/>x&e;y</a>', '<a b=""><c/>xy</a>'],
    [
      'markup',
      `<!ENTITY m "1<b c='&t;'>&t;</b><!--&no;--><?p &no;?><![CDATA[&no;]]>2"><!ENTITY t "T">`,
      '<a>0&m;3</a>',
      "<a>01<b c='T'>T</b><!--&no;--><?p &no;?><![CDATA[&no;]]>23</a>",
    ],
    ['double escapes', '<!ENTITY e "&#38;#60;&lt;">', '<a b="&e;">&e;</a>', '<a b="&#60;&lt;">&#60;&lt;</a>'],
    ['quotes', `<!ENTITY q "&#34;'">`, `<a b="&q;" c='&q;'/>`, `<a b="&quot;'" c='"&apos;'/>`],
    ['space in a value', '<!ENTITY s "&#13;&#10;\t&#38;#9;">', '<a b="&s;"/>', '<a b="   &#9;"/>'],
    ['line ends in the DTD', '<!ENTITY n "1\r\n2\r3">', '<a>&n;</a>', '<a>1\n2\n3</a>'],
    ['a bracket before', '<!ENTITY g ">">', '<a>]]&g;</a>', '<a>]]&gt;</a>'],
    ['a bracket inside', '<!ENTITY b "]">', '<a>&b;]>&b;&b;></a>', '<a>]&#93;>]&#93;></a>'],
    ['brackets around', '<!ENTITY e "">', '<a>]]&e;></a>', '<a>]]&gt;</a>'],
    ['a parted line end', '<!ENTITY e "">', '<a b="\r&e;\n">\r&e;\n</a>', '<a b=" \n">\r&#10;</a>'],
    ['the first entity', '<!ENTITY e "1"><!ENTITY e "2">', '<a>&e;</a>', '<a>1</a>'],
    ['unused bad entities', '<!ENTITY e "<&e;&no;"><!ENTITY x SYSTEM "x">', '<a/>', '<a/>'],
    [
      'parameter entities',
      `<!ENTITY % x '&#37;z;'><!ENTITY % z '&#60;!ENTITY t "ok">'> %x;`,
      '<a>&t;</a>',
      '<a>ok</a>',
    ],
    [
      'defaults',
      `<!ENTITY e "E"><!ATTLIST a b CDATA "1\n&e;" c CDATA #FIXED '"' d CDATA #IMPLIED><!ATTLIST a b CDATA "2">`,
      `<a ><a b = 'x'/></a>`,
      `<a b="1 E" c='"' ><a b = 'x' c='"'/></a>`,
    ],
    [
      'default namespaces',
      '<!ATTLIST a xmlns CDATA "u:1" xmlns:p CDATA #FIXED "u:2" p:b CDATA "">',
      '<a><p:c/></a>',
      '<a xmlns="u:1" xmlns:p="u:2" p:b=""><p:c/></a>',
    ],
    [
      'defaults inside an entity',
      '<!ENTITY e "x<b/>y"><!ATTLIST b c (p|q) " p ">',
      '<a>&e;&e;</a>',
      '<a>x<b c="p"/>yx<b c="p"/>y</a>',
    ],
    [
      'tokens',
      '<!ATTLIST a b NMTOKENS #IMPLIED c NMTOKENS #IMPLIED d CDATA #IMPLIED>',
      '<a b=" 1\r\n&#32;&#9;&lt;\' " c="&#49;\t2" d=" 1  2 "/>',
      '<a b="1 &#9;&lt;\'" c="&#49;\t2" d=" 1  2 "/>',
    ],
  ])('%s, as in libxml2', async (_, subset, body, stored) => {
    await expectStored(subset, body, stored);
    expect(canonical(stored)).toBe(canonical(`<!DOCTYPE a [${subset}]>${body}`));
  });

  // libxml2 takes such a carriage return for a line end.
  test('a carriage return from a character reference', () =>
    expectStored(
      `<!ENTITY r "&#13;&#10;<b&#13;c='&#13;&#10;'/><![CDATA[&#13;]]>">`,
      '<a>&r;</a>',
      "<a>&#13;\n<b c=' \n'/><![CDATA[]]>&#13;<![CDATA[]]></a>",
    ));

  test('declarations after an unread parameter entity are not processed', () =>
    expectStored(
      '<!ATTLIST a b CDATA "1"><!ENTITY % p SYSTEM "p">%p;<!ATTLIST a c CDATA "&no;">',
      '<a/>',
      '<a b="1"/>',
    ));
});

test('a standalone document goes on after an unread parameter entity', async () => {
  const prolog = `<?xml version="1.0" standalone='yes'?><!DOCTYPE a [<!ENTITY % p SYSTEM "p">%p;<!ENTITY e "E">]>`;
  for (const pieces of everySplit(`${prolog}<a>&e;</a>`)) {
    expect((await read(pieces)).events()[1]).toEqual(['verbatim', 'E', 'E']);
  }
});

test('an attribute is an ID only on the element that declares it so', async () => {
  const xml = '<!DOCTYPE a [<!ATTLIST a k ID #REQUIRED r IDREF #IMPLIED>]><a k=" x " r="x"><b k="y"/></a>';
  for (const pieces of everySplit(xml)) {
    expect((await read(pieces)).events().filter((event) => event.length === 4)).toEqual([
      ['id', '@k', 'k="x"', 'x'],
      ['attribute', '@r', 'r="x"', 'x'],
      ['attribute', '@k', 'k="y"', 'y'],
    ]);
  }
});

describe('errors are placed in the source, however the input is split', () => {
  async function expectMalformed(xml: string, expected: string) {
    for (const pieces of everySplit(xml)) {
      expect(await outcomeOf(pieces)).toContain(`XML_MALFORMED doc.xml:${expected}`);
    }
  }

  test.each([
    ['', '<a>&e;</a>', '4: the entity &e; is not defined; name a DTD that declares it with --dtd FILE'],
    ['<!ENTITY e "&f;">', '<a b="&e;"/>', '7: the entity &f; is not defined'],
    ['%p;<!ENTITY e "">', '<a>&e;</a>', '4: the entity &e; is not defined (the parameter entity %p;'],
    ['<!ENTITY e "&f;"><!ENTITY f "&e;">', '<a>&e;</a>', '4: the entity &e; refers to itself'],
    ['<!ENTITY e "<b>">', '<a>&e;</b></a>', '4: the entity &e; is not well-formed: each element'],
    ['<!ENTITY e "</a><a>">', '<a>&e;</a>', '4: the entity &e; is not well-formed: each element'],
    ['<!ENTITY e "</entity><entity>">', '<a>&e;</a>', '4: the entity &e; is not well-formed: each element'],
    ['<!ENTITY e "]]>">', '<a b="&e;">&e;</a>', '12: the entity &e; is not well-formed: text cannot'],
    ['<!ENTITY e "&#38;">', '<a b="&e;amp;"/>', '7: the entity &e; is not well-formed'],
    ['<!ENTITY e "<b/>">', '<a b="&e;"/>', '7: the entity &e; holds "<"'],
    ['<!ENTITY e "<p:b/>">', '<a>&e;</a>', '4: the prefix p of p:b is not declared'],
    ['<!ENTITY e SYSTEM "e" NDATA n>', '<a>&e;</a>', '4: the entity &e; is unparsed'],
    ['<!ENTITY e "\n\nlong">', '<a>&e;</b>', '7: the end tag </b>'],
    ['<!ENTITY e "\n\nlong">', '<a>&e;\x01</a>', '7: the character U+0001'],
    ['<!ENTITY e "long">', '<a b="&e;" p:c=""/>', '12: the prefix p of p:c'],
    ['<!ATTLIST a p:b CDATA "">', '<a c=""/>', '2: the prefix p of p:b'],
  ])('%j with %j', (subset, body, expected) =>
    expectMalformed(`<!DOCTYPE a [${subset}]>\n${body}`, `${subset.split('\n').length + 1}:${expected}`),
  );

  const BAD_SUBSETS = [
    ['<!ELEMENT é (a,b|c)>', '17: one group cannot mix'],
    ['<!ELEMENT a (#PCDATA|b)>', '23: expected "|" or ")*"'],
    ['<!ELEMENT a:b:c ANY>', '11: the name a:b:c is not valid'],
    ['<!ATTLIST a b TEXT #IMPLIED>', '15: expected the type'],
    ['<!ATTLIST a b CDATA "<">', '22: an attribute value cannot hold "<"'],
    ['<!ATTLIST a b CDATA "&e;"><!ENTITY e "">', '21: the entity &e; is not defined'],
    ['<!ATTLIST a b CDATA #IMPLIED <!ELEMENT a ANY>', '30: expected ">"'],
    ['<!ENTITY a:b "">', '10: the name of an entity cannot hold a colon'],
    ['<!ENTITY e "&#0;">', '13: &#0; is not a character'],
    ['<!ENTITY % p ""><!ENTITY e "%p;">', '29: in the internal subset, %p; cannot be used'],
    ['<!ENTITY % p "&#37;p;">%p;', '24: the parameter entity %p; refers to itself'],
    ['<!ENTITY % p "<!ELEMENT a ANY">%p;', '32: expected ">" to end the ELEMENT declaration (in the entity'],
    ['<!NOTATION n PUBLIC "{">', '22: this character is not allowed in a public identifier'],
    ['<![INCLUDE[]]>', '1: expected a declaration'],
    ['<!-- -- -->', '8: a comment cannot hold "--"'],
    ["it's > here", '1: expected a declaration'],
  ];

  test.each(BAD_SUBSETS)('the subset %j', async (subset, expected) => {
    const xml = `<!DOCTYPE a [\r\n${subset}]><a/>`;
    await expectMalformed(xml, `2:${expected}`);
    expect(await outcomeOf(xml)).toMatch(/--no-dtd skips the DTD$/);
  });

  test.each(BAD_SUBSETS)('with no DTD, the subset %j is skipped', async (subset) => {
    const doctype = `<!-- --><!DOCTYPE a [\r\n${subset}]>`;
    expect((await read(`${doctype}<a/>`, undefined, { dtd: false })).events()).toEqual([
      ['comment', '<!-- -->'],
      ['start', 'a'],
      ['end', '<a/>'],
    ]);
    for (const pieces of everySplit(`${doctype}<a>&e;</a>`)) {
      expect(await outcomeOf(pieces, undefined, { dtd: false })).toContain(
        `doc.xml:2:${subset.length + 6}: the entity &e; is not defined (the DTD was skipped`,
      );
    }
  });

  test('a standalone document cannot use an entity from a parameter entity', () =>
    expectMalformed(
      `<?xml version="1.0" standalone="yes"?><!DOCTYPE a [<!ENTITY % p "<!ENTITY e ''>">%p;]>\n<a>&e;</a>`,
      '2:4: the entity &e; needs a declaration outside the internal subset',
    ));

  test('a second DOCTYPE', () =>
    expectMalformed('<!DOCTYPE a><!DOCTYPE a><a/>', '1:13: a document can have only one DOCTYPE'));
});
