/** The numeric types, and the promotions from one to another. */

import { type Decimal, fromInteger, nearestDouble } from '../../xsd/decimal.js';
import { Boxed, type Item } from '../model/items.js';

export type Integer = bigint | Boxed<'integer'>;
export type Exact = Integer | Boxed<'decimal'>;
export type Numeric = Exact | number | Boxed<'float'>;

/** The most digits in an integer, or on either side of a decimal's point. This keeps each operation short. */
export const MAX_DIGITS = 100_000;

/* Two numbers are promoted to the higher of their ranks. */
export const INTEGER_RANK = 0;
export const DECIMAL_RANK = 1;
export const FLOAT_RANK = 2;
export const DOUBLE_RANK = 3;

export function isNumeric(item: Item): item is Numeric {
  if (typeof item !== 'object') return typeof item === 'number' || typeof item === 'bigint';
  return item.kind === 'decimal' || item.kind === 'integer' || item.kind === 'float';
}

export function isExact(value: Numeric): value is Exact {
  return rankOf(value) <= DECIMAL_RANK;
}

export function isNaNValue(value: Item): boolean {
  if (typeof value === 'number') return Number.isNaN(value);
  return value instanceof Boxed && value.kind === 'float' && Number.isNaN(value.value);
}

export function rankOf(value: Numeric): number {
  if (typeof value === 'number') return DOUBLE_RANK;
  if (typeof value === 'bigint' || value.kind === 'integer') return INTEGER_RANK;
  return value.kind === 'decimal' ? DECIMAL_RANK : FLOAT_RANK;
}

export function toDouble(value: Numeric): number {
  if (typeof value === 'number') return value;
  if (typeof value === 'bigint') return Number(value);
  return value.kind === 'decimal' ? nearestDouble(value.value) : Number(value.value);
}

export function toFloat(value: Numeric): number {
  return Math.fround(toDouble(value));
}

export function toDecimal(value: Exact): Decimal {
  if (typeof value === 'bigint') return fromInteger(value);
  return value.kind === 'decimal' ? value.value : fromInteger(value.value);
}

export function toBigInt(value: Integer): bigint {
  return typeof value === 'bigint' ? value : value.value;
}
