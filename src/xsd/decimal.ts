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

const MINUS = 0x2d;
const POINT = 0x2e;
const ZERO = 0x30;
const DIGITS_IN_A_NUMBER = 15;
const QUOTIENT_DIGITS = 18;
/** Whole numbers below this have at most 15 digits. */
const NUMBER_UNITS_LIMIT = 1e15;
const NUMBER_POWERS: readonly number[] = [1, 10, 100, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9];

/** Where a value between two results goes. `half-up` takes a tie towards positive infinity. */
export type Rounding = 'floor' | 'ceiling' | 'half-up' | 'half-even';

/** Parses digits with an optional sign and decimal point. The caller has checked the syntax. */
export function parseDecimal(text: string): Decimal {
  // Adding zero turns -0 into 0.
  return text.length <= DIGITS_IN_A_NUMBER ? Number(text) + 0 : parseScaled(text);
}

/**
 * Parses the commonest form of a number quickly: an optional minus sign, up to 15 digits and an optional point.
 * The result is the nearest double. Any other text gives NaN.
 */
export function parseShortNumber(text: string): number {
  const start = text.charCodeAt(0) === MINUS ? 1 : 0;
  let units = 0;
  let digits = 0;
  let power = 0;
  for (let at = start; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code >= ZERO && code <= ZERO + 9 && ++digits <= DIGITS_IN_A_NUMBER) {
      units = units * 10 + (code - ZERO);
      power *= 10;
    } else if (code === POINT && power === 0) {
      power = 1;
    } else {
      return Number.NaN;
    }
  }
  if (digits === 0) return Number.NaN;
  const value = power === 0 ? units : units / power;
  return start === 0 ? value : -value;
}

/** Formats a decimal with no exponent, no needless zeros, and no point in a whole number. */
export function spellDecimal(value: Decimal): string {
  if (typeof value === 'number' && Math.abs(value) >= 1e-6 && Math.abs(value) < 1e21) return String(value);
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

export function fromInteger(value: bigint): Decimal {
  const number = Number(value);
  return Number.isSafeInteger(number) ? number : { units: value, scale: 0 };
}

/** Gives every digit of a finite double, so 0.1 becomes 0.1000000000000000055511151231257827…. */
export function fromDouble(value: number): Decimal {
  if (Number.isSafeInteger(value)) return value + 0;
  let whole = value;
  let doublings = 0;
  for (; !Number.isInteger(whole); doublings++) whole *= 2;
  return { units: BigInt(whole) * 5n ** BigInt(doublings), scale: doublings };
}

/** Drops the fraction. */
export function toInteger(value: Decimal): bigint {
  if (typeof value === 'number' && Math.abs(value) <= Number.MAX_SAFE_INTEGER)
    return BigInt(Math.trunc(value));
  const { units, scale } = scaled(value);
  return units / powerOfTen(scale);
}

export function signOf(value: Decimal): number {
  if (typeof value === 'number') return Math.sign(value);
  return value.units < 0n ? -1 : Number(value.units > 0n);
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
  if (typeof a === 'number' && typeof b === 'number') {
    const power = Math.max(powerToWhole(a), powerToWhole(b));
    if ((Math.abs(a) + Math.abs(b)) * power < NUMBER_UNITS_LIMIT)
      return (Math.round(a * power) + Math.round(b * power)) / power;
  }
  return addScaled(scaled(a), scaled(b));
}

export function subtract(a: Decimal, b: Decimal): Decimal {
  return add(a, negate(b));
}

export function multiply(a: Decimal, b: Decimal): Decimal {
  if (isSmallInteger(a) && isSmallInteger(b) && isSmallInteger(a * b)) return a * b + 0;
  if (typeof a === 'number' && typeof b === 'number') {
    const powerA = powerToWhole(a);
    const powerB = powerToWhole(b);
    const units = Math.round(a * powerA) * Math.round(b * powerB);
    if (Math.abs(units) < NUMBER_UNITS_LIMIT) return units / (powerA * powerB) + 0;
  }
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

/**
 * Rounds the quotient half to even, at 18 places or as many as an operand has. A quotient too small to show
 * there keeps 18 significant digits. `b` is not zero.
 */
export function divideAndRound(a: Decimal, b: Decimal): Decimal {
  if (isSmallInteger(a) && isSmallInteger(b) && a % b === 0) return a / b + 0;
  const x = scaled(a);
  const y = scaled(b);
  const at = (scale: number): Scaled => ({
    units: roundedQuotient(x.units * powerOfTen(scale - x.scale + y.scale), y.units, 'half-even'),
    scale,
  });
  const quotient = at(Math.max(QUOTIENT_DIGITS, x.scale, y.scale));
  if (quotient.units !== 0n || x.units === 0n) return quotient;
  return at(Math.max(x.scale, QUOTIENT_DIGITS + magnitude(y) - magnitude(x)));
}

/** Gives the quotient without its fraction. `b` is not zero. */
export function divideToInteger(a: Decimal, b: Decimal): bigint {
  const x = scaled(a);
  const y = scaled(b);
  return (x.units * powerOfTen(y.scale)) / (y.units * powerOfTen(x.scale));
}

/** Gives the remainder, which has the sign of `a`. `b` is not zero. */
export function remainder(a: Decimal, b: Decimal): Decimal {
  if (isSmallInteger(a) && isSmallInteger(b)) return (a % b) + 0;
  return subtract(a, multiply(fromInteger(divideToInteger(a, b)), b));
}

/** Rounds to `places` after the point, or before it if that is negative. Only the `half-` roundings allow that. */
export function round(value: Decimal, places: number, rounding: Rounding): Decimal {
  if (places >= 0 && isSmallInteger(value)) return value;
  const exact = scaled(value);
  if (places >= exact.scale) return value;
  if (places < 0 && -places > magnitude(exact)) return 0;
  const units = roundedQuotient(exact.units, powerOfTen(exact.scale - places), rounding);
  return places > 0 ? { units, scale: places } : fromInteger(units * powerOfTen(-places));
}

function roundedQuotient(dividend: bigint, divisor: bigint, rounding: Rounding): bigint {
  if (divisor < 0n) return roundedQuotient(-dividend, -divisor, rounding);
  const rest = dividend % divisor;
  const truncated = dividend / divisor;
  if (rest === 0n) return truncated;
  const floor = rest < 0n ? truncated - 1n : truncated;
  if (rounding === 'floor') return floor;
  if (rounding === 'ceiling') return floor + 1n;
  const twiceExcess = 2n * (rest < 0n ? rest + divisor : rest);
  if (twiceExcess === divisor && rounding === 'half-even') return floor + (floor & 1n);
  return twiceExcess < divisor ? floor : floor + 1n;
}

/** Finds the least small power of ten that makes a value a whole number of at most 15 digits, or gives NaN. */
function powerToWhole(value: number): number {
  for (let places = 0; places < NUMBER_POWERS.length; places++) {
    const power = NUMBER_POWERS[places];
    const units = Math.round(value * power);
    if (units / power === value) return Math.abs(units) < NUMBER_UNITS_LIMIT ? power : Number.NaN;
  }
  return Number.NaN;
}

function isSmallInteger(value: Decimal): value is number {
  return Number.isSafeInteger(value);
}

function scaled(value: Decimal): Scaled {
  if (typeof value !== 'number') return value;
  if (Number.isSafeInteger(value)) return { units: BigInt(value), scale: 0 };
  const power = powerToWhole(value);
  if (power > 0) return { units: BigInt(Math.round(value * power)), scale: NUMBER_POWERS.indexOf(power) };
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
