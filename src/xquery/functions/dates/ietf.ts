/** `parse-ietf-date`, which reads the dates of e-mail, HTTP and RSS. */

import { SHAPES } from '../../../xsd/date-time.js';
import { parseDateTime } from '../../../xsd/date-time-text.js';
import { moment } from '../../atomic/dates.js';
import { collapseSpace } from '../../atomic/lexical.js';
import { showAtomic } from '../../atomic/spell.js';
import { XS } from '../../model/atomic-types.js';
import { failure } from '../../model/errors.js';
import { type Definition, pure, type Returned } from '../definition.js';

type Parts = Readonly<Record<string, string | undefined>>;

const MONTHS: readonly string[] = 'jan feb mar apr may jun jul aug sep oct nov dec'.split(' ');
const NAMED_ZONES: Readonly<Record<string, string>> = {
  ut: 'Z',
  utc: 'Z',
  gmt: 'Z',
  est: '-05:00',
  edt: '-04:00',
  cst: '-06:00',
  cdt: '-05:00',
  mst: '-07:00',
  mdt: '-06:00',
  pst: '-08:00',
  pdt: '-07:00',
};

/* The patterns are for text in lower case, with single spaces. */
const WEEKDAY = '(?:(?:mon|tue|wed|thu|fri|sat|sun|(?:mon|tues|wednes|thurs|fri|satur|sun)day),? )?';
const DAY = '(?<day>\\d\\d?)';
const MONTH = `(?<month>${MONTHS.join('|')})`;
const YEAR = '(?<year>\\d\\d|\\d{4})';
const GAP = '(?: | ?- ?)';
const ZONE_NAME = Object.keys(NAMED_ZONES).join('|');
const OFFSET = `(?<sign>[+-])(?<zoneHours>\\d\\d?):?(?<zoneMinutes>\\d\\d)?(?: ?\\( ?(?:${ZONE_NAME}) ?\\))?`;
const CLOCK = '(?<hours>\\d\\d?):(?<minutes>\\d\\d)(?::(?<seconds>\\d\\d(?:\\.\\d+)?))?';
const TIME = `${CLOCK}(?: ?(?:(?<zone>${ZONE_NAME})|${OFFSET}))?`;
const DAY_FIRST = new RegExp(`^${WEEKDAY}${DAY}${GAP}${MONTH}${GAP}${YEAR} ${TIME}$`);
const MONTH_FIRST = new RegExp(`^${WEEKDAY}${MONTH}${GAP}${DAY} ${TIME} ${YEAR}$`);

export const IETF_DATE_FUNCTIONS: readonly Definition[] = [
  pure('fn:parse-ietf-date(xs:string?) as xs:dateTime?', parseIetfDate),
];

function parseIetfDate(text: string | undefined): Returned {
  if (text === undefined) return undefined;
  const plain = collapseSpace(text).toLowerCase();
  const parts = (DAY_FIRST.exec(plain) ?? MONTH_FIRST.exec(plain))?.groups;
  const value = parts && parseDateTime(inSchemaForm(parts), SHAPES.dateTime);
  if (value) return moment(XS.dateTime, value);
  const hint = 'An IETF date is written like "Wed, 06 Jun 1994 07:29:35 GMT".';
  throw failure('FORG0010', `${showAtomic(text)} is not a valid IETF date`, hint);
}

function inSchemaForm(parts: Parts): string {
  const { year = '', month = '', day, hours, minutes, seconds = '00' } = parts;
  const { zone = 'utc', sign, zoneHours, zoneMinutes } = parts;
  const date = `${year.padStart(4, '19')}-${twoDigits(String(MONTHS.indexOf(month) + 1))}-${twoDigits(day)}`;
  const offset = sign ? `${sign}${twoDigits(zoneHours)}:${twoDigits(zoneMinutes)}` : NAMED_ZONES[zone];
  return `${date}T${twoDigits(hours)}:${minutes}:${seconds}${offset}`;
}

function twoDigits(digits = ''): string {
  return digits.padStart(2, '0');
}
