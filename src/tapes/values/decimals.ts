/** Plain decimal numbers as scaled integers, from which their text can be restored exactly. */

const MINUS = 0x2d;
const POINT = 0x2e;
const ZERO = 0x30;

/** Every scaled number is closer to zero than this, so that any two differ by less than a column's limit. */
export const SCALED_LIMIT: number = 2 ** 46;
export const MAX_SCALE = 13;
export const MAX_INTEGER_DIGITS = 20;
/** The longest text of a decimal: a sign, a point and the digits. */
export const MAX_DECIMAL_BYTES: number = 2 + MAX_INTEGER_DIGITS + MAX_SCALE;

export const POWERS_OF_TEN: Float64Array = Float64Array.from({ length: MAX_SCALE + 3 }, (_, power) =>
  Number(`1e${power}`),
);

/** How the numbers of a stripe are written. */
export interface DecimalFormat {
  /** A number is stored multiplied by 10 to this power. */
  readonly scale: number;
  /** Zeros at the end of the fraction are dropped, down to this many digits: 2 for `1.50`. */
  readonly minDecimals: number;
  /** The integer part is padded with zeros to this many digits: 3 for `007`. */
  readonly minDigits: number;
}

/** The parts of a text such as `-012.50`. One instance is reused for many texts. */
export class DecimalText {
  /** All the digits as one integer, with the sign. */
  digits = 0;
  integerDigits = 0;
  decimals = 0;
  hasLeadingZero = false;
  hasTrailingZero = false;

  /** Returns false for a text that no format restores, such as `1e3`, `.5`, `+1`, ` 1` or `-0`. */
  parse(bytes: Uint8Array, from: number, to: number): boolean {
    const start = from < to && bytes[from] === MINUS ? from + 1 : from;
    let digits = 0;
    let point = to;
    for (let at = start; at < to; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >= 0 && digit <= 9) digits = digits * 10 + digit;
      else if (bytes[at] === POINT && point === to && at < to - 1) point = at;
      else return false;
    }
    this.digits = start > from ? -digits : digits;
    this.integerDigits = point - start;
    this.decimals = Math.max(0, to - point - 1);
    this.hasLeadingZero = this.integerDigits > 1 && bytes[start] === ZERO;
    this.hasTrailingZero = this.decimals > 0 && bytes[to - 1] === ZERO;
    const isNegativeZero = start > from && digits === 0;
    const isTooLong = this.decimals > MAX_SCALE || this.integerDigits > MAX_INTEGER_DIGITS;
    return this.integerDigits > 0 && digits < SCALED_LIMIT && !isTooLong && !isNegativeZero;
  }

  /** Gives the scaled number from which `writeDecimal` restores the parsed text, or NaN if there is none. */
  scaledFor({ scale, minDecimals, minDigits }: DecimalFormat): number {
    const { decimals, integerDigits } = this;
    const fractionFits = decimals === minDecimals || (decimals > minDecimals && !this.hasTrailingZero);
    const integerFits = integerDigits === minDigits || (integerDigits > minDigits && !this.hasLeadingZero);
    if (!fractionFits || !integerFits || decimals > scale) return Number.NaN;
    const scaled = this.digits * POWERS_OF_TEN[scale - decimals];
    return Math.abs(scaled) < SCALED_LIMIT ? scaled : Number.NaN;
  }
}

/** The digits are taken from two halves, so that the loop over them needs only 32-bit arithmetic. */
const LOW_DIGITS = 8;
const LOW_LIMIT = 1e8;

/** Writes a scaled number's text at `out[from...]`, and returns where it ends. */
export function writeDecimal(scaled: number, format: DecimalFormat, out: Uint8Array, from: number): number {
  const { scale, minDecimals } = format;
  const magnitude = Math.abs(scaled);
  let width = scale + format.minDigits;
  while (width < POWERS_OF_TEN.length && magnitude >= POWERS_OF_TEN[width]) width++;
  out[from] = MINUS;
  let end = from + (scaled < 0 ? 1 : 0) + width + (scale > 0 ? 1 : 0);
  const high = (magnitude / LOW_LIMIT) | 0;
  let rest = (magnitude - high * LOW_LIMIT) | 0;
  for (let place = 0, at = end; place < width; place++) {
    if (place === LOW_DIGITS) rest = high;
    if (place === scale && place > 0) out[--at] = POINT;
    const tenth = (rest / 10) | 0;
    out[--at] = ZERO + rest - tenth * 10;
    rest = tenth;
  }
  let decimals = scale;
  for (; decimals > minDecimals && out[end - 1] === ZERO; decimals--) end--;
  return decimals === 0 && scale > 0 ? end - 1 : end;
}
