/** `format-dateTime`, `format-date` and `format-time` (F&O 3.1, section 9.8), in English and the Gregorian calendar. */

import { dateOfDay, dayNumber } from '../../../xsd/calendar.js';
import { type DateTime, type DateTimeFields, fieldsOf } from '../../../xsd/date-time.js';
import { withoutTrailingZeros } from '../../../xsd/decimal.js';
import { shapeOf } from '../../atomic/dates.js';
import { failure } from '../../model/errors.js';
import type { Boxed } from '../../model/items.js';
import type { Namespaces } from '../../model/names.js';
import { describeItem } from '../../values/describe.js';
import type { Call } from '../definition.js';
import { parseEQName } from '../text/names.js';
import { type DatePicture, isNameToken, type Marker, parseDatePicture } from './date-picture.js';
import { type DigitPattern, spellFraction } from './digit-pattern.js';
import { spellWhole } from './format-integer.js';
import { nameOfZone, spellZone, zoneOfPlace } from './time-zones.js';

/** The value that is being written, and the settings that apply to all of its components. */
interface Subject {
  readonly value: DateTime;
  readonly fields: DateTimeFields;
  /** This is `AD` or `ISO`. */
  readonly calendar: string;
  readonly place: string;
}

const MONTHS: readonly string[] =
  'January February March April May June July August September October November December'.split(' ');
const DAYS: readonly string[] = 'Monday Tuesday Wednesday Thursday Friday Saturday Sunday'.split(' ');
const ABBREVIATION_LENGTH = 3;
const THURSDAY = 4;
const DATE_COMPONENTS = 'YMDdFWwE';
const TIME_COMPONENTS = 'HhPmsf';
const CALENDARS: readonly string[] =
  'AD AH AME AM AP AS BE CB CE CL CS EE FE ISO JE KE KY ME MS NS OS RS SE SH SS TE VE VS'.split(' ');
const ENGLISH = /^(?:en(?:-|$)|$)/i;

/** The picture that was parsed last, which a loop asks for again and again. */
let last: { text: string; picture: DatePicture } | undefined;

export function formatMoment(
  { namespaces }: Call,
  moment: Boxed<'moment'> | undefined,
  text: string,
  language = '',
  calendarName = 'AD',
  place = '',
): string | undefined {
  if (moment === undefined) return undefined;
  if (last?.text !== text) last = { text, picture: parseDatePicture(text) };
  const calendar = supportedCalendar(calendarName, namespaces);
  const value = inPlace(moment.value, place);
  const subject = { value, fields: fieldsOf(value), calendar: calendar ?? 'AD', place };
  const { hasDay, hasTime } = shapeOf(moment.type);
  // The result must say when it falls back to another language or calendar.
  let result = (ENGLISH.test(language) ? '' : '[Language: en]') + (calendar ? '' : '[Calendar: AD]');
  for (const part of last.picture) {
    if (typeof part === 'string') {
      result += part;
    } else if (
      (!hasDay && DATE_COMPONENTS.includes(part.component)) ||
      (!hasTime && TIME_COMPONENTS.includes(part.component))
    ) {
      throw failure(
        'FOFD1350',
        `an ${moment.type} has no component [${part.component}]`,
        'The month is [M], and the minute is [m].',
      );
    } else {
      result += spellComponent(part, subject);
    }
  }
  return result;
}

function supportedCalendar(text: string, namespaces: Namespaces): string | undefined {
  if (text === 'AD') return text;
  const name = parseEQName(text, namespaces);
  if (!name || (name.uri === '' && !CALENDARS.includes(name.local)))
    throw failure('FOFD1340', `${describeItem(text)} is not the name of a calendar`, 'Use AD or ISO.');
  return name.uri === '' && (name.local === 'AD' || name.local === 'ISO') ? name.local : undefined;
}

/** Moves a value that has a time zone to the zone of a place such as `Europe/Paris`. */
function inPlace(value: DateTime, place: string): DateTime {
  const zoneMinutes = value.zoneMinutes === undefined ? undefined : zoneOfPlace(place, value.seconds);
  return zoneMinutes === undefined ? value : { ...value, zoneMinutes };
}

