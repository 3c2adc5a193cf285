import { XmlTapeError } from '../../support/errors.js';
import { type Period, parsePeriod } from '../valid-time.js';

/** What a triple's valid times must do to a period. Several times may cover it between them. */
export interface TimeTest {
  readonly kind: 'overlap' | 'cover' | 'equal';
  readonly period: Period;
}

export const CONSTRAINTS = ['at', 'during', 'throughout'] as const;

export function timeTestOf(constraint: (typeof CONSTRAINTS)[number], time: string): TimeTest {
  if (constraint === 'at' && time.includes('/')) {
    throw new XmlTapeError(
      'INVALID_ARGUMENT',
      `at takes a year or a date, not the interval '${time}'\nUse during or throughout for that.`,
    );
  }
  return { kind: constraint === 'throughout' ? 'cover' : 'overlap', period: parsePeriod(time) };
}

/** Whether a time counts towards passing. */
export function admits({ kind, period }: TimeTest, first: number, last: number): boolean {
  if (kind === 'equal') return first === period.first && last === period.last;
  return first <= period.last && last >= period.first;
}

export function covers(times: readonly Period[], period: Period): boolean {
  let next = period.first;
  for (const { first, last } of times.length > 1 ? times.toSorted((a, b) => a.first - b.first) : times) {
    if (first <= next) next = Math.max(next, last + 1);
  }
  return next > period.last;
}
