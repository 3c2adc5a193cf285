/** Compares two atomic values. */

import { compareInZone } from '../../xsd/date-time.js';
import { compareDecimals } from '../../xsd/decimal.js';
import { XS } from '../model/atomic-types.js';
import { failure, type XQueryError } from '../model/errors.js';
import { type AnyBoxed, type Atomic, type Boxed, typeOfAtomic } from '../model/items.js';
import type { Namespaces } from '../model/names.js';
import { castAtomic, untypedToDouble } from './cast.js';
import type { Collation } from './collations.js';
import { isExact, isNaNValue, isNumeric, type Numeric, toDecimal, toDouble, toFloat } from './numbers.js';
import { showAtomic } from './spell.js';

/** General comparisons use these names too: `=` is `eq`. */
export type Comparison = 'eq' | 'ne' | 'lt' | 'le' | 'gt' | 'ge';

export interface ComparisonRules {
  readonly collation: Collation;
  /** The zone of a date or time that has none. */
  readonly zoneMinutes: number;
}

/** Does a value comparison, in which an untyped value counts as a string. */
export function compareValues(op: Comparison, a: Atomic, b: Atomic, rules: ComparisonRules): boolean {
  if (op !== 'eq' && op !== 'ne') return holds(op, orderValues(a, b, rules));
  const isEqual = equality(a, b, rules);
  if (isEqual === undefined) throw incomparable(a, b);
  return isEqual === (op === 'eq');
}

/** Compares one pair of a general comparison, in which an untyped value takes the type of the other. */
export function compareGeneral(
  op: Comparison,
  a: Atomic,
  b: Atomic,
  rules: ComparisonRules,
  namespaces?: Namespaces,
): boolean {
  if (isUntyped(a)) return compareValues(op, castLike(a, b, namespaces), b, rules);
  return compareValues(op, a, isUntyped(b) ? castLike(b, a, namespaces) : b, rules);
}

/** Gives a negative number if `a` comes first, a positive one if `b` does, and NaN if either is NaN. */
export function orderValues(a: Atomic, b: Atomic, rules: ComparisonRules): number {
  if (typeof a === 'number' && typeof b === 'number') return orderDoubles(a, b);
  const order = ordering(a, b, rules);
  if (order !== undefined) return order;
  if (equality(a, b, rules) === undefined) throw incomparable(a, b);
  const hint =
    typeOfAtomic(a).primitive === XS.duration
      ? 'Cast both to xs:dayTimeDuration, or both to xs:yearMonthDuration.'
      : undefined;
  throw failure(
    'XPTY0004',
    `${showAtomic(a)} and ${showAtomic(b)} can be equal or not, but have no order`,
    hint,
  );
}

/** Compares as `distinct-values`, `group by` and `deep-equal` do: NaN is itself, and unlike types just differ. */
export function isSameValue(a: Atomic, b: Atomic, rules: ComparisonRules): boolean {
  return equality(a, b, rules) === true || (isNaNValue(a) && isNaNValue(b));
}

/** Gives the text of a value that is compared as a string, or undefined for any other. */
export function comparedText(value: Atomic): string | undefined {
  if (typeof value !== 'object') return typeof value === 'string' ? value : undefined;
  return value.kind === 'untyped' || value.kind === 'string' || value.kind === 'anyURI'
    ? value.value
    : undefined;
}

function isUntyped(value: Atomic): value is Boxed<'untyped'> {
  return typeof value === 'object' && value.kind === 'untyped';
}

function castLike(value: Boxed<'untyped'>, other: Atomic, namespaces: Namespaces | undefined): Atomic {
  if (typeof other === 'string' || isUntyped(other)) return value.value;
  if (isNumeric(other)) return untypedToDouble(value);
  const type = typeOfAtomic(other);
  return castAtomic(value, type.primitive === XS.duration ? type : type.primitive, namespaces);
}

