/** Finds the type that holds every value of a column without loss, and converts the values to it. */

import { DAY_SECONDS, dayNumber, daysInMonth } from '../../xsd/calendar.js';

/**
 * The type of a column's values. A decimal has `scale` digits after the point and at most `precision` in all.
 * A timestamp counts microseconds.
 */
export type ValueType =
  | { readonly kind: 'text' | 'boolean' | 'integer' | 'double' | 'date' }
  | { readonly kind: 'decimal'; readonly precision: number; readonly scale: number }
  | { readonly kind: 'timestamp'; readonly isUtc: boolean };

/** The most digits of a decimal that fits in 64 bits, and of one that fits in 128. */
export const SHORT_DECIMAL_DIGITS = 18;
const LONG_DECIMAL_DIGITS = 38;
/** A double keeps any decimal number of this many digits. */
const DOUBLE_DIGITS = 15;
/** Amounts of money have at most this many digits after the point. */
const MONEY_SCALE = 4;
const MICROSECOND_DIGITS = 6;

const MINUS = 0x2d;
const POINT = 0x2e;
const ZERO = 0x30;
const NINE = 0x39;

/** An exponent needs a point before it or a sign in it, because `12E3` and `4e5` are usually codes. */
const SCIENTIFIC = /^-?(?:0|[1-9]\d*)(?:\.\d+[eE][+-]?|[eE][+-])\d+$/;
const DATE = /^\d{4}-\d\d-\d\d$/;
/** Digits past the sixth of a fraction must be zeros, since most readers would drop them. */
const TIMESTAMP = /^\d{4}-\d\d-\d\dT(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d{1,6}0*)?(?:Z|\+00:00)?$/;
const LOCAL_TIMESTAMP_LENGTH = '2000-01-01T00:00:00'.length;

/**
 * What is known of a column before its values are seen. It is `text` or `double` whatever they look like, or it is
 * `exact`, which means that any fractions in it are decimals.
 */
export type KnownType = 'text' | 'double' | 'exact';

/** The kinds of text that can have a type. A column whose values are of two families is text. */
type Family = 'number' | 'boolean' | 'date' | 'local-time' | 'utc-time' | 'text' | 'double';

/** Looks at a column's values one by one, and tells their type. */
export class TypeFinder {
  private readonly isExact: boolean;
  private family: Family | undefined;
  private wholeDigits = 0;
  private scale = 0;
  private hasExponent = false;
  /** Whether some fraction is filled out with zeros, as in `9.50`. A program that prints doubles writes only `9.0`. */
  private hasPadding = false;
  private fitsInteger = true;
  private fitsDecimal = true;
  private fitsDouble = true;

  constructor(knownType?: KnownType) {
    this.isExact = knownType === 'exact';
    this.family = knownType === 'exact' ? undefined : knownType;
  }

  add(text: string): void {
    const { family } = this;
    if (family === 'text' || family === 'double') return;
    const found =
      (family === undefined || family === 'number') && this.addNumber(text) ? 'number' : familyOf(text);
    this.family = family === undefined || family === found ? found : 'text';
  }

  type(): ValueType {
    const { family = 'text' } = this;
    if (family === 'number') return this.numberType();
    if (family === 'local-time' || family === 'utc-time')
      return { kind: 'timestamp', isUtc: family === 'utc-time' };
    return { kind: family };
  }

  /**
   * Prices are decimals, so that their sums are exact. Other fractions, such as coordinates, are doubles if they can
   * be, because pandas does not take decimals for numbers, and in DuckDB a product of long decimals overflows.
   */
  private numberType(): ValueType {
    const { scale, fitsDecimal } = this;
    const isWhole = scale === 0 && !this.hasExponent;
    const digits = this.wholeDigits + scale;
    if (isWhole && this.fitsInteger) return { kind: 'integer' };
    const precision = digits <= SHORT_DECIMAL_DIGITS ? SHORT_DECIMAL_DIGITS : LONG_DECIMAL_DIGITS;
    const canBeDecimal = fitsDecimal && digits <= precision;
    const prefersDecimal = canBeDecimal && (this.isExact || (this.hasPadding && scale <= MONEY_SCALE));
    if (!isWhole && !prefersDecimal && this.fitsDouble) return { kind: 'double' };
    return canBeDecimal ? { kind: 'decimal', precision, scale } : { kind: 'text' };
  }

