/** Reads and checks the properties of a `declare decimal-format`. */

import type { Span } from '../../../support/query-error.js';
import { DEFAULT_DECIMAL_FORMAT, type DecimalFormat } from '../../model/static-context.js';
import type { Cursor } from '../cursor.js';
import { readString } from '../literals.js';

type Property = keyof DecimalFormat;

const DIGIT = /\p{Nd}/u;

/** The characters that have a meaning in a picture, besides the ten digits. They must all differ. */
const PICTURE_PROPERTIES: readonly Property[] = [
  'decimal-separator',
  'grouping-separator',
  'exponent-separator',
  'percent',
  'per-mille',
  'digit',
  'pattern-separator',
];

export function readDecimalFormat(cursor: Cursor, at: Span): DecimalFormat {
  const format = { ...DEFAULT_DECIMAL_FORMAT };
  const given = new Set<Property>();
  while (cursor.token.kind === 'name') {
    const { token } = cursor;
    const property = cursor.expectOneOf(...(Object.keys(format) as Property[]));
    cursor.expect('=');
    const value = readString(cursor);
    if (given.has(property)) cursor.report('XQST0114', token, `the format gives ${property} twice`);
    given.add(property);
    if (property !== 'infinity' && property !== 'NaN' && Array.from(value).length !== 1)
      cursor.report('XQST0097', token, `${property} must be one character`);
    else if (property === 'zero-digit' && !isZeroDigit(value))
      cursor.report('XQST0097', token, 'zero-digit must be a digit whose value is zero');
    else format[property] = value;
  }
  checkDistinct(cursor, format, at);
  return format;
}

/** Unicode keeps each set of digits together from 0 to 9, and some sets follow one another without a gap. */
function isZeroDigit(character: string): boolean {
  const code = character.codePointAt(0) ?? 0;
  let before = 0;
  while (DIGIT.test(character) && DIGIT.test(String.fromCodePoint(code - before - 1))) before++;
  return DIGIT.test(character) && before % 10 === 0;
}

function checkDistinct(cursor: Cursor, format: DecimalFormat, at: Span): void {
  const zero = format['zero-digit'].codePointAt(0) ?? 0;
  const uses = new Map<string, string>();
  for (let digit = 0; digit < 10; digit++) uses.set(String.fromCodePoint(zero + digit), 'a digit');
  for (const property of PICTURE_PROPERTIES) {
    const character = format[property];
    const other = uses.get(character);
    if (other)
      cursor.report('XQST0098', at, `the format uses "${character}" as both ${other} and ${property}`);
    uses.set(character, property);
  }
}
