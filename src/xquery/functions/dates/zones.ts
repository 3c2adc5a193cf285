/** The functions that read the clock, change a value's time zone, or join a date to a time. */

import { DAY_SECONDS, dayNumber } from '../../../xsd/calendar.js';
import {
  type DateTime,
  DEFAULT_YEAR,
  fromLocalSeconds,
  localSeconds,
  WIDEST_ZONE_MINUTES,
} from '../../../xsd/date-time.js';
import { isZero, nearestDouble, remainder, withoutTrailingZeros } from '../../../xsd/decimal.js';
import { dayTimeDuration, moment, narrowedMoment } from '../../atomic/dates.js';
import { showAtomic } from '../../atomic/spell.js';
import { type AtomicType, XS } from '../../model/atomic-types.js';
import { failure } from '../../model/errors.js';
import type { Boxed } from '../../model/items.js';
import { type Call, contextual, type Definition, pure, type Returned } from '../definition.js';

type Moment = Boxed<'moment'> | undefined;

export const ZONE_FUNCTIONS: readonly Definition[] = [
  defineCurrent('dateTime', XS.dateTimeStamp),
  defineCurrent('date', XS.date),
  defineCurrent('time', XS.time),
  contextual(
    'fn:implicit-timezone() as xs:dayTimeDuration',
    ({ context }: Call): Returned => dayTimeDuration(context.execution.zoneMinutes * 60 + 0),
  ),
  ...[XS.dateTime, XS.date, XS.time].flatMap(defineAdjust),
  pure('fn:dateTime(xs:date?, xs:time?) as xs:dateTime?', joinDateAndTime),
];

function defineCurrent(name: string, type: AtomicType): Definition {
  return contextual(`fn:current-${name}() as ${type}`, ({ context }: Call): Returned => {
    const { now, zoneMinutes } = context.execution;
    const fraction = withoutTrailingZeros(String(now % 1000).padStart(3, '0'));
    return narrowedMoment(type, { seconds: Math.floor(now / 1000), fraction, zoneMinutes });
  });
}

function defineAdjust(type: AtomicType): Definition[] {
  const name = `fn:adjust-${type.name}-to-timezone`;
  const adjust = (item: Moment, zoneMinutes: number | undefined): Returned =>
    item && narrowedMoment(type, inZone(item.value, zoneMinutes));
  return [
    contextual(
      `${name}(${type}?) as ${type}?`,
      ({ context }: Call, item: Moment): Returned => adjust(item, context.execution.zoneMinutes),
    ),
    pure(
      `${name}(${type}?, xs:dayTimeDuration?) as ${type}?`,
      (item: Moment, zone: Boxed<'duration'> | undefined): Returned =>
        adjust(item, zone && minutesOfZone(zone)),
    ),
  ];
}

/** A value keeps its instant when it moves between zones, and its clock time when it gains or loses a zone. */
function inZone(value: DateTime, zoneMinutes: number | undefined): DateTime {
  if (value.zoneMinutes === undefined || zoneMinutes === undefined)
    return fromLocalSeconds(localSeconds(value), value.fraction, zoneMinutes);
  return { seconds: value.seconds, fraction: value.fraction, zoneMinutes };
}

function minutesOfZone(zone: Boxed<'duration'>): number {
  const { seconds } = zone.value;
  const minutes = nearestDouble(seconds) / 60;
  if (Math.abs(minutes) <= WIDEST_ZONE_MINUTES && isZero(remainder(seconds, 60))) return minutes;
  throw failure('FODT0003', `a time zone is whole minutes from -PT14H to PT14H, not ${showAtomic(zone)}`);
}

function joinDateAndTime(date: Moment, time: Moment): Returned {
  if (!date || !time) return undefined;
  const zoneMinutes = date.value.zoneMinutes ?? time.value.zoneMinutes;
  if (zoneMinutes !== (time.value.zoneMinutes ?? zoneMinutes))
    throw failure('FORG0008', `${showAtomic(date)} and ${showAtomic(time)} have different time zones`);
  const sinceMidnight = localSeconds(time.value) - dayNumber(DEFAULT_YEAR, 1, 1) * DAY_SECONDS;
  return moment(
    XS.dateTime,
    fromLocalSeconds(localSeconds(date.value) + sinceMidnight, time.value.fraction, zoneMinutes),
  );
}
