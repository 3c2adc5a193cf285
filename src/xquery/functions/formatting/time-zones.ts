/** Writes time zones (F&O 3.1, section 9.8.4.6), and looks up the places of the IANA database through `Intl`. */

import type { Marker } from './date-picture.js';
import { ASCII_ZERO, inFamily } from './digit-pattern.js';

/** The military letters for the whole hours from -12 to +12. */
const MILITARY_LETTERS = 'YXWVUTSRQPONZABCDEFGHIKLM';
const MILITARY_LOCAL_TIME = 'J';
/** Each variety of English has abbreviations only for the zones of its own part of the world. */
const NAMING_LOCALES: readonly string[] = ['en-US', 'en-GB', 'en-AU', 'en-IN', 'en-ZA'];
/** A country's code cannot tell summer time from winter time, so these are the standard times, by hours from UTC. */
const US_ZONES: ReadonlyMap<number, string> = new Map([
  [-10, 'HST'],
  [-9, 'AKST'],
  [-8, 'PST'],
  [-7, 'MST'],
  [-6, 'CST'],
  [-5, 'EST'],
  [-4, 'AST'],
]);
/** The specification's examples give these offsets a name in any country. */
const WORLD_ZONES: ReadonlyMap<number, string> = new Map([
  [0, 'GMT'],
  [5.5, 'IST'],
]);
const OFFSET = /([+\u2212-])(\d+):(\d+)/;
const LATEST_DATE_MS = 8.64e15;
const MOST_KEPT_FORMATS = 64;

const formats = new Map<string, Intl.DateTimeFormat | undefined>();

function makeFormat(
  place: string,
  locale: string,
  style: 'short' | 'longOffset',
): Intl.DateTimeFormat | undefined {
  try {
    return new Intl.DateTimeFormat(locale, { timeZone: place, timeZoneName: style });
  } catch {
    return undefined;
  }
}

function describeZone(
  place: string,
  seconds: number,
  locale: string,
  style: 'short' | 'longOffset',
): string | undefined {
  // A place of two letters is a country.
  if (place.length <= 2 || Math.abs(seconds * 1000) > LATEST_DATE_MS) return undefined;
  const key = `${locale} ${style} ${place}`;
  if (formats.size >= MOST_KEPT_FORMATS) formats.clear();
  if (!formats.has(key)) formats.set(key, makeFormat(place, locale, style));
  return formats
    .get(key)
    ?.formatToParts(seconds * 1000)
    .find(({ type }) => type === 'timeZoneName')?.value;
}

/** Gives the minutes east of UTC at an instant in a place such as `Europe/Paris`, if the place is known. */
export function zoneOfPlace(place: string, seconds: number): number | undefined {
  const text = describeZone(place, seconds, 'en', 'longOffset');
  if (text === undefined) return undefined;
  const [, sign = '+', hours = 0, minutes = 0] = OFFSET.exec(text) ?? [];
  return (sign === '+' ? 1 : -1) * (Number(hours) * 60 + Number(minutes));
}

/** Gives an abbreviation such as `CET`, if there is one. */
export function nameOfZone(zoneMinutes: number, place: string, seconds: number): string | undefined {
  for (const locale of NAMING_LOCALES) {
    const name = describeZone(place, seconds, locale, 'short');
    if (name !== undefined && !/\d/.test(name)) return name;
  }
  const hours = zoneMinutes / 60;
  return (place.toLowerCase() === 'us' ? US_ZONES.get(hours) : undefined) ?? WORLD_ZONES.get(hours);
}

/** Writes a zone as an offset or a military letter. */
export function spellZone(zoneMinutes: number | undefined, marker: Marker): string {
  const isMilitary = marker.token === 'Z';
  if (zoneMinutes === undefined) return isMilitary ? MILITARY_LOCAL_TIME : '';
  const letter = isMilitary ? MILITARY_LETTERS[zoneMinutes / 60 + 12] : undefined;
  if (letter !== undefined) return letter;
  if (zoneMinutes === 0 && marker.modifier === 't') return 'Z';
  return (
    (marker.component === 'z' ? 'GMT' : '') +
    (zoneMinutes < 0 ? '-' : '+') +
    spellOffset(Math.abs(zoneMinutes), marker)
  );
}

function spellOffset(offset: number, { pattern }: Marker): string {
  const spell = (value: number, least: number): string =>
    inFamily(String(value).padStart(least, '0'), pattern?.zero ?? ASCII_ZERO);
  const hours = Math.floor(offset / 60);
  const minutes = spell(offset % 60, 2);
  if (!pattern) return `${spell(hours, 2)}:${minutes}`;
  const [[minutePlaces, separator] = [2, '']] = pattern.separators;
  if (separator !== '' || pattern.places > 2)
    return spell(hours, pattern.mandatory - minutePlaces) + separator + minutes;
  return spell(hours, pattern.mandatory) + (offset % 60 === 0 ? '' : `:${minutes}`);
}