  /** Takes account of the text and returns true, if it is a number with no plus sign or extra zero in front. */
  private addNumber(text: string): boolean {
    const start = text.charCodeAt(0) === MINUS ? 1 : 0;
    const point = endOfDigits(text, start);
    const startsWithZero = text.charCodeAt(start) === ZERO;
    if (point === start || (startsWithZero && point > start + 1)) return false;
    const hasPoint = point < text.length && text.charCodeAt(point) === POINT;
    const end = hasPoint ? endOfDigits(text, point + 1) : point;
    if (end === point + 1) return false;
    if (end < text.length) {
      if (!SCIENTIFIC.test(text)) return false;
      this.hasExponent = true;
      this.fitsDecimal = false;
      this.fitsDouble &&= survivesAsDouble(text);
      return true;
    }
    const wholeDigits = startsWithZero ? 0 : point - start;
    const scale = hasPoint ? end - point - 1 : 0;
    if (wholeDigits > this.wholeDigits) this.wholeDigits = wholeDigits;
    if (scale > this.scale) this.scale = scale;
    if (scale > 1 && text.charCodeAt(end - 1) === ZERO) this.hasPadding = true;
    // Only a double has a negative zero.
    if (start === 1 && startsWithZero && !/[1-9]/.test(text)) {
      this.fitsInteger = false;
      this.fitsDecimal = false;
    }
    if (wholeDigits + scale > DOUBLE_DIGITS) this.fitsDouble &&= survivesAsDouble(text);
    if (wholeDigits > SHORT_DECIMAL_DIGITS) this.fitsInteger &&= !hasPoint && fitsIn64Bits(text);
    return true;
  }
}

function endOfDigits(text: string, start: number): number {
  let at = start;
  while (at < text.length && text.charCodeAt(at) >= ZERO && text.charCodeAt(at) <= NINE) at++;
  return at;
}

function fitsIn64Bits(text: string): boolean {
  if (text.length > '-9223372036854775808'.length) return false;
  const value = BigInt(text);
  return BigInt.asIntN(64, value) === value;
}

/** Whether the nearest double is printed with the same digits as the text has. */
function survivesAsDouble(text: string): boolean {
  const value = Number(text);
  return Number.isFinite(value) && significantDigits(value.toExponential()) === significantDigits(text);
}

function significantDigits(number: string): string {
  const digits = number.replace(/[eE].*|[-.]/g, '');
  let start = 0;
  let end = digits.length;
  while (start < end && digits.charCodeAt(start) === ZERO) start++;
  while (start < end && digits.charCodeAt(end - 1) === ZERO) end--;
  return digits.slice(start, end);
}

/** Returns the family of a text, and takes a number for plain text. */
function familyOf(text: string): Family {
  if (text === 'true' || text === 'false') return 'boolean';
  if (text.length < LOCAL_TIMESTAMP_LENGTH) return DATE.test(text) && isRealDate(text) ? 'date' : 'text';
  if (!TIMESTAMP.test(text) || !isRealDate(text)) return 'text';
  return text.endsWith('Z') || text.endsWith('+00:00') ? 'utc-time' : 'local-time';
}

function numberAt(text: string, start: number, length: number): number {
  let number = 0;
  for (let at = start; at < start + length; at++) number = number * 10 + text.charCodeAt(at) - ZERO;
  return number;
}

function isRealDate(text: string): boolean {
  const year = numberAt(text, 0, 4);
  const month = numberAt(text, 5, 2);
  const day = numberAt(text, 8, 2);
  return year >= 1 && month >= 1 && month <= 12 && day >= 1 && day <= daysInMonth(year, month);
}

function daysSinceEpoch(text: string): number {
  return dayNumber(numberAt(text, 0, 4), numberAt(text, 5, 2), numberAt(text, 8, 2));
}

function microsecondsSinceEpoch(text: string): bigint {
  const time = numberAt(text, 11, 2) * 3600 + numberAt(text, 14, 2) * 60 + numberAt(text, 17, 2);
  const whole = BigInt(daysSinceEpoch(text) * DAY_SECONDS + time) * 1_000_000n;
  if (text[LOCAL_TIMESTAMP_LENGTH] !== '.') return whole;
  const start = LOCAL_TIMESTAMP_LENGTH + 1;
  const digits = Math.min(endOfDigits(text, start) - start, MICROSECOND_DIGITS);
  return whole + BigInt(numberAt(text, start, digits) * 10 ** (MICROSECOND_DIGITS - digits));
}

/** Returns a decimal number times ten to the power of `scale`. */
function scaled(text: string, scale: number): bigint {
  const point = text.indexOf('.');
  const missingZeros = point < 0 ? scale : scale - (text.length - point - 1);
  if (text.length + missingZeros > DOUBLE_DIGITS)
    return BigInt(text.replace('.', '') + '0'.repeat(missingZeros));
  // A short number is exact as a double, and that is quicker than parsing a bigint.
  const isNegative = text.charCodeAt(0) === MINUS;
  let number = 0;
  for (let at = isNegative ? 1 : 0; at < text.length; at++) {
    if (at !== point) number = number * 10 + text.charCodeAt(at) - ZERO;
  }
  for (let zero = 0; zero < missingZeros; zero++) number *= 10;
  return BigInt(isNegative ? -number : number);
}

/** A value as Parquet stores it. */
export type StoredValue = string | boolean | number | bigint;

/** Converts a text that is known to have the type. */
export function storedValue(text: string, type: ValueType): StoredValue {
  switch (type.kind) {
    case 'text':
      return text;
    case 'boolean':
      return text === 'true';
    case 'integer':
      return scaled(text, 0);
    case 'decimal':
      return scaled(text, type.scale);
    case 'double':
      return Number(text);
    case 'date':
      return daysSinceEpoch(text);
    case 'timestamp':
      return microsecondsSinceEpoch(text);
  }
}
