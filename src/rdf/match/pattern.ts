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

/** A term's id, or for a variable, `~slot`. */
export type Position = number;

/** No variable has this slot. It stands where nothing is asked and nothing is bound. */
export const ANY: Position = -(2 ** 30);

export interface TriplePattern {
  /** The subject, the predicate, the object, and the context: the graph of a named pattern, and otherwise the valid time. */
  readonly positions: readonly [Position, Position, Position, Position];
  readonly isNamed: boolean;
  readonly test?: TimeTest;
  /** The named graphs that it is confined to. If it is not a named pattern, their union is its default graph. */
  readonly graphs?: ReadonlySet<number>;
}

export function slotsOf({ positions }: TriplePattern): number[] {
  return positions.filter((position) => position < 0 && position !== ANY).map((position) => ~position);
}
