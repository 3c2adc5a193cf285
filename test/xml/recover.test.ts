import { constants, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { MAX_RECORD_BYTES } from '../../src/xml/limits.js';
import type { Repair } from '../../src/xml/recover/repair.js';
import { ROOT_HOLD_BYTES } from '../../src/xml/recover/tag-checker.js';
import { Random } from '../helpers/random.js';
import { recordDocument } from '../helpers/random-documents.js';
import { spelledDocument } from '../helpers/random-spellings.js';
import { everySplit, outcomeOf, piecesOf, Recording, read } from '../helpers/recording.js';

const bytesOf = (latin1: string) => Buffer.from(latin1, 'latin1');

async function recovered(input: Parameters<typeof read>[0]) {
  const repairs: string[] = [];
  const onRepair = ({ kind, count, line, column }: Repair) =>
    repairs.push(`${count} ${kind} ${line}:${column}`);
  const recording = await read(input, new Recording(), { recover: true, onRepair });
  return { text: recording.stored().toString(), repairs };
}

describe('a repair is suggested, made and placed, however the input is split', () => {
  test.each([
    ['<a b="\x01">\r\nx\0\0y<!--\x1b--></a>', '<a b="">\r\nxy<!----></a>', ['4 control-character 1:7']],
    ['<a\x0b/>\x1a', '<a/>', ['2 control-character 1:3']],
    ['<a b="&#1;">&#x0E;&#9;</a>', '<a b="">&#9;</a>', ['2 control-reference 1:7']],
    ['<a b="?x&y=1">R&D &#; &</a>', '<a b="?x&amp;y=1">R&amp;D &amp;#; &amp;</a>', ['4 bare-ampersand 1:9']],
    ['<a>\xc3\xa9\n\x93x\x94\x81</a>', '<a>é\n“x”</a>', ['3 stray-byte 2:1']],
    [
      '<?xml version="1.0" encoding="ascii"?><a>\xc3\xa9</a>',
      '<?xml version="1.0" encoding="ascii"?><a>é</a>',
      ['1 stray-byte 1:42'],
    ],
    [
      '\n\n<?xml version="1.0" encoding="latin1"?><a>\xe9</a>',
      '<?xml version="1.0" encoding="latin1"?>\n\n<a>é</a>',
      ['1 space-before-declaration 1:1'],
    ],
    [
      '<a>\x01\x01\xe9& </a>',
      '<a>é&amp; </a>',
      ['2 control-character 1:4', '1 stray-byte 1:6', '1 bare-ampersand 1:7'],
    ],
    ['<r><a>1</a>\n<a><b>2</b>', '<r><a>1</a>\n</r>', ['1 truncated-end 2:12']],
    ['<r><a/><a>\xe2\x82', '<r><a/></r>', ['1 truncated-end 1:11']],
    ['<r><a/>half', '<r><a/></r>', ['1 truncated-end 1:12']],
    ['<r/><!-- x', '<r/>', ['1 truncated-end 1:11']],
    ['<a b="&eacute;">&nbsp;&NotEqualTilde;</a>', '<a b="é">\xa0\u2242\u0338</a>', ['3 html-entity 1:7']],
    ['<a b="&QUOT;&Tab;">&LT;&AMP;</a>', '<a b="&#34;&#9;">&#60;&#38;</a>', ['4 html-entity 1:7']],
    [
      '<!DOCTYPE a [<!ENTITY euro "E">]><a>&euro;&yen;</a>',
      '<!DOCTYPE a [<!ENTITY euro "E">]><a>E¥</a>',
      ['1 html-entity 1:43'],
    ],
    ['<a b="&#55357;&#56832;">&#xD83D;&#xde00;</a>', '<a b="😀">😀</a>', ['2 surrogate-pair 1:7']],
    [
      '<a>&#xDE00;&#xD83D;&#xD83D;&#56832;&#xD83D;&amp;</a>',
      '<a>\ufffd\ufffd😀\ufffd&amp;</a>',
      ['3 lone-surrogate 1:4', '1 surrogate-pair 1:20'],
    ],
    [
      '<a b="\xef\xbf\xbe">&#xFFFF;\xef\xbf\xbd& </a>',
      '<a b="">\ufffd&amp; </a>',
      ['2 noncharacter 1:7', '1 bare-ampersand 1:19'],
    ],
    [
      '<a><b xlink:href="x"/><p:c/><p:c xmlns:p="u"/></a>',
      '<a xmlns:xlink="http://www.w3.org/1999/xlink" xmlns:p="urn:xmltape:undeclared:p"><b xlink:href="x"/><p:c/><p:c xmlns:p="u"/></a>',
      ['2 unbound-prefix 1:7'],
    ],
    ['<p:a p:b="1"/>', '<p:a xmlns:p="urn:xmltape:undeclared:p" p:b="1"/>', ['1 unbound-prefix 1:2']],
    ['\n[log] a < b\r\n<a>&uuml;</a>', '\n\n<a>ü</a>', ['1 text-before-root 2:1', '1 html-entity 3:4']],
    [
      'usage: dump <file>\n<?xml version="1.0"?><a/>',
      '<?xml version="1.0"?>\n<a/>',
      ['1 text-before-root 1:1'],
    ],
    [
      'ok\n<?xml version="1.0" encoding="koi8-r"?><a>\xc1</a>',
      '<?xml version="1.0" encoding="koi8-r"?>\n<a>а</a>',
      ['1 text-before-root 1:1'],
    ],
    ['<a/>\n</xml> 1 < 2<!--c-->end', '<a/>\n<!--c-->', ['2 text-after-root 2:1']],
    [
      '<r><a>&nbsp;</a><a>& <b>\n</a><a>&#1;</a></r>',
      '<r><a>\xa0</a>\n<a></a></r>',
      ['1 html-entity 1:7', '1 malformed-record 1:17', '1 control-reference 2:8'],
    ],
    ['<r><!-- x -- y --><a/></b><a/></r>', '<r><a/><a/></r>', ['2 malformed-record 1:4']],
    ['<r><list><a/><a/></r>', '<r><list><a/><a/></list></r>', ['1 malformed-wrapper 1:18']],
    ['<r><list n=2><a/><a/></list></r>', '<r><list><a/><a/></list></r>', ['1 malformed-wrapper 1:4']],
  ])('%j', async (source, text, repairs) => {
    expect(await outcomeOf(bytesOf(source))).toContain('--recover');
    for (const pieces of everySplit(bytesOf(source)))
      expect(await recovered(pieces)).toEqual({ text, repairs });
  });

  test('a report names the document and describes the repair', async () => {
    const repairs: Repair[] = [];
    await read('<a>\x01</a>', new Recording(), { recover: true, onRepair: (repair) => repairs.push(repair) });
    expect(repairs).toMatchObject([
      { document: 'doc.xml', description: 'illegal control characters removed' },
    ]);
  });
});

test.each([
  '',
  '<r',
  '<r>AT&T;</r>',
  '<r><a>&unknown;</a><a/></r>',
  '<r a="1" a="2"><a/></r>',
  '<r a=1><a/></r>',
  '<a></b>',
  '{"html": "<b>x</b>"}',
  '<!DOCTYPE r [<!ENTITY e "<p:a/>">]><r><a/>&e;</r>',
  '<!DOCTYPE r [<!ENTITY e "&nbsp;">]><r><a/>&e;</r>',
  '<r>1 < 2</r>',
  '<r/><r>',
  '<!----><?xml version="1.0"?><r/>',
])('%j is refused alike with and without recover, which is not suggested', async (source) => {
  const outcome = await outcomeOf(source);
  expect(outcome).toMatch(/^XML_MALFORMED(?!.*--recover)/);
  expect(await outcomeOf(source, undefined, { recover: true })).toBe(outcome);
});

test.each([
  ['<r/>\n<r/>', /second root(?!.*--recover)/],
  ['banner\n<r/>\n<r/>', /before the root element; --multi --recover/],
  ['<r/> and <r/>', /after the root element; --multi --recover/],
])('%j has a second root, which is never dropped', async (source, message) => {
  for (const pieces of everySplit(source)) expect(await outcomeOf(pieces)).toMatch(message);
  expect(await outcomeOf(source, undefined, { recover: true })).toContain('second root');
});

test('the error for a document inside a record suggests reading it, and not dropping it', async () => {
  expect(await outcomeOf('<r><a><?xml version="1.0"?><b/></a></r>')).toContain('--multi --recover');
});

test('text without a root is refused, and no repair is suggested', async () => {
  expect(await outcomeOf('a,b\n1,<2')).toMatch(/before the root element$/);
  expect(await outcomeOf('a,b', undefined, { recover: true })).toContain('has no root element');
});

test('an error after a repair has the line of the source', async () => {
  const source = 'banner\n<?xml version="1.0"?>\n<r><a\nb>\n</a>\n<a>&unknown;</a></r>';
  expect(await outcomeOf(source, undefined, { recover: true })).toContain(
    'doc.xml:6:4: the entity &unknown;',
  );
});

test('the error for an undeclared prefix names a DTD that was not read', async () => {
  expect(await outcomeOf('<!DOCTYPE a SYSTEM "a.dtd"><a p:b=""/>')).toMatch(
    /a\.dtd was not read.*--dtd.*--recover/,
  );
});

test('the error for what only XML 1.1 allows says which rules apply', async () => {
  expect(await outcomeOf('<?xml version="1.1"?><a>&#27;</a>')).toContain('read by the rules of XML 1.0');
  expect(await outcomeOf('<?xml version="1.0"?><a>&#27;</a>')).not.toContain('1.1');
});

test('a prefix that first occurs far into the document is declared where it is used', async () => {
  const early = `<r><a>${'x'.repeat(ROOT_HOLD_BYTES)}</a>`;
  const { text } = await recovered(`${early}<p:a><p:b/></p:a></r>`);
  expect(text.slice(early.length)).toBe('<p:a xmlns:p="urn:xmltape:undeclared:p"><p:b/></p:a></r>');
});

test('a random well-formed document is not changed', async () => {
  const doctype =
    '<!DOCTYPE r [<!ENTITY nbsp "own"><!ENTITY uri "urn:u"><!ATTLIST r xmlns:xlink CDATA #FIXED "urn:own">]>';
  for (let seed = 0; seed < 60; seed++) {
    const random = new Random(seed);
    const records = recordDocument(random, 5).replace(/^<\?xml.*?\?>/, '');
    const withDtd = `${doctype}<r xmlns:u="&uri;"><u:a xlink:href="&nbsp;">&nbsp;</u:a>${records}</r>`;
    for (const source of [spelledDocument(random, 30).source, withDtd]) {
      const text = (await read(source)).stored().toString();
      expect(await recovered(piecesOf(source, random.between(20, 500)))).toEqual({ text, repairs: [] });
    }
  }
});

const PROLOG = '<?xml version="1.0"?><!DOCTYPE r SYSTEM "a&b" [<!ENTITY e "<i>]></i>"><!--\'&-->]><r>';
const RECORDS = [
  '<a b="/>">é&e;&amp;</a>',
  '<a/>',
  '<!-- & <x> -->',
  '<a><![CDATA[& &#1; </a>]]></a>',
  '<?p & ?>',
];
const WHOLE = `${PROLOG}${RECORDS.join('')}</r>`;

test('a well-formed document is not changed', async () => {
  const text = (await read(WHOLE)).stored().toString();
  for (const pieces of everySplit(WHOLE)) expect(await recovered(pieces)).toEqual({ text, repairs: [] });
});

test('a mutated document that loads is not changed, and one that is repaired had the suggestion', async () => {
  const edit = fc.tuple(
    fc.noBias(fc.nat(WHOLE.length)),
    fc.nat(2),
    fc.constantFrom(...'<>&;"/!?-] \x01x', '&#2;'),
  );
  await fc.assert(
    fc.asyncProperty(edit, fc.integer({ min: 1, max: 50 }), async ([at, removed, inserted], size) => {
      const source = WHOLE.slice(0, at) + inserted + WHOLE.slice(at + removed);
      const [strict, lenient] = [new Recording(), new Recording()];
      const outcome = await outcomeOf(source, strict);
      const lenientOutcome = await outcomeOf(piecesOf(source, size), lenient, { recover: true });
      if (outcome === 'accepted')
        expect([lenientOutcome, lenient.stored()]).toEqual([outcome, strict.stored()]);
      else if (lenientOutcome === 'accepted') expect(outcome, source).toContain('--recover');
    }),
    { seed: 20_050_830, numRuns: 1500 },
  );
});

describe('a truncated end', () => {
  test('at any byte keeps exactly the complete records', async () => {
    const bytes = Buffer.from(WHOLE);
    for (let length = PROLOG.length; length < bytes.length; length++) {
      const kept = RECORDS.filter(
        (_, i) => Buffer.byteLength(PROLOG + RECORDS.slice(0, i + 1).join('')) <= length,
      );
      const expected = (await read(`${PROLOG}${kept.join('')}</r>`)).stored().toString();
      expect((await recovered(bytes.subarray(0, length))).text).toBe(expected);
    }
  });

  test.each([1, 200_000])('inside gzip keeps all %i records that can be inflated', async (count) => {
    const records = '<a>text</a>'.repeat(count);
    const cut = gzipSync(`<r>${records}<a>te`, { finishFlush: constants.Z_SYNC_FLUSH });
    expect(await outcomeOf(cut)).toMatch(/^INPUT_UNREADABLE .*gzip data is cut short; --recover/);
    expect((await recovered(cut)).text === `<r>${records}</r>`).toBe(true);
  });

  test('inside a record that is too large to hold keeps its complete children', async () => {
    const kept = `<r><all>${`<a>${'x'.repeat(2 ** 20)}</a>`.repeat(MAX_RECORD_BYTES / 2 ** 20)}`;
    expect((await recovered(`${kept}<a><b/>`)).text === `${kept}</all></r>`).toBe(true);
  });

  test('inside a text that is too large to hold is refused', async () => {
    const source = `<r><a>${'x'.repeat(MAX_RECORD_BYTES + 1)}`;
    const outcome = await outcomeOf(source, undefined, { recover: true });
    expect(outcome).toMatch(/the document ends before <a> is closed$/);
    expect(await outcomeOf(source)).toBe(outcome);
  });
});

describe('a cut inside a wrapper keeps its complete records, and a cut inside a record keeps none of it', () => {
  const item = '<item><t>1</t></item>';
  const many = '<n>1</n>'.repeat(100);
  test.each([
    [`<rss><channel><t/>${item}${item}<item><t>`, `<rss><channel><t/>${item}${item}</channel></rss>`],
    [`<r><head/><a><list>${many}<n>2`, `<r><head/><a><list>${many}</list></a></r>`],
    ['<r><book><author>A</author><author>B</author><au', '<r></r>'],
    [`<r><way/><way>${many}`, '<r><way/></r>'],
    [`<r>${many}${many}<way>${many}`, `<r>${many}${many}</r>`],
  ])('case %#', async (source, text) => expect((await recovered([Buffer.from(source)])).text).toBe(text));

  test('the report gives the bytes dropped', async () => {
    const descriptions: string[] = [];
    const onRepair = ({ description }: Repair) => descriptions.push(description);
    await read([Buffer.from('<r><a/><a><b>12</b><c')], new Recording(), { recover: true, onRepair });
    expect(descriptions).toEqual([expect.stringContaining('dropping 14 bytes')]);
  });
});
