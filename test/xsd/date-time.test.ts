import fc from 'fast-check';
import { expect, it } from 'vitest';
import { dateOfDay, dayNumber } from '../../src/xsd/calendar.js';
import { SHAPES } from '../../src/xsd/date-time.js';
import { parseDateTime, spellDateTime } from '../../src/xsd/date-time-text.js';

it('agrees with Date on every day of a 400-year cycle, across the year 0', () => {
  const wrong = [];
  for (let number = dayNumber(-200, 1, 1); number <= dayNumber(201, 1, 1); number++) {
    const { year, month, day } = dateOfDay(number);
    const date = new Date(number * 86_400_000);
    const agrees =
      year === date.getUTCFullYear() && month === date.getUTCMonth() + 1 && day === date.getUTCDate();
    if (!agrees || dayNumber(year, month, day) !== number) wrong.push(number);
  }
  expect(wrong).toEqual([]);
});

it('finds the ends of February in years of eight digits', () => {
  fc.assert(
    fc.property(fc.integer({ min: -99_999_999, max: 99_999_999 }), (year) => {
      const march = dayNumber(year, 3, 1);
      expect(dateOfDay(march)).toEqual({ year, month: 3, day: 1 });
      expect(dateOfDay(march - 1)).toMatchObject({ year, month: 2 });
    }),
    { seed: 1, numRuns: 1000 },
  );
});

it.each([
  ['dateTime', '-12345-02-28T23:59:59.001-13:59'],
  ['date', '0000-02-29Z'],
  ['time', '00:00:00.5+14:00'],
  ['gYearMonth', '2024-12-05:00'],
  ['gYear', '2024-05:00'],
  ['gMonthDay', '--02-29Z'],
  ['gDay', '---31+01:00'],
  ['gMonth', '--12Z'],
] as const)('reads an xs:%s, and refuses it with any one character replaced by a letter', (type, text) => {
  const value = parseDateTime(text, SHAPES[type]);
  expect(value && spellDateTime(value, SHAPES[type])).toBe(text);
  const damaged = [...text].map((_, at) => `${text.slice(0, at)}x${text.slice(at + 1)}`);
  expect(damaged.filter((each) => parseDateTime(each, SHAPES[type]))).toEqual([]);
});
