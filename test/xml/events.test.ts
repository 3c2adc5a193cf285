import { describe, expect, test } from 'vitest';
import { MAX_EVENT_VALUE_BYTES } from '../../src/xml/events.js';
import { eventsOf, everySplit, piecesOf, read } from '../helpers/recording.js';

async function expectAtEverySplit(xml: string, events: unknown[][]) {
  for (const pieces of everySplit(xml)) {
    const recording = await read(pieces);
    expect(recording.events()).toEqual(events);
    expect(recording.stored().toString()).toBe(xml.replace(/^\ufeff/, ''));
  }
}

describe('regions and values, however the input is split', () => {
  test('non-ASCII names and text after a byte order mark', async () => {
    const root = `<é 名="值'😀>" b = '"'>ü€😀<x /></é >`;
    await expectAtEverySplit(`\ufeff<?xml version="1.0" encoding="utf-8"?>\n${root}\n`, [
      ['start', 'é'],
      ['attribute', '@名', `名="值'😀>"`, "值'😀>"],
      ['attribute', '@b', `b = '"'`, '"'],
      ['verbatim', 'ü€😀', 'ü€😀'],
      ['start', 'x'],
      ['end', '<x />'],
      ['end', root],
    ]);
  });

  test.each([
    ['a\r\nb\rc\r\r\n', 'a\nb\nc\n\n'],
    ['&lt;&gt;&amp;&quot;&apos;', `<>&"'`],
    ['&#13;&#10;&#xE9;&#x20ac;&#128512;&#00000000065;', '\r\né€😀A'],
    ['a<![CDATA[<b>&amp;]]]>c<![CDATA[]>]] >]]]]>', 'a<b>&amp;]c]>]] >]]'],
    ['\r<![CDATA[\n\r\n\r]]>\n', '\n\n\n\n\n'],
    ['<![CDATA[]]>x', 'x'],
  ])('the text %j', async (text, value) => {
    await expectAtEverySplit(`<a>${text}</a>`, [
      ['start', 'a'],
      ['text', text, value],
      ['end', `<a>${text}</a>`],
    ]);
  });

  test('an empty CDATA section is no text node', async () => {
    const xml = '<a><![CDATA[]]><![CDATA[]]></a>';
    await expectAtEverySplit(xml, [
      ['start', 'a'],
      ['end', xml],
    ]);
  });

  test('whitespace in attributes becomes spaces, unless it is a reference', async () => {
    const attribute = 'b="1\t2\r\n3\n4\r&#9;&#10;&lt;"';
    await expectAtEverySplit(`<a\r\n${attribute} xml:id=""/>`, [
      ['start', 'a'],
      ['attribute', '@b', attribute, '1 2 3 4 \t\n<'],
      ['id', '@{http://www.w3.org/XML/1998/namespace}id', 'xml:id=""', ''],
      ['end', `<a\r\n${attribute} xml:id=""/>`],
    ]);
  });

  test('comments and instructions part text, and may lie outside the root', async () => {
    const root = '<a>x<!-->-<b>-->y<?p ?a>??> </a>';
    await expectAtEverySplit(`<?xml-stylesheet s?><!---->${root}<?q?>`, [
      ['instruction', '<?xml-stylesheet s?>'],
      ['comment', '<!---->'],
      ['start', 'a'],
      ['verbatim', 'x', 'x'],
      ['comment', '<!-->-<b>-->'],
      ['verbatim', 'y', 'y'],
      ['instruction', '<?p ?a>??>'],
      ['verbatim', ' ', ' '],
      ['end', root],
      ['instruction', '<?q?>'],
    ]);
  });

  test('a DOCTYPE gives no events', async () => {
    const subset = `<!ENTITY e "]><b>'"> <!-- ]> " --> <?p why? > it's ]> ?> %p; <!ATTLIST a b CDATA '>'>`;
    await expectAtEverySplit(`<!DOCTYPE a PUBLIC "p" '[>' [${subset}] ><a/>`, [
      ['start', 'a'],
      ['end', '<a/>'],
    ]);
  });

  test('a document of version 1.1 is read by the rules of 1.0', async () => {
    const events = await eventsOf('<?xml version="1.1"?><a>\u0085\u0080</a>');
    expect(events[1]).toEqual(['verbatim', '\u0085\u0080', '\u0085\u0080']);
  });
});

describe('names', () => {
  async function namesOf(xml: string) {
    const events = await eventsOf(xml);
    return events.filter(([kind]) => kind !== 'end').map(([kind, name]) => `${kind} ${name}`);
  }

  test('a declaration holds for its whole tag and until its element ends', async () => {
    const xml = `<a p:x="" x="" xmlns="d" xmlns:p="1"><p:a xmlns:p=" 2&amp;\n" p:x=""/><p:a/><a xmlns=""/><a/></a>`;
    expect(await namesOf(xml)).toEqual([
      'declaring start {d}a',
      'attribute @{1}x',
      'attribute @x',
      'declaring start { 2& }a',
      'attribute @{ 2& }x',
      'start {1}a',
      'declaring start a',
      'start {d}a',
    ]);
  });

  test('thousands of names stay distinct', async () => {
    const names = Array.from({ length: 10_000 }, (_, i) => `n${i % 5000}`);
    const xml = `<r>${names.map((name) => `<${name}/>`).join('')}</r>`;
    expect(await namesOf(xml)).toEqual(['r', ...names].map((name) => `start ${name}`));
  });
});

describe.each([100, 5000, 1e6])('long values in reads of %i bytes', (size) => {
  test.each([
    ['x', 'x'],
    ['&#x41;', 'A'],
  ])('a value written with %s is carried up to the limit', async (written, decoded) => {
    for (const length of [MAX_EVENT_VALUE_BYTES, MAX_EVENT_VALUE_BYTES + 1, 5 * MAX_EVENT_VALUE_BYTES]) {
      const text = written.repeat(length);
      const value = length > MAX_EVENT_VALUE_BYTES ? undefined : decoded.repeat(length);
      const events = await eventsOf(piecesOf(`<a b="${text}">${text}<!---->&lt;</a>`, size));
      expect(events[1]).toEqual(['attribute', '@b', `b="${text}"`, value]);
      expect(events[2].slice(1)).toEqual([text, value]);
      expect(events[4]).toEqual(['text', '&lt;', '<']);
    }
  });
});
