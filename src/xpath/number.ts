/** XPath 1.0's conversions between numbers and text (§4.2 and §4.4 of the standard). */

const NUMBER = /^[ \t\r\n]*-?(?:\d+(?:\.\d*)?|\.\d+)[ \t\r\n]*$/;

const DOUBLE = /^[ \t\r\n]*([+-]?(?:(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?|INF))[ \t\r\n]*$/;

/** The powers of ten that a double holds exactly, from 1 to 1e22. */
const EXACT_POWERS = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

const MINUS = 0x2d;
const POINT = 0x2e;
const ZERO = 0x30;

const decoder = new TextDecoder();

/** Whether a byte or a character code is whitespace to XML: space, tab, line feed or carriage return. */
export function isXmlSpace(code: number): boolean {
  return code === 0x20 || code === 0x0a || code === 0x09 || code === 0x0d;
}

/**
 * Implements `string(value)`. It writes the fewest digits that identify the number, and never an exponent.
 */
export function formatNumber(value: number): string {
  const text = String(value);
  const mark = text.indexOf('e');
  if (mark < 0) return text;
  const sign = value < 0 ? '-' : '';
  const digits = text.slice(sign.length, mark).replace('.', '');
  const exponent = Number(text.slice(mark + 1));
  return exponent < 0
    ? `${sign}0.${'0'.repeat(-exponent - 1)}${digits}`
    : sign + digits.padEnd(exponent + 1, '0');
}

/**
 * Implements `number(text)`. The result is NaN unless the text is a plain decimal, with an optional minus
 * sign and surrounding whitespace.
 */
export function parseNumber(text: string): number {
  return NUMBER.test(text) ? Number(text) : Number.NaN;
}

/** Implements `xs:double(text)`. The result is NaN unless the text is a number in XML Schema's syntax. */
export function parseDouble(text: string): number {
  return Number(DOUBLE.exec(text)?.[1].replace('INF', 'Infinity'));
}

/** Like `parseNumber`, for the UTF-8 text in the range [from, to) of `bytes`. */
export function parseNumberBytes(bytes: Uint8Array, from: number, to: number): number {
  let start = from;
  while (start < to && isXmlSpace(bytes[start])) start++;
  const negative = start < to && bytes[start] === MINUS;
  if (negative) start++;

  let mantissa = 0;
  let point = -1;
  let end = start;
  for (; end < to; end++) {
    const digit = bytes[end] - ZERO;
    if (digit >= 0 && digit <= 9) mantissa = mantissa * 10 + digit;
    else if (bytes[end] === POINT && point < 0) point = end;
    else break;
  }
  const digits = end - start - (point < 0 ? 0 : 1);
  if (digits === 0) return Number.NaN;
  for (let at = end; at < to; at++) if (!isXmlSpace(bytes[at])) return Number.NaN;

  // Dividing two exact doubles rounds only once, so the result is correctly rounded.
  const decimals = point < 0 ? 0 : end - point - 1;
  const magnitude =
    mantissa <= Number.MAX_SAFE_INTEGER && decimals < EXACT_POWERS.length
      ? mantissa / EXACT_POWERS[decimals]
      : Number(decoder.decode(bytes.subarray(start, end)));
  return negative ? -magnitude : magnitude;
}
