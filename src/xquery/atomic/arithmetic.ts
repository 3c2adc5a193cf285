/** The arithmetic operators, on numbers. Dates, times and durations are passed on to `date-arithmetic.ts`. */

import {
  add,
  type Decimal,
  divideAndRound,
  divideToInteger,
  isZero,
  multiply,
  negate,
  remainder,
  round,
  subtract,
  toInteger,
} from '../../xsd/decimal.js';
import { XS } from '../model/atomic-types.js';
import { failure, type XQueryError } from '../model/errors.js';
import { type Atomic, decimal, float, typeOfAtomic } from '../model/items.js';
import { untypedToDouble } from './cast.js';
import { calculateWithDates } from './date-arithmetic.js';
import { isExact, isNumeric, MAX_DIGITS, type Numeric, toDecimal, toDouble, toFloat } from './numbers.js';
import { showAtomic } from './spell.js';

export type Arithmetic = '+' | '-' | '*' | 'div' | 'idiv' | 'mod';

/** A power of two with about `MAX_DIGITS` digits. */
const TOO_LARGE: bigint = 1n << BigInt(Math.ceil(MAX_DIGITS * Math.log2(10)));
const TOO_SMALL: bigint = -TOO_LARGE;

/** An untyped operand counts as a double. `zoneMinutes` is the zone of a date or time that has none. */
export function calculate(op: Arithmetic, left: Atomic, right: Atomic, zoneMinutes: number): Atomic {
  const a = operand(left);
  const b = operand(right);
  if (typeof a === 'number' && typeof b === 'number') return calculateDoubles(op, a, b);
  if (typeof a === 'bigint' && typeof b === 'bigint') return calculateIntegers(op, a, b);
  if (isNumeric(a) && isNumeric(b)) return calculateMixed(op, a, b);
  const result = calculateWithDates(op, a, b, zoneMinutes);
  if (result !== undefined) return result;
  const description = `"${op}" cannot be applied to ${showAtomic(left)} and ${showAtomic(right)}`;
  throw failure('XPTY0004', description, operandHint(op, a, b));
}

export function applySign(op: '+' | '-', value: Atomic): Atomic {
  const number = operand(value);
  if (!isNumeric(number))
    throw failure('XPTY0004', `the sign "${op}" needs a number, but got ${showAtomic(value)}`);
  if (op === '+') return number;
  if (typeof number !== 'object') return -number;
  if (number.kind === 'integer') return -number.value;
  return number.kind === 'decimal' ? decimal(negate(number.value)) : float(-number.value);
}

function operand(value: Atomic): Atomic {
  if (typeof value !== 'object') return value;
  if (value.kind === 'untyped') return untypedToDouble(value);
  return value.kind === 'integer' ? value.value : value;
}

function calculateMixed(op: Arithmetic, a: Numeric, b: Numeric): Atomic {
  if (typeof a === 'number' || typeof b === 'number') return calculateDoubles(op, toDouble(a), toDouble(b));
  if (isExact(a) && isExact(b)) return calculateDecimals(op, toDecimal(a), toDecimal(b));
  if (op === 'idiv') return wholeQuotient(Math.fround(toFloat(a) / toFloat(b)), toFloat(b));
  return float(Number(calculateDoubles(op, toFloat(a), toFloat(b))));
}

function calculateDoubles(op: Arithmetic, a: number, b: number): number | bigint {
  switch (op) {
    case '+':
      return a + b;
    case '-':
      return a - b;
    case '*':
      return a * b;
    case 'div':
      return a / b;
    case 'idiv':
      return wholeQuotient(a / b, b);
    case 'mod':
      return a % b;
  }
}

function wholeQuotient(quotient: number, divisor: number): bigint {
  if (divisor === 0) throw divisionByZero();
  if (!Number.isFinite(quotient)) throw failure('FOAR0002', 'the result of "idiv" is NaN or infinite');
  return BigInt(Math.trunc(quotient));
}

function calculateIntegers(op: Arithmetic, a: bigint, b: bigint): Atomic {
  if (op === '+') return a + b;
  if (op === '-') return a - b;
  if (op === '*') return checkedInteger(a * b);
  if (b === 0n) throw divisionByZero();
  if (op === 'div') return calculateDecimals(op, toDecimal(a), toDecimal(b));
  return op === 'idiv' ? a / b : a % b;
}

function calculateDecimals(op: Arithmetic, a: Decimal, b: Decimal): Atomic {
  if (op === '+') return decimal(add(a, b));
  if (op === '-') return decimal(subtract(a, b));
  if (op === '*') return checkedDecimal(multiply(a, b));
  if (isZero(b)) throw divisionByZero();
  if (op === 'div') return checkedDecimal(divideAndRound(a, b));
  return op === 'idiv' ? checkedInteger(divideToInteger(a, b)) : decimal(remainder(a, b));
}

function checkedInteger(value: bigint): bigint {
  if (value < TOO_LARGE && value > TOO_SMALL) return value;
  throw failure('FOAR0002', `the result has more than ${MAX_DIGITS} digits`);
}

function checkedDecimal(value: Decimal): Atomic {
  if (typeof value === 'number') return decimal(value);
  if (value.units >= TOO_LARGE || value.units <= TOO_SMALL) checkedInteger(toInteger(value));
  return decimal(round(value, MAX_DIGITS, 'half-even'));
}

function divisionByZero(): XQueryError {
  return failure('FOAR0001', 'division by zero');
}

function operandHint(op: Arithmetic, a: Atomic, b: Atomic): string | undefined {
  const types = [a, b].map((value) => typeOfAtomic(value).primitive);
  if (types.includes(XS.string))
    return `Convert a string with number(…) first${op === '+' ? ', or join strings with ||' : ''}.`;
  if (!types.includes(XS.date) && !types.includes(XS.dateTime)) return undefined;
  return "Subtract dates of the same type, or add a duration such as xs:dayTimeDuration('P7D').";
}
