/** Patterns of digits and grouping separators, such as `#,##0`, in any of Unicode's families of digits. */

export interface DigitPattern {
  /** The code point of the family's zero. */
  readonly zero: number;
  /** The number of digits that are always written. */
  readonly mandatory: number;
  /** The number of mandatory and optional digits together. */
  readonly places: number;
  /** The separators, by the number of digits to their right. */
  readonly separators: ReadonlyMap<number, string>;
  /** The distance at which the separators repeat, if they are evenly spaced. */
  readonly groupSize: number | undefined;
}

export const ASCII_ZERO = 0x30;

const DIGIT = /\p{Nd}/u;
const WELL_FORMED = /^(?:#[^\p{N}\p{L}#]?)*\p{Nd}(?:[^\p{N}\p{L}#]?\p{Nd})*$/u;

export function hasDigit(token: string): boolean {
  return DIGIT.test(token);
}

/** Parses a pattern of `format-integer`. The result is undefined if it is malformed, or mixes families. */
export function parseDigitPattern(token: string): DigitPattern | undefined {
  if (!WELL_FORMED.test(token)) return undefined;
  const signs = [...token];
  const [zero, ...otherZeros] = signs.filter(hasDigit).map(zeroOf);
  if (otherZeros.some((other) => other !== zero)) return undefined;
  return describeSigns(signs, zero, '#');
}

/** Describes a well-formed pattern, in which every sign that is no digit is a separator. */
export function describeSigns(signs: readonly string[], zero: number, optionalDigit: string): DigitPattern {
  const separators = new Map<number, string>();
  let places = 0;
  let mandatory = 0;
  for (const sign of signs.toReversed()) {
    if (isDigitOf(zero, sign)) mandatory++;
    if (isDigitOf(zero, sign) || sign === optionalDigit) places++;
    else separators.set(places, sign);
  }
  return { zero, mandatory, places, separators, groupSize: groupSizeOf(separators, places) };
}

function groupSizeOf(separators: ReadonlyMap<number, string>, places: number): number | undefined {
  const [size] = separators.keys();
  const isEven = [...separators].every(
    ([place, sign], i) => place === size * (i + 1) && sign === separators.get(size),
  );
  return isEven && size * (separators.size + 1) >= places ? size : undefined;
}

export function isDigitOf(zero: number, sign: string): boolean {
  const value = Number(sign.codePointAt(0)) - zero;
  return value >= 0 && value <= 9;
}

/** A family is ten code points in a row, and some families follow one another without a gap. */
function zeroOf(digit: string): number {
  const code = Number(digit.codePointAt(0));
  let first = code;
  while (hasDigit(String.fromCodePoint(first - 1))) first--;
  return code - ((code - first) % 10);
}

/** Writes ASCII digits in the pattern's family and with its separators, padded on the left to `least` digits. */
export function spellDigits(
  digits: string,
  pattern: DigitPattern,
  least: number = pattern.mandatory,
): string {
  const { zero, separators, groupSize } = pattern;
  const padded = digits.padStart(least, '0');
  if (separators.size === 0) return inFamily(padded, zero);
  let text = '';
  for (let i = 0; i < padded.length; i++) {
    const place = padded.length - i;
    if (i > 0) text += separators.get(groupSize && place % groupSize === 0 ? groupSize : place) ?? '';
    text += inFamily(padded[i], zero);
  }
  return text;
}

/** Writes the digits after a point, by a pattern that was parsed in reverse. It pads them on the right. */
export function spellFraction(digits: string, reversedPattern: DigitPattern, least: number): string {
  return reversed(spellDigits(reversed(digits), reversedPattern, least));
}

export function reversed(text: string): string {
  return [...text].reverse().join('');
}

export function inFamily(digits: string, zero: number): string {
  return zero === ASCII_ZERO
    ? digits
    : digits.replace(/\d/g, (digit) => String.fromCodePoint(zero + Number(digit)));
}