function holds(op: 'lt' | 'le' | 'gt' | 'ge', order: number): boolean {
  if (op === 'lt') return order < 0;
  if (op === 'gt') return order > 0;
  return op === 'le' ? order <= 0 : order >= 0;
}

/** Returns undefined if the types cannot be compared. */
function equality(a: Atomic, b: Atomic, rules: ComparisonRules): boolean | undefined {
  const text = comparedText(a);
  if (text !== undefined) {
    const other = comparedText(b);
    if (other === undefined) return undefined;
    return text === other || (!rules.collation.isCodepoint && rules.collation.compare(text, other) === 0);
  }
  if (typeof a !== 'object') {
    if (typeof a === typeof b) return a === b;
  } else if (typeof b === 'object' && a.type.primitive === b.type.primitive) {
    if (a.kind === 'QName' && b.kind === 'QName') return a.value.equals(b.value);
    if (a.kind === 'moment' && b.kind === 'moment')
      return compareInZone(a.value, b.value, rules.zoneMinutes) === 0;
    if (a.kind === 'duration' && b.kind === 'duration')
      return a.value.months === b.value.months && compareDecimals(a.value.seconds, b.value.seconds) === 0;
  }
  const order = ordering(a, b, rules);
  return order === undefined ? undefined : order === 0;
}

/** Returns undefined if the types have no order between them. */
function ordering(a: Atomic, b: Atomic, rules: ComparisonRules): number | undefined {
  if (isNumeric(a)) return isNumeric(b) ? orderNumbers(a, b) : undefined;
  const text = comparedText(a);
  if (text !== undefined) {
    const other = comparedText(b);
    return other === undefined ? undefined : rules.collation.compare(text, other);
  }
  if (typeof a === 'object' && typeof b === 'object') return orderBoxed(a, b, rules.zoneMinutes);
  return typeof a === 'boolean' && typeof b === 'boolean' ? Number(a) - Number(b) : undefined;
}

function orderBoxed(a: AnyBoxed, b: AnyBoxed, zoneMinutes: number): number | undefined {
  const { primitive } = a.type;
  if (primitive !== b.type.primitive) return undefined;
  if (a.kind === 'moment' && b.kind === 'moment') {
    const hasOrder = primitive === XS.dateTime || primitive === XS.date || primitive === XS.time;
    return hasOrder ? compareInZone(a.value, b.value, zoneMinutes) : undefined;
  }
  if (a.kind === 'duration' && b.kind === 'duration' && a.type === b.type && a.type !== XS.duration)
    return a.value.months - b.value.months || compareDecimals(a.value.seconds, b.value.seconds);
  return a.kind === 'binary' && b.kind === 'binary' ? Buffer.compare(a.value, b.value) : undefined;
}

function orderNumbers(a: Numeric, b: Numeric): number {
  if (typeof a === 'number' || typeof b === 'number') return orderDoubles(toDouble(a), toDouble(b));
  if (typeof a === 'bigint' && typeof b === 'bigint') return a < b ? -1 : Number(a > b);
  if (isExact(a) && isExact(b)) return compareDecimals(toDecimal(a), toDecimal(b));
  return orderDoubles(toFloat(a), toFloat(b));
}

function orderDoubles(a: number, b: number): number {
  if (a < b) return -1;
  if (a > b) return 1;
  return a === b ? 0 : Number.NaN;
}

function incomparable(a: Atomic, b: Atomic): XQueryError {
  return failure(
    'XPTY0004',
    `cannot compare ${showAtomic(a)} with ${showAtomic(b)}`,
    castHint(a, b) ?? castHint(b, a),
  );
}

function castHint(text: Atomic, other: Atomic): string | undefined {
  if (comparedText(text) === undefined) return undefined;
  const cast = isNumeric(other) ? 'number' : typeOfAtomic(other).toString();
  return `Convert the text with ${cast}(…) first.`;
}
