/* Parses and formats xsd:float and xsd:double values. */

import { parseShortNumber } from './decimal.js';

const FLOATING = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/;
const SPECIAL: ReadonlyMap<string, number> = new Map([
  ['INF', Number.POSITIVE_INFINITY],
  ['+INF', Number.POSITIVE_INFINITY],
  ['-INF', Number.NEGATIVE_INFINITY],
  ['NaN', Number.NaN],
]);

export function parseFloating(text: string): number | undefined {
  const short = parseShortNumber(text);
  if (!Number.isNaN(short)) return short;
  return FLOATING.test(text) ? Number(text) : SPECIAL.get(text);
}

/**
 * Formats a number as XPath casts it to a string. Only magnitudes below a millionth, or from a million up,
 * get an exponent.
 */
export function spellFloating(value: number): string {
  if (Number.isNaN(value)) return 'NaN';
  if (!Number.isFinite(value)) return value > 0 ? 'INF' : '-INF';
  if (value === 0) return Object.is(value, -0) ? '-0' : '0';
  if (Math.abs(value) >= 1e-6 && Math.abs(value) < 1e6) return String(value);
  const [mantissa, exponent] = value.toExponential().split('e');
  return `${mantissa.includes('.') ? mantissa : `${mantissa}.0`}E${Number(exponent)}`;
}

/** Returns the shortest decimal that rounds to this 32-bit float: 0.1 for 0.10000000149011612. */
export function shortestFloat(float: number): number {
  if (float === 0) return float;
  for (let digits = 1; digits <= 9; digits++) {
    const rounded = Number(float.toPrecision(digits));
    if (Math.fround(rounded) === float) return rounded;
  }
  return float;
}
