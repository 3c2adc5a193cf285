import { describe, expect, test } from 'vitest';
import { MAX_RECORD_BYTES } from '../../src/xml/limits.js';
import type { Repair } from '../../src/xml/recover/repair.js';
import { Repairer } from '../../src/xml/recover/repairer.js';
import { Random } from '../helpers/random.js';
import { outcomeOf, piecesOf } from '../helpers/recording.js';

function repaired(source: string, pieceBytes = 2 ** 20) {
  const pieces: Buffer[] = [];
  const settings = { documentPath: undefined, dtd: undefined, cache: new Map() };
  const repairer = new Repairer(settings, (text) => pieces.push(Buffer.from(text)));
  for (const piece of piecesOf(source, pieceBytes)) repairer.push(piece);
  const repairs: Repair[] = repairer.end('doc.xml', false);
  return { text: Buffer.concat(pieces).toString(), repairs };
}

const withoutSpace = (text: string) => text.replace(/>\s+</g, '><');

const SHAPES: Record<string, (id: number, gap: string) => string> = {
  fields: (id, gap) =>
    `<rec id="${id}">${gap}<title>T${id}</title>${gap}<tag>a</tag><tag>b</tag>${gap}</rec>`,
  attributes: (id) => `<rec id="${id}" kind='k' value="v ${id}"/>`,
  rows: (id, gap) => `<rec id="${id}" v="1">${`${gap}<tag k="a" v="b"/>`.repeat(6)}${gap}</rec>`,
  nested: (id, gap) => `<rec id="${id}">${gap}<a><b x="1">t</b><!-- note --></a>${gap}<c>u</c></rec>`,
};

const LAYOUTS: Record<string, (records: string[], gap: string) => string> = {
  root: (records, gap) => `<all>${gap}${records.join(gap)}${gap}</all>`,
  wrappers: (records, gap) =>
    `<all><head><n>1</n></head><a><list><title>L</title>${gap}${records.join(gap)}${gap}</list></a><foot/></all>`,
};

/** Each returns the record with one fault, or unchanged if the fault does not apply to it. */
const DAMAGES: Record<string, (record: string, random: Random) => string> = {
  'no end tag': (record) => record.replace('</rec>', '').replace(/\/>$/, '>'),
  'no inner end tag': (record) => record.replace(/<\/(title|b)>/, ''),
  'a wrong end tag': (record, random) =>
    record.replace('</rec>', random.pick(['</rce>', '</rec', '</recs>'])),
  'a wrong inner end tag': (record) => record.replace(/<\/(title|b)>/, '</other>'),
  'a wrong start tag': (record) => (record.endsWith('/>') ? record : record.replace('<rec', '<rce')),
  'a stray <': (record, random) => {
    const at = random.between(2, record.length - 1);
    return /<!--[^>]*$/.test(record.slice(0, at + 1))
      ? record
      : `${record.slice(0, at)}< ${record.slice(at)}`;
  },
  'markup in a value': (record) => record.replace('id="', 'id="<p>x</p>'),
  'an unquoted value': (record) => record.replace(/"(\d+)"/, '$1'),
  'an unclosed value': (record) => record.replace(/"(\d+)"/, '"$1'),
  'a repeated attribute': (record) => record.replace(' id', ' id="0" id'),
  'a cut': (record, random) => record.slice(0, random.between(1, record.length - 1)),
  'an unclosed comment': (record) => record.replace('</', '<!-- </'),
  'an unclosed CDATA section': (record) => record.replace('</', '<![CDATA[ </'),
  'a bad character reference': (record) => record.replace('</', '&#xZ;</'),
};

test.each(Object.keys(DAMAGES))(
  'a record with %s is dropped, and all the others are intact',
  async (damage) => {
    let tried = 0;
    for (let seed = 0; seed < 80; seed++) {
      const random = new Random(seed);
      const [shape, layout] = [random.pick(Object.values(SHAPES)), random.pick(Object.values(LAYOUTS))];
      const [gap, innerGap] = random.pick([
        ['', ''],
        ['\n', ''],
        ['\n', '\n'],
        ['\n  ', '\n    '],
      ]);
      const records = Array.from({ length: random.between(4, 12) }, (_, id) => shape(id, innerGap));
      const index = random.between(0, records.length - 1);
      const damaged = DAMAGES[damage](records[index], random);
      if (damaged === records[index]) continue;
      tried++;
      const source = layout(
        records.map((record, id) => (id === index ? damaged : record)),
        gap,
      );
      const result = repaired(source);
      const others = layout(
        records.filter((_, id) => id !== index),
        gap,
      );
      expect(withoutSpace(result.text), source).toBe(withoutSpace(others));
      const line = source
        .slice(0, layout([...records.slice(0, index), '@'], gap).indexOf('@'))
        .split('\n').length;
      expect(result.repairs, source).toMatchObject([{ kind: 'malformed-record', count: 1, line }]);
      expect(repaired(source, random.between(1, 40)), source).toEqual(result);
      expect(await outcomeOf(source), source).toContain('--recover');
    }
    expect(tried).toBeGreaterThan(15);
  },
);

