/* Parses and formats xsd:duration and its two subtypes. */

import { DAY_SECONDS } from './calendar.js';
import { LAST_YEAR } from './date-time.js';
import {
  add,
  type Decimal,
  isZero,
  nearestDouble,
  negate,
  parseDecimal,
  signOf,
  spellDecimal,
  subtract,
  truncate,
} from './decimal.js';

/** An xsd:duration. Its two fields never have opposite signs. */
export interface Duration {
  readonly months: number;
  readonly seconds: Decimal;
}

/** A duration in the largest units that it fills. Each field has the duration's sign. */
export interface DurationFields {
  readonly years: number;
  readonly months: number;
  readonly days: number;
  readonly hours: number;
  readonly minutes: number;
  readonly seconds: Decimal;
}

export type DurationType = 'duration' | 'yearMonthDuration' | 'dayTimeDuration';

const DURATION =
  /^(-)?P(?!$)(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)D)?(T(?!$)(?:(\d+)H)?(?:(\d+)M)?(?:(\d+)(\.\d+)?S)?)?$/;

/** A duration can span any two dates. Its months and its whole seconds are then safe integers. */
const MOST_YEARS: number = 2 * (LAST_YEAR + 1);

/** Nothing else here works on a duration that is out of range. */
export function isDurationInRange({ months, seconds }: Duration): boolean {
  return (
    Math.abs(months) <= MOST_YEARS * 12 && Math.abs(nearestDouble(seconds)) <= MOST_YEARS * 366 * DAY_SECONDS
  );
}

/** Returns undefined for text that is not of the type. The caller checks the result with `isDurationInRange`. */
export function parseDuration(text: string, type: DurationType): Duration | undefined {
  const match = DURATION.exec(text);
  if (!match) return undefined;
  const [, minus, years, months, days, time, hours = 0, minutes = 0, seconds = 0, fraction] = match;
  if (type === 'yearMonthDuration' && (days || time)) return undefined;
  if (type === 'dayTimeDuration' && (years || months)) return undefined;
  const allMonths = Number(years ?? 0) * 12 + Number(months ?? 0);
  const whole =
    Number(days ?? 0) * DAY_SECONDS + Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds);
  const allSeconds = fraction && Number.isFinite(whole) ? add(whole, parseDecimal(`0${fraction}`)) : whole;
  return minus
    ? { months: 0 - allMonths, seconds: negate(allSeconds) }
    : { months: allMonths, seconds: allSeconds };
}

export function durationFields({ months, seconds }: Duration): DurationFields {
  const whole = nearestDouble(truncate(seconds));
  return {
    years: wholeUnits(months, 12),
    months: (months % 12) + 0,
    days: wholeUnits(whole, DAY_SECONDS),
    hours: wholeUnits(whole % DAY_SECONDS, 3600),
    minutes: wholeUnits(whole % 3600, 60),
    seconds: subtract(seconds, whole - (whole % 60)),
  };
}

function wholeUnits(amount: number, unit: number): number {
  return (amount - (amount % unit)) / unit + 0;
}

export function spellDuration(value: Duration, type: DurationType): string {
  if (value.months < 0 || signOf(value.seconds) < 0)
    return `-${spellDuration({ months: 0 - value.months, seconds: negate(value.seconds) }, type)}`;
  const { years, months, days, hours, minutes, seconds } = durationFields(value);
  const date = spellField(years, 'Y') + spellField(months, 'M') + spellField(days, 'D');
  const time = spellField(hours, 'H') + spellField(minutes, 'M') + spellField(seconds, 'S');
  if (date === '' && time === '') return type === 'yearMonthDuration' ? 'P0M' : 'PT0S';
  return `P${date}${time && `T${time}`}`;
}

function spellField(amount: Decimal, unit: string): string {
  return isZero(amount) ? '' : spellDecimal(amount) + unit;
}
