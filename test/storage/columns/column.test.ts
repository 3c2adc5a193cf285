import fc from 'fast-check';
import { expect, test } from 'vitest';
import { openTable } from '../../../src/storage/columns/table.js';
import { TableWriter } from '../../../src/storage/columns/table-writer.js';
import { writeAndOpen } from '../../helpers/scratch.js';

const LAYOUT = { name: 't', fields: ['a', 'b'] } as const;

async function columnOf(values: number[], bufferPages?: number) {
  const { files } = await writeAndOpen((file, scratch) => {
    const table = new TableWriter(scratch, LAYOUT);
    for (const [index, value] of values.entries()) {
      table.columns.a.push(value);
      table.columns.b.push(index);
    }
    table.writeTo(file);
  }, bufferPages);
  return { column: openTable(files, LAYOUT).a, files };
}

/** Values of one width, with a few of another, around any base. */
const valuesBelow = (bits: number) =>
  fc.tuple(fc.nat(bits - 1), fc.nat(bits - 1), fc.nat(bits - 1)).chain(([usual, rare, base]) => {
    const ofWidth = (width: number) =>
      fc.oneof(fc.integer({ min: 0, max: 2 ** width - 1 }), fc.constant(2 ** width - 1));
    const value = fc.oneof(
      { weight: 30, arbitrary: ofWidth(usual) },
      { weight: 1, arbitrary: ofWidth(rare) },
    );
    return fc.array(
      value.map((offset) => 2 ** base - 1 + offset),
      { maxLength: 700, size: 'max' },
    );
  });

test('a column gives back any values below 2^48, with a large buffer and the smallest', () =>
  fc.assert(
    fc.asyncProperty(valuesBelow(48), fc.constantFrom(4, 64), async (values, bufferPages) => {
      const { column, files } = await columnOf(values, bufferPages);
      expect(values.map((_, index) => column.get(index))).toEqual(values);
      files.close();
    }),
    { seed: 1, numRuns: 150 },
  ));

test('ranges and scattered reads agree with single reads', () =>
  fc.assert(
    fc.asyncProperty(valuesBelow(31), fc.nat(), fc.array(fc.nat()), async (values, cut, picks) => {
      fc.pre(values.length > 0);
      const { column, files } = await columnOf(values);
      const from = cut % values.length;
      const indexes = picks.map((pick) => pick % values.length);
      expect([...column.slice(from, values.length)]).toEqual(values.slice(from));
      expect([...column.gather(Int32Array.from(indexes))]).toEqual(indexes.map((index) => values[index]));
      files.close();
    }),
    { seed: 2, numRuns: 100 },
  ));

test('search keeps to its range, although the groups at its ends hold other values', async () => {
  const ascending = Array.from({ length: 1000 }, (_, index) => 500 + (index >> 1) * 3);
  const { column } = await columnOf([9000, 0, 9000, ...ascending, 0, 1]);
  for (let value = 490; value < 2010; value++) {
    const expected = ascending.findIndex((each) => each >= value);
    expect(column.search(value, 3, 1003)).toBe(expected < 0 ? 1003 : expected + 3);
  }
});

test('reserved values are filled in after later groups have been packed', async () => {
  const { files } = await writeAndOpen((file, scratch) => {
    const table = new TableWriter(scratch, LAYOUT);
    const { a } = table.columns;
    for (let i = 0; i < 1000; i++) i % 100 === 0 ? a.reserve() : a.push(1);
    for (let i = 900; i >= 0; i -= 100) a.fill(i, 2 ** 33 + i);
    table.writeTo(file);
  });
  const { a } = openTable(files, LAYOUT);
  for (let i = 0; i < 1000; i++) expect(a.get(i)).toBe(i % 100 === 0 ? 2 ** 33 + i : 1);
});