test('whatever is damaged, the result is well-formed and does not depend on the pieces', async () => {
  for (let seed = 0; seed < 300; seed++) {
    const random = new Random(seed);
    const records = Array.from({ length: 8 }, (_, id) => {
      const record = random.pick(Object.values(SHAPES))(id, '');
      return id > 0 && random.chance(0.4) ? random.pick(Object.values(DAMAGES))(record, random) : record;
    });
    const source = random.pick(Object.values(LAYOUTS))(records, random.pick(['', '\n']));
    const result = repaired(source);
    expect(repaired(source, random.between(1, 40)), source).toEqual(result);
    expect(await outcomeOf(result.text), source).toBe('accepted');
  }
});

test.each([
  [
    'of several kinds',
    '<r><n id="1"/><w><nd/></w><n id="2"><t/><w><nd/></w><n/></r>',
    '<r><n id="1"/><w><nd/></w><w><nd/></w><n/></r>',
  ],
  ['before a new kind', '<r>\n <n/>\n <n>\n  <t/>\n <w/>\n</r>', '<r><n/><w/></r>'],
  ['that hold their own kind', '<r><a/><a x=1><a/><a/></a><a><a/></a></r>', '<r><a/><a><a/></a></r>'],
  [
    'in groups',
    '<r><g><a><b/></a></g><g><a><b/></a><a><b></a><a><b/></a></g></r>',
    '<r><g><a><b/></a></g><g><a><b/></a><a><b/></a></g></r>',
  ],
  [
    'in a group without its end tag',
    '<r><g><a><b/></a><a><b/></a><a><b/></a><g><a/></g></r>',
    '<r><g><a><b/></a><a><b/></a><a><b/></a></g><g><a/></g></r>',
  ],
  ['with the end tag of the root', '<r><a/><a><b/></r><a/></r>', '<r><a/><a/></r>'],
  ['after a damaged header', '<r><list><t>1 < 2</t><a/><a/></list></r>', '<r><list><a/><a/></list></r>'],
  [
    'that declare a prefix',
    '<r><a/><a xmlns:p="u"><a p:x=""/></r>',
    '<r xmlns:p="urn:xmltape:undeclared:p"><a/><a p:x=""/></r>',
  ],
])('records %s', (_, source, kept) => expect(withoutSpace(repaired(source).text)).toBe(kept));

test('the report gives the lines of the records and the bytes dropped', () => {
  const { repairs } = repaired('<r>\n<a b/>\n<a/>\n<a><c></a>\n</r>');
  expect(repairs).toMatchObject([
    {
      description: 'malformed records skipped (line 2, line 4), dropping 16 bytes',
      count: 2,
      line: 2,
      column: 1,
    },
  ]);
});

describe('when more follows the fault than can be held', () => {
  const record = `<a>${'x'.repeat(2 ** 16)}</a>`;
  const rest = record.repeat(MAX_RECORD_BYTES / 2 ** 16 + 40);

  test.each(['<a><b/>', '<a><![CDATA[</a>'])('%s is dropped alone', (damaged) => {
    const { text, repairs } = repaired(`<r><a/>${damaged}${rest}</r>`);
    expect(text === `<r><a/>${rest}</r>`).toBe(true);
    expect(repairs).toMatchObject([{ kind: 'malformed-record', count: 1, column: 8 }]);
  });

  test.each([
    ['<a><!--</a>--><a b="/>"></a><a/>', '</a>'],
    ['<a><![CDATA[', ']]></a>'],
  ])('%s is kept if it is closed after all', (opening, closing) => {
    const source = `<r><a/>${opening}${rest}${closing}</r>`;
    const { text, repairs } = repaired(source);
    expect([text === source, repairs]).toEqual([true, []]);
  });
});
