/*
 * A valid time is a closed interval of days. Its code is a 51-bit integer, kept as two words:
 *
 *   high   4 bits: its class, and 23 bits: its first day
 *   low    its length in days, less one
 *
 * Class c holds the lengths up to 4^c, so within a class, the times that reach a day start within 4^c days of it, and
 * are one range of codes. The time that always holds has the code 0.
 */
import { XmlTapeError } from '../support/errors.js';

/** Days are numbered from 1, in the proleptic Gregorian calendar. */
export interface Period {
  readonly first: number;
  readonly last: number;
}

export const DAY_BITS = 23;
const OPEN_START = 0;
export const OPEN_END: number = 2 ** DAY_BITS - 1;
export const ALWAYS: Period = { first: OPEN_START, last: OPEN_END };
export const TIME_IRI = 'urn:valid:';

const MS_PER_DAY = 86_400_000;
/** The day number of 1970-01-01. It leaves room for the years from -9999 to 9999. */
const EPOCH_DAY = 4_400_000;
/** The calendar repeats every 400 years. */
const CYCLE_YEARS = 400;
const CYCLE_DAYS = 146_097;
const CYCLES = 30;
/**
 * Matches a year, a month or a day. Only a year on its own may have fewer than four digits, and then no
 * leading zero, because `03/2011` and `11-03-01` are probably dates in another notation.
 */
const POINT = /^(-?\d{4}|(?:0|-?[1-9]\d{0,2})$)(?:-(\d\d)(?:-(\d\d))?)?$/;
const MONTH_AND_YEAR = /^\d\d?\/\d{4}$/;

export function highWord({ first, last }: Period): number {
  if (first === OPEN_START && last === OPEN_END) return 0;
  const lengthClass = Math.max(1, (33 - Math.clz32(last - first)) >> 1);
  return (lengthClass << DAY_BITS) | first;
}

export function lowWord(period: Period): number {
  return highWord(period) === 0 ? 0 : period.last - period.first;
}

export function periodOf(high: number, low: number): Period {
  return high === 0 ? ALWAYS : { first: high & OPEN_END, last: (high & OPEN_END) + low };
}

/** Returns how many bits the low word needs, given the high word. */
export function lowBits(high: number): number {
  return (high >> DAY_BITS) * 2;
}

/**
 * Returns a date's day number. A day outside the month carries over. The year is shifted by whole cycles,
 * because `Date.UTC` reads a year below 100 as one in the 1900s.
 */
function dayNumber(year: number, month: number, day: number): number {
  return Date.UTC(year + CYCLES * CYCLE_YEARS, month - 1, day) / MS_PER_DAY - CYCLES * CYCLE_DAYS + EPOCH_DAY;
}

function badTime(text: string, problem: string): XmlTapeError {
  return new XmlTapeError('INVALID_ARGUMENT', `the time '${text}' ${problem}`);
}

function parsePoint(point: string, whole: string): Period {
  const match = POINT.exec(point);
  if (!match && /^-?\d{4}-\d\d-\d\d[T ]/.test(point))
    throw badTime(whole, 'has a time of day, and valid times are whole days');
  if (!match)
    throw badTime(whole, 'is not a year, an ISO date or an interval such as 2011, 2020-03-01 or 2002/..');
  const year = Number(match[1]);
  const month = Number(match[2]);
  const day = Number(match[3]);
  if (match[2] === undefined) return { first: dayNumber(year, 1, 1), last: dayNumber(year + 1, 1, 0) };
  const period = { first: dayNumber(year, month, 1), last: dayNumber(year, month + 1, 0) };
  if (month < 1 || month > 12 || day < 1 || period.first + day - 1 > period.last)
    throw badTime(whole, `has the impossible date ${point}`);
  return match[3] === undefined ? period : { first: period.first + day - 1, last: period.first + day - 1 };
}

/** Parses a date or an interval. A year or a month stands for all its days, and `..` for an open end. */
export function parsePeriod(text: string): Period {
  const slash = text.indexOf('/');
  if (slash < 0) return parsePoint(text, text);
  if (MONTH_AND_YEAR.test(text))
    throw badTime(
      text,
      'could be a month or an interval: write a month as 2011-03, and an early year as 0003',
    );
  const [from, to] = [text.slice(0, slash), text.slice(slash + 1)];
  const first = from === '..' ? OPEN_START : parsePoint(from, text).first;
  const last = to === '..' ? OPEN_END : parsePoint(to, text).last;
  if (first > last) throw badTime(text, 'ends before it starts');
  return { first, last };
}

function twoDigits(value: number): string {
  return value < 10 ? `0${value}` : String(value);
}

function formatDay(day: number): string {
  if (day === OPEN_START || day === OPEN_END) return '..';
  const date = new Date((day - EPOCH_DAY) * MS_PER_DAY);
  const year = date.getUTCFullYear();
  const digits = String(Math.abs(year)).padStart(4, '0');
  return `${year < 0 ? '-' : ''}${digits}-${twoDigits(date.getUTCMonth() + 1)}-${twoDigits(date.getUTCDate())}`;
}

/** Formats a period canonically: in years if it spans whole years, and otherwise in days. */
export function formatPeriod({ first, last }: Period): string {
  const days = [formatDay(first), formatDay(last)];
  const isYears = /(\.|-01-01)$/.test(days[0]) && /(\.|-12-31)$/.test(days[1]);
  const [from, to] = isYears ? days.map((day) => (day === '..' ? day : day.slice(0, -6))) : days;
  return from === to && from !== '..' ? from : `${from}/${to}`;
}
