import {
  add,
  compareDecimals,
  type Decimal,
  divide,
  multiply,
  nearestDouble,
  negate,
  type Rounding,
  round,
  signOf,
  subtract,
} from '../../../xsd/decimal.js';
import { floatingValue, isExact, isNumeric, type Numeric, type Value } from './value.js';

type Operator = (a: Value, b: Value) => Value | undefined;

export const plus: Operator = operator(add, (a, b) => a + b);
export const minus: Operator = operator(subtract, (a, b) => a - b);
export const times: Operator = operator(multiply, (a, b) => a * b);
export const dividedBy: Operator = operator(divide, (a, b) => a / b, 'decimal');

export function unaryPlus(value: Value): Value | undefined {
  return isNumeric(value) ? { ...value, term: undefined } : undefined;
}

export function unaryMinus(value: Value): Value | undefined {
  if (isExact(value)) return { kind: value.kind, data: negate(value.data), term: undefined };
  return isNumeric(value) ? floatingValue(value.kind, -value.data) : undefined;
}

export function absolute(value: Value): Value | undefined {
  if (isExact(value)) return signOf(value.data) < 0 ? unaryMinus(value) : unaryPlus(value);
  return isNumeric(value) ? floatingValue(value.kind, Math.abs(value.data)) : undefined;
}

/** Makes a function that rounds to a whole number and keeps the type. */
export function rounder(
  rounding: Rounding,
  floating: (number: number) => number,
): (value: Value) => Value | undefined {
  return (value) => {
    if (isExact(value)) return { kind: value.kind, data: round(value.data, 0, rounding), term: undefined };
    return isNumeric(value) ? floatingValue(value.kind, floating(value.data)) : undefined;
  };
}

/** Compares two numbers after promoting them to a common type. Returns NaN if either is NaN. */
export function compareNumbers(a: Numeric, b: Numeric): number {
  if (isExact(a) && isExact(b)) return compareDecimals(a.data, b.data);
  const kind = floatingKind(a, b);
  const x = promote(a, kind);
  const y = promote(b, kind);
  return x === y ? 0 : x - y;
}

function operator(
  exact: (a: Decimal, b: Decimal) => Decimal | undefined,
  floating: (a: number, b: number) => number,
  kindForIntegers: 'integer' | 'decimal' = 'integer',
): Operator {
  return (a, b) => {
    if (isExact(a) && isExact(b)) {
      const data = exact(a.data, b.data);
      const kind = a.kind === 'integer' && b.kind === 'integer' ? kindForIntegers : 'decimal';
      return data === undefined ? undefined : { kind, data, term: undefined };
    }
    if (!isNumeric(a) || !isNumeric(b)) return undefined;
    const kind = floatingKind(a, b);
    return floatingValue(kind, floating(promote(a, kind), promote(b, kind)));
  };
}

function floatingKind(a: Numeric, b: Numeric): 'float' | 'double' {
  return a.kind === 'double' || b.kind === 'double' ? 'double' : 'float';
}

function promote({ data }: Numeric, kind: 'float' | 'double'): number {
  return kind === 'float' ? Math.fround(nearestDouble(data)) : nearestDouble(data);
}
