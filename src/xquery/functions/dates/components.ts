/** The functions that take one field from a date, a time or a duration, such as `year-from-date`. */

import { type DateTime, fieldsOf, fractionOf } from '../../../xsd/date-time.js';
import { add } from '../../../xsd/decimal.js';
import { durationFields } from '../../../xsd/duration.js';
import { dayTimeDuration } from '../../atomic/dates.js';
import { type Boxed, decimal } from '../../model/items.js';
import { type Definition, pure, type Returned } from '../definition.js';

const WITH_DATE: readonly string[] = ['dateTime', 'date'];
const WITH_TIME: readonly string[] = ['dateTime', 'time'];
const WHOLE_DURATION_FIELDS = ['years', 'months', 'days', 'hours', 'minutes'] as const;

export const COMPONENT_FUNCTIONS: readonly Definition[] = [
  ...defineField('year', WITH_DATE, 'integer', (value) => BigInt(fieldsOf(value).year)),
  ...defineField('month', WITH_DATE, 'integer', (value) => BigInt(fieldsOf(value).month)),
  ...defineField('day', WITH_DATE, 'integer', (value) => BigInt(fieldsOf(value).day)),
  ...defineField('hours', WITH_TIME, 'integer', (value) => BigInt(fieldsOf(value).hour)),
  ...defineField('minutes', WITH_TIME, 'integer', (value) => BigInt(fieldsOf(value).minute)),
  ...defineField('seconds', WITH_TIME, 'decimal', (value) =>
    decimal(add(fieldsOf(value).second, fractionOf(value))),
  ),
  ...defineField('timezone', ['dateTime', 'date', 'time'], 'dayTimeDuration', ({ zoneMinutes }) =>
    zoneMinutes === undefined ? undefined : dayTimeDuration(zoneMinutes * 60),
  ),
  ...WHOLE_DURATION_FIELDS.map((field) =>
    pure(
      `fn:${field}-from-duration(xs:duration?) as xs:integer?`,
      (item: Boxed<'duration'> | undefined): Returned => item && BigInt(durationFields(item.value)[field]),
    ),
  ),
  pure(
    'fn:seconds-from-duration(xs:duration?) as xs:decimal?',
    (item: Boxed<'duration'> | undefined): Returned => item && decimal(durationFields(item.value).seconds),
  ),
];

function defineField(
  field: string,
  types: readonly string[],
  resultType: string,
  read: (value: DateTime) => Returned,
): Definition[] {
  return types.map((type) =>
    pure(
      `fn:${field}-from-${type}(xs:${type}?) as xs:${resultType}?`,
      (item: Boxed<'moment'> | undefined): Returned => item && read(item.value),
    ),
  );
}
