/** Makes the items for dates, times and durations, and refuses those that are out of range. */

import {
  type DateTime,
  type DateTimeType,
  isInRange,
  narrow,
  SHAPES,
  type Shape,
} from '../../xsd/date-time.js';
import type { Decimal } from '../../xsd/decimal.js';
import { type Duration, isDurationInRange } from '../../xsd/duration.js';
import { type AtomicType, XS } from '../model/atomic-types.js';
import { failure } from '../model/errors.js';
import { Boxed } from '../model/items.js';

export function shapeOf(type: AtomicType): Shape {
  return SHAPES[type.primitive.name as DateTimeType];
}

/** The value has only the fields of the type. */
export function moment(type: AtomicType, value: DateTime): Boxed<'moment'> {
  if (!isInRange(value))
    throw failure('FODT0001', 'the date is out of range: a year has at most eight digits');
  return new Boxed('moment', type, value);
}

/** Drops the fields that the type does not have. */
export function narrowedMoment(type: AtomicType, value: DateTime): Boxed<'moment'> {
  return moment(type, type.primitive === XS.dateTime ? value : narrow(value, shapeOf(type)));
}

export function duration(type: AtomicType, value: Duration): Boxed<'duration'> {
  if (!isDurationInRange(value))
    throw failure('FODT0002', 'the duration is too long: the limit is about 200 million years');
  return new Boxed('duration', type, value);
}

export function yearMonthDuration(months: number): Boxed<'duration'> {
  return duration(XS.yearMonthDuration, { months, seconds: 0 });
}

export function dayTimeDuration(seconds: Decimal): Boxed<'duration'> {
  return duration(XS.dayTimeDuration, { months: 0, seconds });
}
