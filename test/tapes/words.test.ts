import { expect, it } from 'vitest';
import { BitReader, BitWriter } from '../../src/tapes/text/bit-codes.js';
import { fold } from '../../src/tapes/text/fold.js';
import { WordSplitter, wordsOf } from '../../src/tapes/text/words.js';

it.each([
  ["It's 3.14, a_b!", 'It s 3 14 a b'],
  ['Mu\u0308ller—Straße', 'Mu\u0308ller Straße'],
  ['東京タワーtower', '東 京 タ ワ ー tower'],
  ['か\u3099きｶﾞ', 'か\u3099 き ｶﾞ'],
  ['น้ำ ๑๒', 'น้ ำ ๑๒'],
  ['हिन्दी 한국어', 'हिन्दी 한국어'],
  [`a${'é'.repeat(70)} b`, `a${'é'.repeat(63)} b`],
])('splits %s, whole or a character at a time', (text, expected) => {
  const words = wordsOf(Buffer.from(text));
  expect(words.map(({ spelling }) => spelling).join(' ')).toBe(expected);
  const pieced = [];
  const splitter = new WordSplitter((bytes, from, to, start, length) =>
    pieced.push({ spelling: bytes.toString('utf8', from, to), start, end: start + length }),
  );
  for (const character of text) splitter.write(Buffer.from(character));
  splitter.end();
  expect(pieced).toEqual(words);
});

it.each([
  ['muller', 'Müller', 'MU\u0308LLER', 'Ｍｕｌｌｅｒ'],
  ['strasse', 'Straße', 'STRAẞE'],
  ['lodz', 'Łódź'],
  ['soren', 'SØREN'],
  ['οδοσ', 'οδός', 'ΟΔΟΣ'],
  ['office', 'oﬃce'],
  ['istanbul', 'İstanbul', 'ıstanbul'],
  ['ガ', 'ｶﾞ', 'カ\u3099'],
  ['\u0301', '\u0301'],
])('folds to %s', (folded, ...spellings) => {
  expect(spellings.map(fold)).toEqual(spellings.map(() => folded));
});

it.each([
  ['か', 'が'],
  ['कल', 'काल'],
  ['мои', 'мой'],
])('keeps %s and %s apart', (one, other) => {
  expect(fold(one)).not.toBe(fold(other));
});

it.each([0, 7, 24, 25, 31])('reads back gaps of up to 46 bits at order %i', (order) => {
  const gaps = Array.from({ length: 47 }, (_, bits) => 2 ** bits - (bits % 2));
  const writer = new BitWriter(1000);
  for (const gap of gaps) writer.writeGolomb(gap, order);
  writer.align();
  const reader = new BitReader(gaps.length);
  reader.bytes.set(writer.bytes.subarray(0, writer.length));
  const values = new Float64Array(gaps.length + 1);
  reader.readAscending(values, values.length, order);
  expect(gaps.map((_, i) => values[i + 1] - values[i] - 1)).toEqual(gaps);
});
