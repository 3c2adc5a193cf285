/** The arithmetic operators on dates, times and durations. */

import { DAY_SECONDS } from '../../xsd/calendar.js';
import { addMonths, addSeconds, secondsBetween } from '../../xsd/date-time.js';
import {
  add,
  type Decimal,
  divideAndRound,
  isZero,
  multiply,
  nearestDouble,
  negate,
  remainder,
  round,
  subtract,
} from '../../xsd/decimal.js';
import { type AtomicType, XS } from '../model/atomic-types.js';
import { failure } from '../model/errors.js';
import { type Atomic, type Boxed, decimal } from '../model/items.js';
import { dayTimeDuration, moment, narrowedMoment, yearMonthDuration } from './dates.js';
import { isExact, isNumeric, type Numeric, toDecimal, toDouble } from './numbers.js';

/** A duration that has been multiplied or divided is rounded to nanoseconds. */
const SECOND_PLACES = 9;

/** Returns undefined if the operator is not defined for the two types. */
export function calculateWithDates(
  op: string,
  a: Atomic,
  b: Atomic,
  zoneMinutes: number,
): Atomic | undefined {
  if (isMoment(a)) {
    if (op === '-' && isMoment(b) && a.type.primitive === b.type.primitive)
      return dayTimeDuration(secondsBetween(b.value, a.value, zoneMinutes));
    if ((op !== '+' && op !== '-') || !isOrderedDuration(b)) return undefined;
    return shift(a, b.type, op === '+' ? lengthOf(b) : negate(lengthOf(b)));
  }
  if (!isOrderedDuration(a))
    return op === '*' && isNumeric(a) && isOrderedDuration(b) ? scale(op, b, a) : undefined;
  if (isMoment(b)) return op === '+' ? shift(b, a.type, lengthOf(a)) : undefined;
  if (isNumeric(b)) return op === '*' || op === 'div' ? scale(op, a, b) : undefined;
  if (!isOrderedDuration(b) || a.type !== b.type) return undefined;
  if (op === '+') return withLength(a.type, add(lengthOf(a), lengthOf(b)));
  if (op === '-') return withLength(a.type, subtract(lengthOf(a), lengthOf(b)));
  if (op !== 'div') return undefined;
  if (isZero(lengthOf(b))) throw failure('FOAR0001', 'division by a duration of zero');
  return decimal(divideAndRound(lengthOf(a), lengthOf(b)));
}

/** Tells whether a value is an `xs:yearMonthDuration` or an `xs:dayTimeDuration`. */
export function isOrderedDuration(value: Atomic): value is Boxed<'duration'> {
  return typeof value === 'object' && value.kind === 'duration' && value.type !== XS.duration;
}

/** Partial dates have no arithmetic. */
function isMoment(value: Atomic): value is Boxed<'moment'> {
  if (typeof value !== 'object') return false;
  const { primitive } = value.type;
  return primitive === XS.dateTime || primitive === XS.date || primitive === XS.time;
}

/** Gives the months or the seconds, whichever the duration's type counts. */
function lengthOf({ type, value }: Boxed<'duration'>): Decimal {
  return type === XS.yearMonthDuration ? value.months : value.seconds;
}

function withLength(type: AtomicType, length: Decimal): Atomic {
  if (type === XS.dayTimeDuration) return dayTimeDuration(length);
  return yearMonthDuration(nearestDouble(round(length, 0, 'half-up')));
}

function shift(
  { type, value }: Boxed<'moment'>,
  durationType: AtomicType,
  length: Decimal,
): Atomic | undefined {
  if (durationType === XS.yearMonthDuration)
    return type === XS.time ? undefined : moment(type.primitive, addMonths(value, nearestDouble(length)));
  const seconds = type === XS.time ? remainder(length, DAY_SECONDS) : length;
  return narrowedMoment(type.primitive, addSeconds(value, seconds));
}

function scale(op: '*' | 'div', duration: Boxed<'duration'>, number: Numeric): Atomic {
  const factor = isExact(number) ? toDecimal(number) : toDouble(number);
  if (Number.isNaN(factor)) throw failure('FOCA0005', 'a duration cannot be multiplied or divided by NaN');
  const isInfinite = typeof factor === 'number' && !Number.isFinite(factor);
  if (op === '*' ? isInfinite : isZero(factor))
    throw failure('FODT0002', 'the duration would be infinitely long');
  if (isInfinite) return withLength(duration.type, 0);
  const length = (op === '*' ? multiply : divideAndRound)(lengthOf(duration), factor);
  return withLength(duration.type, round(length, SECOND_PLACES, 'half-even'));
}
