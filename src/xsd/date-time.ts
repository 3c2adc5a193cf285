/* The values of XML Schema's dates, times and partial dates: their fields, their order and their arithmetic. */

import { type CalendarDate, DAY_SECONDS, dateOfDay, dayNumber, daysInMonth } from './calendar.js';
import { add, type Decimal, nearestDouble, parseDecimal, round, spellDecimal, subtract } from './decimal.js';

/** An xsd:dateTime, or the instant at which a date, a time or a partial date starts. */
export interface DateTime {
  /** The seconds since 1970 in UTC. A time without a zone counts as UTC. */
  readonly seconds: number;
  /** The digits after the point, without trailing zeros, so that they compare as text. */
  readonly fraction: string;
  readonly zoneMinutes: number | undefined;
}

/** A value as it reads in its own time zone. */
export interface DateTimeFields extends CalendarDate {
  readonly hour: number;
  readonly minute: number;
  /** The whole seconds. */
  readonly second: number;
}

export type DateTimeType =
  'dateTime' | 'date' | 'time' | 'gYearMonth' | 'gYear' | 'gMonthDay' | 'gDay' | 'gMonth';

/** Which fields the values of a type have. */
export interface Shape {
  readonly hasYear: boolean;
  readonly hasMonth: boolean;
  readonly hasDay: boolean;
  readonly hasTime: boolean;
}

export const SHAPES: Readonly<Record<DateTimeType, Shape>> = {
  dateTime: { hasYear: true, hasMonth: true, hasDay: true, hasTime: true },
  date: { hasYear: true, hasMonth: true, hasDay: true, hasTime: false },
  time: { hasYear: false, hasMonth: false, hasDay: false, hasTime: true },
  gYearMonth: { hasYear: true, hasMonth: true, hasDay: false, hasTime: false },
  gYear: { hasYear: true, hasMonth: false, hasDay: false, hasTime: false },
  gMonthDay: { hasYear: false, hasMonth: true, hasDay: true, hasTime: false },
  gDay: { hasYear: false, hasMonth: false, hasDay: true, hasTime: false },
  gMonth: { hasYear: false, hasMonth: true, hasDay: false, hasTime: false },
};

/** A value without a year is placed in this leap year. A missing month or day is the first. */
export const DEFAULT_YEAR = 1972;
export const WIDEST_ZONE_MINUTES: number = 14 * 60;
/** With at most eight digits in the year, the seconds are a safe integer. */
export const LAST_YEAR = 99_999_999;
const FIRST_SECOND: number = dayNumber(-LAST_YEAR, 1, 1) * DAY_SECONDS;
const END_SECOND: number = dayNumber(LAST_YEAR + 1, 1, 1) * DAY_SECONDS;

/** Tells whether the value's year has at most eight digits. Nothing else here works on one that has more. */
export function isInRange(value: DateTime): boolean {
  const local = localSeconds(value);
  return local >= FIRST_SECOND && local < END_SECOND;
}

/** Gives the seconds since 1970 on the clocks of the value's own zone. */
export function localSeconds({ seconds, zoneMinutes }: DateTime): number {
  return seconds + (zoneMinutes ?? 0) * 60;
}

export function fromLocalSeconds(local: number, fraction: string, zoneMinutes: number | undefined): DateTime {
  return { seconds: local - (zoneMinutes ?? 0) * 60, fraction, zoneMinutes };
}

export function fieldsOf(value: DateTime): DateTimeFields {
  const local = localSeconds(value);
  const days = Math.floor(local / DAY_SECONDS);
  const time = local - days * DAY_SECONDS;
  const { year, month, day } = dateOfDay(days);
  return {
    year,
    month,
    day,
    hour: Math.floor(time / 3600),
    minute: Math.floor(time / 60) % 60,
    second: time % 60,
  };
}

/** Drops the fields that a shape does not have. */
export function narrow(value: DateTime, { hasYear, hasMonth, hasDay, hasTime }: Shape): DateTime {
  const { year, month, day, hour, minute, second } = fieldsOf(value);
  const days = dayNumber(hasYear ? year : DEFAULT_YEAR, hasMonth ? month : 1, hasDay ? day : 1);
  const time = hasTime ? hour * 3600 + minute * 60 + second : 0;
  return fromLocalSeconds(days * DAY_SECONDS + time, hasTime ? value.fraction : '', value.zoneMinutes);
}

/** Gives the whole seconds since 1970 in UTC, taking a value without a zone to be in `implicitZone`. */
export function utcSeconds(value: DateTime, implicitZone: number): number {
  return value.zoneMinutes === undefined ? value.seconds - implicitZone * 60 : value.seconds;
}

export function fractionOf({ fraction }: DateTime): Decimal {
  return fraction === '' ? 0 : parseDecimal(`0.${fraction}`);
}

/**
 * Compares by XML Schema's partial order. Returns undefined if only one value has a time zone and the result
 * depends on the missing one.
 */
export function compareDateTimes(a: DateTime, b: DateTime): number | undefined {
  const earliest = compareInZone(a, b, WIDEST_ZONE_MINUTES);
  return earliest === compareInZone(a, b, -WIDEST_ZONE_MINUTES) ? earliest : undefined;
}

export function compareInZone(a: DateTime, b: DateTime, implicitZone: number): number {
  const order = Math.sign(utcSeconds(a, implicitZone) - utcSeconds(b, implicitZone));
  return order || (a.fraction < b.fraction ? -1 : Number(a.fraction > b.fraction));
}

/** Gives the seconds from `earlier` to `later`. */
export function secondsBetween(earlier: DateTime, later: DateTime, implicitZone: number): Decimal {
  const whole = utcSeconds(later, implicitZone) - utcSeconds(earlier, implicitZone);
  return add(whole, subtract(fractionOf(later), fractionOf(earlier)));
}

export function addSeconds(value: DateTime, seconds: Decimal): DateTime {
  const shift = add(fractionOf(value), seconds);
  const whole = round(shift, 0, 'floor');
  const fraction = spellDecimal(subtract(shift, whole)).slice('0.'.length);
  return { seconds: value.seconds + nearestDouble(whole), fraction, zoneMinutes: value.zoneMinutes };
}

/** A day that the new month does not have becomes its last day. */
export function addMonths(value: DateTime, months: number): DateTime {
  const { year, month, day } = fieldsOf(value);
  const total = year * 12 + month - 1 + months;
  const newYear = Math.floor(total / 12);
  const newMonth = total - newYear * 12 + 1;
  const newDay = Math.min(day, daysInMonth(newYear, newMonth));
  const days = dayNumber(newYear, newMonth, newDay) - dayNumber(year, month, day);
  return {
    seconds: value.seconds + days * DAY_SECONDS,
    fraction: value.fraction,
    zoneMinutes: value.zoneMinutes,
  };
}
