/** The lexical forms of XML Schema's booleans, decimals and integers, and the order of its strings. */

import { compareDecimals, type Decimal, parseDecimal } from './decimal.js';

/** Returns undefined for a lexical form that the type does not allow. */
export type Parser<Value> = (text: string) => Value | undefined;

const INTEGER = /^[+-]?\d+$/;
const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)$/;
const FIRST_SURROGATE = 0xd800;
const LAST_SURROGATE = 0xdfff;

export const parseBoolean: Parser<boolean> = (text) => {
  if (text === 'true' || text === '1') return true;
  return text === 'false' || text === '0' ? false : undefined;
};

export const parseCheckedDecimal: Parser<Decimal> = (text) =>
  DECIMAL.test(text) ? parseDecimal(text) : undefined;

export const parseInteger: Parser<Decimal> = integerParser();

/** The ranges of the types derived from xsd:integer, by local name. */
export const INTEGER_RANGES: Readonly<Record<string, readonly [least?: bigint, most?: bigint]>> = {
  nonPositiveInteger: [undefined, 0n],
  negativeInteger: [undefined, -1n],
  nonNegativeInteger: [0n],
  positiveInteger: [1n],
  long: [-(2n ** 63n), 2n ** 63n - 1n],
  int: [-(2n ** 31n), 2n ** 31n - 1n],
  short: [-32_768n, 32_767n],
  byte: [-128n, 127n],
  unsignedLong: [0n, 2n ** 64n - 1n],
  unsignedInt: [0n, 2n ** 32n - 1n],
  unsignedShort: [0n, 65_535n],
  unsignedByte: [0n, 255n],
};

export const DERIVED_INTEGERS: Readonly<Record<string, Parser<Decimal>>> = Object.fromEntries(
  Object.entries(INTEGER_RANGES).map(([name, range]) => [name, integerParser(...range)]),
);

function integerParser(least?: bigint, most?: bigint): Parser<Decimal> {
  const [low, high] = [least, most].map((end) => (end === undefined ? undefined : parseDecimal(String(end))));
  return (text) => {
    if (!INTEGER.test(text)) return undefined;
    const value = parseDecimal(text);
    if (low !== undefined && compareDecimals(value, low) < 0) return undefined;
    if (high !== undefined && compareDecimals(value, high) > 0) return undefined;
    return value;
  };
}

/**
 * Compares strings by code point. JavaScript's `<` compares UTF-16 units, which puts U+10000 before U+FFFF.
 */
export function compareCodePoints(a: string, b: string): number {
  const shared = Math.min(a.length, b.length);
  for (let index = 0; index < shared; index++) {
    const x = a.charCodeAt(index);
    const y = b.charCodeAt(index);
    if (x !== y) return liftSurrogate(x) - liftSurrogate(y);
  }
  return a.length - b.length;
}

function liftSurrogate(unit: number): number {
  return unit >= FIRST_SURROGATE && unit <= LAST_SURROGATE ? unit + 0x10000 : unit;
}
