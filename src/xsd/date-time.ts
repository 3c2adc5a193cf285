/* Parses, formats and compares xsd:dateTime and xsd:date values. */

import { withoutTrailingZeros } from './decimal.js';

/** An xsd:dateTime, or the start of an xsd:date. */
export interface DateTime {
  /** The seconds since 1970 in UTC. A time without a zone counts as UTC. */
  readonly seconds: number;
  /** The digits after the point, without trailing zeros, so that they compare as text. */
  readonly fraction: string;
  readonly zoneMinutes: number | undefined;
}

/** With at most eight digits in the year, the seconds are a safe integer. */
const MOMENT =
  /^(-?(?:[1-9]\d{4,7}|\d{4}))-(\d\d)-(\d\d)(?:T(\d\d):([0-5]\d):([0-5]\d)(?:\.(\d+))?)?(Z|[+-]\d\d:[0-5]\d)?$/;
const DAY_SECONDS = 86_400;
const WIDEST_ZONE_MINUTES = 14 * 60;
/** The calendar repeats every 400 years, which brings any year within the range of `Date`. */
const CYCLE_YEARS = 400;
const CYCLE_SECONDS: number = 146_097 * DAY_SECONDS;

export function parseDateTime(text: string, hasTime: boolean): DateTime | undefined {
  const match = MOMENT.exec(text);
  if (!match || (match[4] !== undefined) !== hasTime) return undefined;
  const [, year, month, day, hour = 0, minute = 0, second = 0, digits = '', zone] = match;
  const midnight = startOfDay(Number(year), Number(month), Number(day));
  const time = Number(hour) * 3600 + Number(minute) * 60 + Number(second);
  const fraction = withoutTrailingZeros(digits);
  const zoneMinutes = zone === undefined ? undefined : parseZone(zone);
  if (midnight === undefined || Math.abs(zoneMinutes ?? 0) > WIDEST_ZONE_MINUTES) return undefined;
  if (time > DAY_SECONDS || (time === DAY_SECONDS && fraction)) return undefined;
  return { seconds: midnight + time - (zoneMinutes ?? 0) * 60, fraction, zoneMinutes };
}

/** Formats a date or a dateTime in its own time zone. */
export function spellDateTime({ seconds, fraction, zoneMinutes }: DateTime, hasTime: boolean): string {
  const local = seconds + (zoneMinutes ?? 0) * 60;
  const cycles = Math.floor(local / CYCLE_SECONDS);
  const date = new Date((local - cycles * CYCLE_SECONDS) * 1000);
  const year = date.getUTCFullYear() + cycles * CYCLE_YEARS;
  const [day, time] = date.toISOString().slice('yyyy'.length, -'.000Z'.length).split('T');
  const timeText = hasTime ? `T${time}${fraction && `.${fraction}`}` : '';
  return (year < 0 ? '-' : '') + padded(Math.abs(year), 4) + day + timeText + spellZone(zoneMinutes);
}

/**
 * Compares by XML Schema's partial order. Returns undefined if only one value has a time zone and the result
 * depends on the missing one.
 */
export function compareDateTimes(a: DateTime, b: DateTime): number | undefined {
  if ((a.zoneMinutes === undefined) === (b.zoneMinutes === undefined)) return compareShifted(a, b, 0);
  const earliest = compareShifted(a, b, -WIDEST_ZONE_MINUTES * 60);
  return earliest === compareShifted(a, b, WIDEST_ZONE_MINUTES * 60) ? earliest : undefined;
}

function compareShifted(a: DateTime, b: DateTime, shiftSeconds: number): number {
  const order = Math.sign(a.seconds + shiftSeconds - b.seconds);
  return order || (a.fraction < b.fraction ? -1 : Number(a.fraction > b.fraction));
}

function startOfDay(year: number, month: number, day: number): number | undefined {
  const cycles = Math.floor((year - 2000) / CYCLE_YEARS);
  const nearYear = year - cycles * CYCLE_YEARS;
  const ms = Date.UTC(nearYear, month - 1, day);
  const exists = month >= 1 && month <= 12 && day >= 1 && (day <= 28 || ms < Date.UTC(nearYear, month, 1));
  return exists ? ms / 1000 + cycles * CYCLE_SECONDS : undefined;
}

function parseZone(zone: string): number {
  if (zone === 'Z') return 0;
  const minutes = Number(zone.slice(1, 3)) * 60 + Number(zone.slice(4));
  return zone[0] === '-' ? -minutes : minutes;
}

function spellZone(zoneMinutes: number | undefined): string {
  if (!zoneMinutes) return zoneMinutes === undefined ? '' : 'Z';
  const minutes = Math.abs(zoneMinutes);
  return `${zoneMinutes < 0 ? '-' : '+'}${padded(Math.floor(minutes / 60), 2)}:${padded(minutes % 60, 2)}`;
}

function padded(value: number, digits: number): string {
  return String(value).padStart(digits, '0');
}
