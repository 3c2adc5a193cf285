/* The functions on dates and times (section 17.4.5 of SPARQL 1.1), and XPath's arithmetic with durations. */

import {
  addMonths,
  addSeconds,
  type DateTimeFields,
  fieldsOf,
  fractionOf,
  isInRange,
  narrow,
  SHAPES,
  type Shape,
  secondsBetween,
} from '../../../xsd/date-time.js';
import { spellZone } from '../../../xsd/date-time-text.js';
import { add, type Decimal, negate, signOf } from '../../../xsd/decimal.js';
import { isDurationInRange } from '../../../xsd/duration.js';
import { READERS } from './datatypes.js';
import { integerValue, isMoment, isSpan, type Moment, type Span, stringValue, type Value } from './value.js';

type Unary = (value: Value) => Value | undefined;

const UTC = 0;
const nowByRun: WeakMap<object, Value | undefined> = new WeakMap();

export const DATE_PARTS: readonly (readonly [string, Unary])[] = [
  ['year', field('year', 'hasYear')],
  ['month', field('month', 'hasMonth')],
  ['day', field('day', 'hasDay')],
  ['hours', field('hour', 'hasTime')],
  ['minutes', field('minute', 'hasTime')],
  ['seconds', seconds],
  ['timezone', timezone],
  ['tz', (value) => (isMoment(value) ? stringValue(spellZone(value.data.zoneMinutes)) : undefined)],
];

/** Gives the time, in UTC, at which this run of a query first asked for it. */
export function nowOf(run: object): Value | undefined {
  if (!nowByRun.has(run)) nowByRun.set(run, READERS.dateTime(new Date().toISOString()));
  return nowByRun.get(run);
}

/** Adds a duration to a date, a time or another duration. */
export function addSpan(value: Value, span: Value): Value | undefined {
  if (!isSpan(span)) return undefined;
  if (isSpan(value)) return sumOfSpans(value, span);
  if (!isWhole(value) || (value.kind === 'time' && span.kind !== 'dayTimeDuration')) return undefined;
  const shifted = addMonths(value.data, span.data.months);
  const data = isInRange(shifted) ? addSeconds(shifted, span.data.seconds) : shifted;
  return isInRange(data)
    ? { kind: value.kind, data: narrow(data, SHAPES[value.kind]), term: undefined }
    : undefined;
}

/** Subtracts a duration, or gives the time from `b` to `a`. A value without a zone is taken to be in UTC. */
export function subtractTimes(a: Value, b: Value): Value | undefined {
  if (isSpan(b))
    return addSpan(a, { ...b, data: { months: 0 - b.data.months, seconds: negate(b.data.seconds) } });
  if (!isWhole(a) || !isWhole(b) || (a.kind === 'time') !== (b.kind === 'time')) return undefined;
  return dayTimeDuration(secondsBetween(b.data, a.data, UTC));
}

/** Partial dates, such as an xsd:gYear, have no arithmetic. */
function isWhole(value: Value): value is Moment & { kind: 'dateTime' | 'date' | 'time' } {
  return value.kind === 'dateTime' || value.kind === 'date' || value.kind === 'time';
}

/** A sum whose months and seconds have opposite signs is not a duration. */
function sumOfSpans(a: Span, b: Span): Value | undefined {
  const data = { months: a.data.months + b.data.months, seconds: add(a.data.seconds, b.data.seconds) };
  if (data.months * signOf(data.seconds) < 0 || !isDurationInRange(data)) return undefined;
  return { kind: a.kind === b.kind ? a.kind : 'duration', data, term: undefined };
}

function dayTimeDuration(length: Decimal): Value {
  return { kind: 'dayTimeDuration', data: { months: 0, seconds: length }, term: undefined };
}

function field(name: keyof DateTimeFields, requirement: keyof Shape): Unary {
  return (value) =>
    isMoment(value) && SHAPES[value.kind][requirement] ? integerValue(fieldsOf(value.data)[name]) : undefined;
}

function seconds(value: Value): Value | undefined {
  if (!isMoment(value) || !SHAPES[value.kind].hasTime) return undefined;
  return { kind: 'decimal', data: add(fieldsOf(value.data).second, fractionOf(value.data)), term: undefined };
}

function timezone(value: Value): Value | undefined {
  const minutes = isMoment(value) ? value.data.zoneMinutes : undefined;
  return minutes === undefined ? undefined : dayTimeDuration(minutes * 60);
}