function spellComponent(marker: Marker, subject: Subject): string {
  const { component, pattern, leastWidth } = marker;
  const name = isNameToken(marker.token) ? nameOf(component, subject) : undefined;
  if (name !== undefined) return spellName(name, marker);
  if (component === 'Z' || component === 'z') return spellZone(subject.value.zoneMinutes, marker);
  if (component === 'f' && pattern) return spellFractionalSeconds(subject.value.fraction, pattern, marker);
  const { fields } = subject;
  const digits = String(
    component === 'Y' ? Math.abs(fields.year) % 10 ** yearDigits(marker) : numberOf(component, fields),
  );
  const isOrdinal = marker.modifier === 'o';
  if (pattern) return spellWhole(digits.padStart(leastWidth, '0'), pattern, isOrdinal);
  return spellWhole(digits, marker.token, isOrdinal).padEnd(leastWidth);
}

/** The year is the only number that a narrow picture cuts short, as `[Y01]` does. */
function yearDigits({ pattern, mostWidth = Number.POSITIVE_INFINITY }: Marker): number {
  return !Number.isFinite(mostWidth) && pattern && pattern.places > 1 ? pattern.places : mostWidth;
}

function nameOf(component: string, { value, fields, calendar, place }: Subject): string | undefined {
  switch (component) {
    case 'M':
      return MONTHS[fields.month - 1];
    case 'F':
      return DAYS[numberOf(component, fields) - 1];
    case 'P':
      return fields.hour < 12 ? 'am' : 'pm';
    case 'C':
      return calendar;
    case 'E':
      if (calendar === 'ISO') return fields.year < 0 ? '-' : '';
      return fields.year > 0 ? 'AD' : 'BC';
    default:
      return value.zoneMinutes === undefined
        ? undefined
        : nameOfZone(value.zoneMinutes, place, value.seconds);
  }
}

function spellName(name: string, { token, leastWidth, mostWidth }: Marker): string {
  const isTooLong = mostWidth !== undefined && name.length > mostWidth;
  const length = isTooLong ? Math.min(mostWidth, Math.max(leastWidth, ABBREVIATION_LENGTH)) : name.length;
  const fitted = name.slice(0, length).padEnd(leastWidth);
  if (token === 'N') return fitted.toUpperCase();
  return token === 'n'
    ? fitted.toLowerCase()
    : fitted.charAt(0).toUpperCase() + fitted.slice(1).toLowerCase();
}

function numberOf(component: string, fields: DateTimeFields): number {
  switch (component) {
    case 'M':
      return fields.month;
    case 'D':
      return fields.day;
    case 'H':
      return fields.hour;
    case 'h':
      return fields.hour % 12 || 12;
    case 'm':
      return fields.minute;
    case 's':
      return fields.second;
    default:
      return countOfDays(component, fields);
  }
}

/** Gives the day of the year or of the week, or the number of the week. A week belongs where its Thursday falls. */
function countOfDays(component: string, { year, month, day }: DateTimeFields): number {
  const today = dayNumber(year, month, day);
  if (component === 'd') return today - dayNumber(year, 1, 1) + 1;
  // Day 0 was a Thursday.
  const weekday = ((((today + THURSDAY - 1) % 7) + 7) % 7) + 1;
  if (component === 'F') return weekday;
  const thursday = today - weekday + THURSDAY;
  const date = dateOfDay(thursday);
  return Math.ceil((component === 'w' ? date.day : thursday - dayNumber(date.year, 1, 1) + 1) / 7);
}

/** The fraction is cut short and never rounded. A pattern of one digit with no width keeps every digit. */
function spellFractionalSeconds(
  fraction: string,
  pattern: DigitPattern,
  { leastWidth, mostWidth }: Marker,
): string {
  const most = Math.max(pattern.places, mostWidth ?? (pattern.places === 1 ? fraction.length : 0));
  return spellFraction(
    withoutTrailingZeros(fraction.slice(0, most)),
    pattern,
    Math.max(pattern.mandatory, leastWidth),
  );
}
