import { expect, test } from 'vitest';
import { decodeAttributeValue, decodeText, normalizeLineEnds, TextDecoding } from '../../src/xml/decode.js';
import { namespaceDeclarations } from '../../src/xml/start-tag.js';
import { everySplit } from '../helpers/recording.js';

const REGION = 'é\r\n&amp;&#x1F600;<![CDATA[&lt;]\r\n]]x]]]>\r&apos;';
const VALUE = "é\n&😀&lt;]\n]]x]\n'";

test('decodeText reads only its range', () => {
  const bytes = Buffer.from(`<a>${REGION}</a>`);
  expect(decodeText(bytes, 3, bytes.length - 4).toString()).toBe(VALUE);
});

test('TextDecoding gives the same value for any pieces', () => {
  for (const pieces of everySplit(REGION)) {
    const decoding = new TextDecoding();
    expect(Buffer.concat([...pieces.map((piece) => decoding.push(piece)), decoding.end()]).toString()).toBe(
      VALUE,
    );
  }
});

test.each([0x7f, 0x80, 0x7ff, 0x800, 0xfffd, 0x10000, 0x10ffff])('a reference to character %i', (code) => {
  const bytes = Buffer.from(`&#${code};&#x${code.toString(16)};`);
  expect(decodeText(bytes, 0, bytes.length).toString()).toBe(String.fromCodePoint(code, code));
});

test('decodeAttributeValue normalises literal whitespace only', () => {
  const bytes = Buffer.from('"a\r\n\tb&#10;&quot;\r"');
  expect(decodeAttributeValue(bytes, 1, bytes.length - 1).toString()).toBe('a  b\n" ');
});

test('normalizeLineEnds leaves references alone', () => {
  expect(normalizeLineEnds(Buffer.from('a\r\n&amp;\r\r\nb\r')).toString()).toBe('a\n&amp;\n\nb\n');
});

test('namespaceDeclarations reads the first tag only', () => {
  const tag = `<a b=' xmlns="no">' xmlns = "d" xmlnsx="no" xmlns:é='u&amp;v'><c xmlns:q="no"/>`;
  expect(namespaceDeclarations(Buffer.from(tag))).toEqual([
    ['', 'd'],
    ['é', 'u&v'],
  ]);
  expect(namespaceDeclarations(Buffer.from('<a/>'))).toEqual([]);
});
