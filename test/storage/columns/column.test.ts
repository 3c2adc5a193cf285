import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { GROUP_SIZE, SLOPED_FLAG } from '../../../src/storage/columns/column-layout.js';
import { packGroup } from '../../../src/storage/columns/group-packer.js';
import { openTable } from '../../../src/storage/columns/table.js';
import { TableWriter } from '../../../src/storage/columns/table-writer.js';
import { IntList } from '../../../src/storage/spill/int-list.js';
import { Random } from '../../helpers/random.js';
import { writeAndOpen } from '../../helpers/scratch.js';

const LAYOUT = { name: 't', fields: ['a', 'b'] } as const;

async function columnOf(values: number[], bufferPages?: number, isRepetitive = false) {
  const { files } = await writeAndOpen((file, scratch) => {
    const table = new TableWriter(scratch, { ...LAYOUT, isRepetitive });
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

function shapeOf(values: number[], isAligned: boolean) {
  const { shape } = packGroup(Float64Array.from(values.slice(0, GROUP_SIZE)), isAligned);
  return {
    width: shape & (SLOPED_FLAG - 1),
    isSloped: (shape & SLOPED_FLAG) > 0,
    hasOutliers: shape >> 8 > 0,
  };
}

const below = (random: Random, bits: number) =>
  Math.floor(random.fraction() * 2 ** 16) * 2 ** (bits - 16) + random.between(0, 255);

/** Each has the value at an index, and the shape that its groups must have without and with alignment. */
const GROUP_FORMS: [string, (random: Random, index: number) => number, object, object][] = [
  ['a straight line', (_, i) => 7 + i * 3, { isSloped: true, width: 0 }, { isSloped: true, width: 0 }],
  ['a slope below one', (_, i) => i >> 2, { isSloped: true }, { isSloped: true }],
  [
    'a rough line',
    (random, i) => i * 99 + random.between(0, 16),
    { isSloped: true, width: 5 },
    { isSloped: true, width: 8 },
  ],
  [
    'a line across 2^32',
    (random, i) => 2 ** 32 - 9000 + i * 40 + random.between(0, 3),
    { isSloped: true },
    { isSloped: true },
  ],
  ['the steepest line', (_, i) => i * (2 ** 17 - 1), { isSloped: true }, { isSloped: true }],
  ['a line that is too steep', (_, i) => i * 2 ** 17, { isSloped: false }, { isSloped: false }],
  ['a falling line', (_, i) => 9000 - i * 3, { isSloped: false }, { isSloped: false }],
  ['one value', () => 2 ** 40, { width: 0 }, { width: 0 }],
  ['3 bits', (random) => 100 + random.between(0, 7), { width: 3 }, { width: 4 }],
  ['11 bits', (random) => random.between(0, 2047), { width: 11 }, { width: 16 }],
  ['25 bits', (random) => below(random, 25), { width: 25 }, { width: 32 }],
  ['31 bits', (random) => below(random, 31), { width: 32 }, { width: 32 }],
  ['32 bits', (random) => below(random, 32), { width: 33 }, { width: 33 }],
  ['41 bits', (random) => 5 + below(random, 41), { width: 41 }, { width: 41 }],
  ['48 bits', (random, i) => (i % 50 === 0 ? 2 ** 48 - 1 : below(random, 48)), { width: 48 }, { width: 48 }],
  [
    'narrow values with outliers',
    (random, i) => (i % 50 === 9 ? below(random, 45) : random.between(0, 6)),
    { width: 3, hasOutliers: true },
    { width: 4, hasOutliers: true },
  ],
  [
    'words with outliers',
    (random, i) => below(random, i % 50 === 9 ? 47 : 30),
    { width: 32, hasOutliers: true },
    { width: 32, hasOutliers: true },
  ],
];

describe.each([false, true])('with alignment %s', (isAligned) => {
  test.each(GROUP_FORMS)('every way of reading agrees on %s', async (_, valueAt, shape, alignedShape) => {
    const random = new Random(1);
    const values = Array.from({ length: GROUP_SIZE * 4 + 37 }, (_, index) => valueAt(random, index));
    expect(shapeOf(values, isAligned)).toMatchObject(isAligned ? alignedShape : shape);
    const { column, files } = await columnOf(values, isAligned ? 4 : 64, isAligned);
    expect(values.map((_, index) => column.get(index))).toEqual(values);
    const isAscending = values.every((value, index) => index === 0 || value >= values[index - 1]);
    const bound = () =>
      random.chance(0.1) ? random.pick([0, 2 ** 48]) : random.pick(values) + random.between(-1, 1);
    for (let round = 0; round < 40; round++) {
      const from = random.between(0, values.length);
      const to = random.between(from, values.length);
      const indexes = Array.from({ length: to - from }, (_, index) => from + index);
      const lowBits = Int32Array.from(values.slice(from, to)).join();
      expect(column.slice(from, to).join()).toBe(lowBits);
      expect(column.gather(Int32Array.from(indexes)).join()).toBe(lowBits);

      const least = bound();
      const greatest = random.chance(0.3) ? least : bound();
      const found = new IntList();
      found.push(-1);
      column.selectBetween(from, to, least, greatest, found);
      const between = indexes.filter((index) => values[index] >= least && values[index] <= greatest);
      expect(found.view().join()).toBe([-1, ...between].join());
      if (isAscending)
        expect(column.search(least, from, to)).toBe(indexes.find((index) => values[index] >= least) ?? to);
    }
    files.close();
  });
});
