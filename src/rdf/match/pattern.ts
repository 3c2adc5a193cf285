import { XmlTapeError } from '../../support/errors.js';
import { type Period, parsePeriod } from '../valid-time.js';

/** A condition on a triple's valid times. For `cover`, several times may cover the period together. */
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

/** Whether the valid time from `first` to `last` can help a triple pass the test. */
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

/** A position in a pattern holds a term's id, or `~slot` for a variable. */
export type Position = number;

/** Marks a position that matches anything and binds nothing. No variable has this slot. */
export const ANY: Position = -(2 ** 30);

export interface TriplePattern {
  /**
   * The subject, the predicate, the object, and then the graph of a named pattern or the valid time of any
   * other.
   */
  readonly positions: readonly [Position, Position, Position, Position];
  readonly isNamed: boolean;
  readonly test?: TimeTest;
  /** The named graphs to search. Unless the pattern is named, their union acts as the default graph. */
  readonly graphs?: ReadonlySet<number>;
  /** Whether the default graph also takes in the triples of every named graph. */
  readonly isUnion?: boolean;
}

export function slotsOf({ positions }: TriplePattern): number[] {
  return positions.filter((position) => position < 0 && position !== ANY).map((position) => ~position);
}
