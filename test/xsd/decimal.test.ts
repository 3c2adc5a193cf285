import fc from 'fast-check';
import { expect, it } from 'vitest';
import {
  add,
  type Decimal,
  divideAndRound,
  fromDouble,
  multiply,
  nearestDouble,
  parseDecimal,
  parseShortNumber,
  remainder,
  round,
  spellDecimal,
} from '../../src/xsd/decimal.js';

const RUNS = { seed: 1, numRuns: 2000 };
const units = fc
  .integer({ min: 0, max: 17 })
  .chain((digits) => fc.bigInt(-(10n ** BigInt(digits)), 10n ** BigInt(digits)));
const exact = fc.record({ units, scale: fc.integer({ min: 0, max: 12 }) });
/** Parsing gives a short decimal the form of a plain number. */
const reparsed = (value: Decimal) => parseDecimal(spellDecimal(value));

it('gets the same sums and products from plain numbers as from big integers', () => {
  fc.assert(
    fc.property(exact, exact, (a, b) => {
      for (const operate of [add, multiply])
        expect(spellDecimal(operate(reparsed(a), reparsed(b)))).toBe(spellDecimal(operate(a, b)));
    }),
    RUNS,
  );
});

it('parses a short number as JavaScript does, and nothing else', () => {
  fc.assert(
    fc.property(exact, (value) => {
      const text = spellDecimal(value);
      expect(parseShortNumber(text)).toBe(text.replace(/\D/g, '').length <= 15 ? Number(text) : Number.NaN);
    }),
    RUNS,
  );
  expect(['', '-', '.', '1.2.3', '1e3', ' 1', '1-'].map(parseShortNumber)).toEqual(Array(7).fill(Number.NaN));
  expect(['.5', '5.', '-0'].map(parseShortNumber)).toEqual([0.5, 5, -0]);
});

it('holds every digit of a double', () => {
  expect(spellDecimal(fromDouble(0.1))).toBe('0.1000000000000000055511151231257827021181583404541015625');
  for (const double of [Number.MAX_VALUE, -Number.MIN_VALUE, 2 ** 70])
    expect(nearestDouble(fromDouble(double))).toBe(double);
});

it.each([
  [2, 3, '0.666666666666666667'],
  [2, -3, '-0.666666666666666667'],
  [1, 8, '0.125'],
  [1, 3e30, `0.${'0'.repeat(30)}333333333333333333`],
])('divides %d by %d', (a, b, quotient) => {
  expect(spellDecimal(divideAndRound(a, b))).toBe(quotient);
});

it('gives a remainder the sign of the dividend', () => {
  expect([remainder(-4.5, 1.2), remainder(4.5, -1.2)].map(spellDecimal)).toEqual(['-0.9', '0.9']);
});

it.each([
  [-2.5, 0, 'half-up', '-2'],
  [-3.5, 0, 'half-even', '-4'],
  [-0.1, 0, 'floor', '-1'],
  [-0.1, 0, 'ceiling', '0'],
  [1.005, 2, 'half-up', '1.01'],
  [50, -2, 'half-up', '100'],
  [50, -1e15, 'half-up', '0'],
  [0.5, 1e15, 'half-up', '0.5'],
] as const)('rounds %d at %d places by %s', (value, places, rounding, rounded) => {
  expect(spellDecimal(round(value, places, rounding))).toBe(rounded);
});
