import { compareCodePoints } from '../../../xsd/datatypes.js';
import { compareDateTimes } from '../../../xsd/date-time.js';
import { compareDecimals } from '../../../xsd/decimal.js';
import type { Duration } from '../../../xsd/duration.js';
import { compareNumbers } from './arithmetic.js';
import { isMoment, isNumeric, isSpan, type Value } from './value.js';

/**
 * Compares values for `<` and its relatives. A result of NaN makes every comparison false, and undefined
 * makes it an error.
 */
export function compareValues(a: Value, b: Value): number | undefined {
  if (isNumeric(a)) return isNumeric(b) ? compareNumbers(a, b) : undefined;
  if (a.kind === 'string' && b.kind === 'string') return compareCodePoints(a.data, b.data);
  if (a.kind === 'boolean' && b.kind === 'boolean') return Number(a.data) - Number(b.data);
  if (isMoment(a) && isMoment(b)) return a.kind === b.kind ? compareDateTimes(a.data, b.data) : undefined;
  return isSpan(a) && isSpan(b) ? compareDurations(a.data, b.data) : undefined;
}

/** Months differ in length, so two durations have an order only if they agree in their months or their seconds. */
function compareDurations(a: Duration, b: Duration): number | undefined {
  const bySeconds = compareDecimals(a.seconds, b.seconds);
  if (a.months === b.months) return bySeconds;
  return bySeconds === 0 ? a.months - b.months : undefined;
}

/**
 * Evaluates `=`. Values of different known types are unequal. A literal of unknown value might equal a
 * different term, so that comparison is an error (undefined).
 */
export function areEqual(a: Value, b: Value): boolean | undefined {
  if (a.kind === 'string' && b.kind === 'string') return a.data === b.data;
  if (equalsOnlyItself(a) || equalsOnlyItself(b)) return a.kind === b.kind && areSameTerm(a, b);
  if (hasUnknownValue(a) || hasUnknownValue(b)) return areSameTerm(a, b) || undefined;
  const order = compareValues(a, b);
  if (order !== undefined) return order === 0;
  return a.kind === b.kind && isMoment(a) ? undefined : false;
}

function equalsOnlyItself({ kind }: Value): boolean {
  return kind === 'iri' || kind === 'blank' || kind === 'tagged';
}

function hasUnknownValue({ kind }: Value): boolean {
  return kind === 'unknown' || kind === 'illFormed';
}

function areSameTerm(a: Value, b: Value): boolean {
  return a.term?.equals(b.term) ?? false;
}
