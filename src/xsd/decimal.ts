/* Exact arithmetic on xsd:decimal and xsd:integer values. */

/** The number `units` / 10^`scale`. The scale is never negative. */
interface Scaled {
  readonly units: bigint;
  readonly scale: number;
}

/**
 * An exact xsd:decimal or xsd:integer. A finite number stands for the decimal that its shortest spelling shows,
 * so 0.1 is one tenth. That keeps the order of numbers, and holds any 15 digits and any safe integer.
 */
export type Decimal = number | Scaled;

const DIGITS_IN_A_NUMBER = 15;
const QUOTIENT_DIGITS = 18;

/** Parses digits with an optional sign and decimal point. The caller has checked the syntax. */
export function parseDecimal(text: string): Decimal {
  // Adding zero turns -0 into 0.
  return text.length <= DIGITS_IN_A_NUMBER ? Number(text) + 0 : parseScaled(text);
}

/** Formats a decimal with no exponent, no needless zeros, and no point in a whole number. */
export function spellDecimal(value: Decimal): string {
  if (isSmallInteger(value)) return String(value);
  const { units, scale } = scaled(value);
  const digits = String(units < 0n ? -units : units).padStart(scale + 1, '0');
  const point = digits.length - scale;
  const fraction = withoutTrailingZeros(digits.slice(point));
  return (units < 0n ? '-' : '') + digits.slice(0, point) + (fraction && `.${fraction}`);
}

export function withoutTrailingZeros(digits: string): string {
  let end = digits.length;
  while (digits[end - 1] === '0') end--;
  return digits.slice(0, end);
}

export function nearestDouble(value: Decimal): number {
  return typeof value === 'number' ? value : Number(`${value.units}e-${value.scale}`);
}

export function isZero(value: Decimal): boolean {
  return typeof value === 'number' ? value === 0 : value.units === 0n;
}

export function compareDecimals(a: Decimal, b: Decimal): number {
  if (typeof a === 'number' && typeof b === 'number') return Math.sign(a - b);
  const { units } = addScaled(scaled(a), scaled(negate(b)));
  return units < 0n ? -1 : Number(units > 0n);
}

export function negate(value: Decimal): Decimal {
  return typeof value === 'number' ? 0 - value : { units: -value.units, scale: value.scale };
}

export function truncate(value: Decimal): Decimal {
  if (typeof value === 'number') return Math.trunc(value) + 0;
  return { units: value.units / powerOfTen(value.scale), scale: 0 };
}

export function add(a: Decimal, b: Decimal): Decimal {
  if (isSmallInteger(a) && isSmallInteger(b) && isSmallInteger(a + b)) return a + b;
  return addScaled(scaled(a), scaled(b));
}

export function multiply(a: Decimal, b: Decimal): Decimal {
  if (isSmallInteger(a) && isSmallInteger(b) && isSmallInteger(a * b)) return a * b + 0;
  const [x, y] = [scaled(a), scaled(b)];
  return { units: x.units * y.units, scale: x.scale + y.scale };
}

/**
 * Truncates the quotient after at least 18 places and 18 significant digits. Returns undefined if `b` is
 * zero.
 */
export function divide(a: Decimal, b: Decimal): Decimal | undefined {
  if (isZero(b)) return undefined;
  if (isSmallInteger(a) && isSmallInteger(b) && a % b === 0) return a / b + 0;
  const [x, y] = [scaled(a), scaled(b)];
  const scale = Math.max(x.scale, QUOTIENT_DIGITS + Math.max(0, magnitude(y) - magnitude(x)));
  return { units: (x.units * powerOfTen(scale - x.scale + y.scale)) / y.units, scale };
}

function isSmallInteger(value: Decimal): value is number {
  return Number.isSafeInteger(value);
}

function scaled(value: Decimal): Scaled {
  if (typeof value !== 'number') return value;
  if (Number.isSafeInteger(value)) return { units: BigInt(value), scale: 0 };
  const [mantissa, exponent = '0'] = String(value).split('e');
  const { units, scale } = parseScaled(mantissa);
  const shifted = scale - Number(exponent);
  return shifted < 0 ? { units: units * powerOfTen(-shifted), scale: 0 } : { units, scale: shifted };
}

function parseScaled(text: string): Scaled {
  const point = text.indexOf('.');
  return { units: BigInt(text.replace('.', '')), scale: point < 0 ? 0 : text.length - point - 1 };
}

function addScaled(a: Scaled, b: Scaled): Scaled {
  if (a.scale < b.scale) return addScaled(b, a);
  return { units: a.units + b.units * powerOfTen(a.scale - b.scale), scale: a.scale };
}

/** Returns the position of the leading digit: 1 for units, 0 for tenths. */
function magnitude({ units, scale }: Scaled): number {
  return String(units < 0n ? -units : units).length - scale;
}

const SMALL_POWERS: readonly bigint[] = Array.from({ length: 40 }, (_, exponent) => 10n ** BigInt(exponent));

function powerOfTen(exponent: number): bigint {
  return SMALL_POWERS[exponent] ?? 10n ** BigInt(exponent);
}
