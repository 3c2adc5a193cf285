import { expect, test } from 'vitest';
import { NOT_FOUND, PieceSearch } from '../../src/query/text/byte-search.js';
import { Random } from '../helpers/random.js';

test('a search in pieces finds the first match of the whole text, among many near misses', () => {
  const random = new Random(1);
  const filler = () => 'abc '.repeat(random.pick([0, 1, 30, 700]));
  for (let round = 0; round < 200; round++) {
    const needle = random.several(1, 20, () => random.pick([...'abc Q'])).join('');
    const nearMiss = () => random.pick([needle.slice(1), needle.slice(0, -1), needle.slice(2, -2)]);
    const misses = random.several(0, 200, () => `${filler()}.${nearMiss()}.`).join('');
    const text = Buffer.from(misses + random.pick([needle, '']) + filler());
    const search = new PieceSearch(Buffer.from(needle));
    let found = NOT_FOUND;
    while (found === NOT_FOUND && search.length < text.length) {
      const end = Math.min(text.length, search.length + random.pick([1, 3, 100, 2048, 30_000]));
      found = search.add(text, search.length, end);
    }
    expect(found, needle).toBe(text.indexOf(needle));
  }
});
