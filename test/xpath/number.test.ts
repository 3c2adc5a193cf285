import { expect, test } from 'vitest';
import { formatNumber, parseNumber, parseNumberBytes } from '../../src/xpath/number.js';
import { Random } from '../helpers/random.js';

/** Parses from between digits, which show up in the result if a bound is passed. */
function parseAsBytes(text: string) {
  const bytes = Buffer.from(`9${text}9`);
  return parseNumberBytes(bytes, 1, bytes.length - 1);
}

test.each([
  [-0, '0'],
  [-12.5, '-12.5'],
  [0.1 + 0.2, '0.30000000000000004'],
  [1e21, '1000000000000000000000'],
  [-1.25e22, '-12500000000000000000000'],
  [1e-7, '0.0000001'],
  [-1.25e-8, '-0.0000000125'],
  [Number.NaN, 'NaN'],
  [Number.POSITIVE_INFINITY, 'Infinity'],
  [Number.NEGATIVE_INFINITY, '-Infinity'],
])('%d is written %s', (value, text) => {
  expect(formatNumber(value)).toBe(text);
});

test.each([
  ['007', 7],
  [' \t\r\n-1.50\n', -1.5],
  ['.5', 0.5],
  ['5.', 5],
  ['-0', -0],
  ['9007199254740993', 2 ** 53],
  ['9007199254740993.0000000001', 2 ** 53 + 2],
  [`0.${'0'.repeat(22)}1`, 1e-23],
  ['9'.repeat(400), Number.POSITIVE_INFINITY],
])('%j is a number', (text, value) => {
  expect(parseNumber(text)).toBe(value);
  expect(parseAsBytes(text)).toBe(value);
});

test.each([
  ...['', ' ', '.', '-', '-.', '+1', '- 1', '--1', '1 2', '1.2.3', '1,000'],
  ...['1e3', '0E68', '0x10', 'Infinity', '\u00a01', '1\f', '١'],
])('%j is not a number', (text) => {
  expect(parseNumber(text)).toBeNaN();
  expect(parseAsBytes(text)).toBeNaN();
});

test('bytes round as strings do', () => {
  const random = new Random(1);
  const digits = (most: number) => random.several(1, most, () => random.between(0, 9)).join('');
  for (let round = 0; round < 10_000; round++) {
    const text = `${random.pick(['', '-'])}${digits(12)}.${'0'.repeat(random.pick([0, 0, 9]))}${digits(12)}`;
    expect(parseAsBytes(text), text).toBe(Number(text));
  }
});

test('a number of any size reads back from its text', () => {
  const random = new Random(2);
  for (let round = 0; round < 5000; round++) {
    const value = (random.fraction() - 0.5) * 10 ** random.between(-310, 308);
    expect(parseNumber(formatNumber(value))).toBe(value);
    expect(parseAsBytes(formatNumber(value))).toBe(value);
  }
});
