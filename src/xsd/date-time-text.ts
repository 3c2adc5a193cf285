/* Parses and formats XML Schema's dates, times and partial dates. */

import { DAY_SECONDS, dayNumber, daysInMonth } from './calendar.js';
import {
  type DateTime,
  DEFAULT_YEAR,
  fieldsOf,
  fromLocalSeconds,
  type Shape,
  WIDEST_ZONE_MINUTES,
} from './date-time.js';
import { withoutTrailingZeros } from './decimal.js';

const PLUS = 0x2b;
const HYPHEN = 0x2d;
const POINT = 0x2e;
const ZERO = 0x30;
const COLON = 0x3a;
const LETTER_T = 0x54;

/** Returns undefined for text that is not of the shape. The caller checks the result with `isInRange`. */
export function parseDateTime(text: string, shape: Shape): DateTime | undefined {
  let at = 0;
  let year = DEFAULT_YEAR;
  let month = 1;
  let day = 1;
  if (shape.hasYear) {
    at = endOfDigits(text, 1);
    year = readYear(text, at);
  } else if (!shape.hasTime) {
    // A hyphen stands for each missing field: `--12-31` and `---31`.
    at = shape.hasMonth ? 1 : 2;
    if (!text.startsWith('--')) return undefined;
  }
  if (shape.hasMonth) {
    month = readField(text, at, HYPHEN);
    at += 3;
  }
  if (shape.hasDay) {
    day = readField(text, at, HYPHEN);
    at += 3;
  }
  if (!(month >= 1 && month <= 12 && day >= 1 && day <= daysInMonth(year, month))) return undefined;

  let time = 0;
  let fraction = '';
  if (shape.hasTime) {
    if (shape.hasDay && text.charCodeAt(at++) !== LETTER_T) return undefined;
    time = readTime(text, at);
    at += 'hh:mm:ss'.length;
    if (at < text.length && text.charCodeAt(at) === POINT) {
      const start = at + 1;
      at = endOfDigits(text, start);
      if (at === start) return undefined;
      fraction = withoutTrailingZeros(text.slice(start, at));
    }
    if (time > DAY_SECONDS || (time === DAY_SECONDS && fraction !== '')) return undefined;
    if (time === DAY_SECONDS && !shape.hasDay) time = 0;
  }
  const zoneMinutes = at === text.length ? undefined : readZone(text, at);
  const value = fromLocalSeconds(dayNumber(year, month, day) * DAY_SECONDS + time, fraction, zoneMinutes);
  return Number.isNaN(value.seconds) ? undefined : value;
}

/* Each of these readers gives NaN for text that it cannot read. */

function readYear(text: string, end: number): number {
  if (end === 4) return readTwoDigits(text, 0) * 100 + readTwoDigits(text, 2);
  const year = text.slice(0, end);
  return /^-?(?:\d{4}|[1-9]\d{4,})$/.test(year) ? Number(year) + 0 : Number.NaN;
}

function readTime(text: string, at: number): number {
  const minute = readField(text, at + 2, COLON);
  const second = readField(text, at + 5, COLON);
  return minute < 60 && second < 60 ? readTwoDigits(text, at) * 3600 + minute * 60 + second : Number.NaN;
}

/** Reads a zone that ends the text. */
function readZone(text: string, at: number): number {
  if (text.length === at + 1) return text[at] === 'Z' ? 0 : Number.NaN;
  const sign = text.charCodeAt(at);
  if (text.length !== at + '+hh:mm'.length || (sign !== PLUS && sign !== HYPHEN)) return Number.NaN;
  const minutes = readField(text, at + 3, COLON);
  const total = readTwoDigits(text, at + 1) * 60 + minutes;
  if (minutes >= 60 || total > WIDEST_ZONE_MINUTES) return Number.NaN;
  return sign === PLUS ? total : 0 - total;
}

function readField(text: string, at: number, separator: number): number {
  return text.charCodeAt(at) === separator ? readTwoDigits(text, at + 1) : Number.NaN;
}

function readTwoDigits(text: string, at: number): number {
  const tens = text.charCodeAt(at) - ZERO;
  const ones = text.charCodeAt(at + 1) - ZERO;
  return tens >= 0 && tens <= 9 && ones >= 0 && ones <= 9 ? tens * 10 + ones : Number.NaN;
}

function endOfDigits(text: string, start: number): number {
  let at = start;
  while (at < text.length && text.charCodeAt(at) >= ZERO && text.charCodeAt(at) <= ZERO + 9) at++;
  return at;
}

/** Formats a value in its own time zone. */
export function spellDateTime(value: DateTime, { hasYear, hasMonth, hasDay, hasTime }: Shape): string {
  const { year, month, day, hour, minute, second } = fieldsOf(value);
  let text = '';
  if (hasYear) text = (year < 0 ? '-' : '') + String(Math.abs(year)).padStart(4, '0');
  else if (!hasTime) text = hasMonth ? '-' : '--';
  if (hasMonth) text += `-${twoDigits(month)}`;
  if (hasDay) text += `-${twoDigits(day)}`;
  if (hasTime) {
    text += `${hasDay ? 'T' : ''}${twoDigits(hour)}:${twoDigits(minute)}:${twoDigits(second)}`;
    if (value.fraction !== '') text += `.${value.fraction}`;
  }
  return text + spellZone(value.zoneMinutes);
}

export function spellZone(zoneMinutes: number | undefined): string {
  if (!zoneMinutes) return zoneMinutes === undefined ? '' : 'Z';
  const minutes = Math.abs(zoneMinutes);
  return `${zoneMinutes < 0 ? '-' : '+'}${twoDigits(Math.floor(minutes / 60))}:${twoDigits(minutes % 60)}`;
}

function twoDigits(value: number): string {
  return value < 10 ? `0${value}` : String(value);
}
