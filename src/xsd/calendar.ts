/* The Gregorian calendar, extended backwards through a year 0. Days are counted from 1 January 1970. */

export interface CalendarDate {
  readonly year: number;
  /** January is 1. */
  readonly month: number;
  readonly day: number;
}

export const DAY_SECONDS = 86_400;

/* The sums below start each year in March, so that a leap day comes last. */
const DAYS_FROM_MARCH_0_TO_1970 = 719_468;
const MEAN_YEAR_DAYS = 365.2425;
/** From March on, the lengths of the months repeat every five, which have this many days. */
const FIVE_MONTHS_DAYS = 153;
const MONTH_DAYS: readonly number[] = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

export function daysInMonth(year: number, month: number): number {
  const hasLeapDay = month === 2 && year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  return hasLeapDay ? 29 : MONTH_DAYS[month - 1];
}

export function dayNumber(year: number, month: number, day: number): number {
  const marchYear = month > 2 ? year : year - 1;
  return firstOfMarch(marchYear) + daysFromMarch((month + 9) % 12) + day - 1;
}

export function dateOfDay(number: number): CalendarDate {
  // The estimate is the year itself or the one after it.
  let marchYear = Math.floor((number + DAYS_FROM_MARCH_0_TO_1970 + 2) / MEAN_YEAR_DAYS);
  let days = number - firstOfMarch(marchYear);
  if (days < 0) days = number - firstOfMarch(--marchYear);
  const months = Math.floor((5 * days + 2) / FIVE_MONTHS_DAYS);
  return {
    year: months < 10 ? marchYear : marchYear + 1,
    month: ((months + 2) % 12) + 1,
    day: days - daysFromMarch(months) + 1,
  };
}

function firstOfMarch(year: number): number {
  const leapDays = Math.floor(year / 4) - Math.floor(year / 100) + Math.floor(year / 400);
  return year * 365 + leapDays - DAYS_FROM_MARCH_0_TO_1970;
}

function daysFromMarch(months: number): number {
  return Math.floor((FIVE_MONTHS_DAYS * months + 2) / 5);
}
