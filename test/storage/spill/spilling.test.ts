import fc from 'fast-check';
import { expect, test } from 'vitest';
import { END, ExternalSorter } from '../../../src/storage/spill/external-sorter.js';
import { Interner } from '../../../src/storage/spill/interner.js';
import { SpillArray } from '../../../src/storage/spill/spill-array.js';
import { newScratch } from '../../helpers/scratch.js';

test('the external sort is stable across runs, for records of any length, and can be used again', () => {
  const sorter = new ExternalSorter(newScratch(), 2);
  const key = fc.oneof(fc.nat(3), fc.nat(2 ** 31 - 1));
  const rest = fc.oneof(
    { weight: 50, arbitrary: fc.array(fc.integer(), { maxLength: 3 }) },
    { weight: 1, arbitrary: fc.constant(Array(1500).fill(7)) },
  );
  const records = fc.array(
    fc.tuple(key, key, rest).map((fields) => fields.flat()),
    { maxLength: 300, size: 'max' },
  );
  fc.assert(
    fc.property(records, (input) => {
      for (const record of input) {
        const at = sorter.add(record.length);
        sorter.words.set(record, at);
      }
      sorter.sort();
      const output = [];
      for (let at = sorter.next(); at !== END; at = sorter.next())
        output.push([...sorter.words.subarray(at, at + sorter.words[at - 1])]);
      expect(output).toEqual(input.toSorted((a, b) => a[0] - b[0] || a[1] - b[1]));
    }),
    { seed: 3, numRuns: 80 },
  );
});

test('an interner with far more keys than its table holds gives equal keys, and only those, one number', () => {
  const scratch = newScratch();
  const numbers = new SpillArray(scratch);
  const interner = new Interner(scratch, numbers, { count: 0 });
  const keys = Array.from({ length: 5000 }, (_, index) => [(index * 7) % 900, ...Array(index % 2).fill(0)]);
  for (const key of keys) interner.add(Int32Array.of(key.length, ...key), 1);
  interner.settle();
  const distinct = new Set(keys.map(String)).size;
  expect(new Set(keys.map((_, index) => numbers.get(index))).size).toBe(distinct);
  expect(new Set(keys.map((key, index) => `${key} ${numbers.get(index)}`)).size).toBe(distinct);
});

test('a spill array keeps what was set, and is zero elsewhere', () => {
  const array = new SpillArray(newScratch());
  for (let index = 100_000; index >= 0; index -= 5) array.set(index, -index - 1);
  const wrong = Array.from({ length: 120_000 }, (_, index) => index).filter(
    (index) => array.get(index) !== (index % 5 === 0 && index <= 100_000 ? -index - 1 : 0),
  );
  expect(wrong).toEqual([]);
});
