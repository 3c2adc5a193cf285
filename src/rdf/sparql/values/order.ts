/*
 * The total order that ORDER BY uses. It agrees with `<` wherever `<` is true. Numbers are not promoted,
 * because promotion is not transitive: the decimal 0.1 equals both the float 0.1 and the double 0.1, which
 * differ.
 */

import { compareCodePoints } from '../../../xsd/datatypes.js';
import { compareDecimals, type Decimal, nearestDouble } from '../../../xsd/decimal.js';
import type { Term } from '../../terms.js';
import { readValue } from './datatypes.js';
import { isMoment, isSpan } from './value.js';

/** Sort keys are compared field by field, in this order. */
export interface SortKey {
  readonly rank: number;
  readonly number: number;
  /** Tells apart the numbers that round to one double, and the durations that have the same months. */
  readonly exact: Decimal;
  readonly text: string;
  /** The literal's language tag or datatype IRI. */
  readonly tag: string;
}

const RANK = {
  unbound: 0,
  blank: 1,
  iri: 2,
  notANumber: 3,
  negativeInfinity: 4,
  finite: 5,
  positiveInfinity: 6,
  boolean: 7,
  moment: 8,
  text: 9,
  partialMoment: 10,
  duration: 11,
  other: 12,
} as const;

export function sortKeyOf(term: Term | undefined): SortKey {
  if (!term) return textKey(RANK.unbound, '');
  if (term.termType !== 'Literal')
    return textKey(term.termType === 'NamedNode' ? RANK.iri : RANK.blank, term.value);
  const value = readValue(term);
  switch (value.kind) {
    case 'integer':
    case 'decimal':
      return numberKey(RANK.finite, value.data);
    case 'float':
    case 'double':
      return floatingKey(value.data);
    case 'boolean':
      return numberKey(RANK.boolean, Number(value.data));
    case 'dateTime':
    case 'date':
      return numberKey(RANK.moment, value.data.seconds, value.data.fraction);
    case 'string':
    case 'tagged':
      return textKey(RANK.text, term.value, term.language);
    default:
      if (isMoment(value)) return numberKey(RANK.partialMoment, value.data.seconds, value.data.fraction);
      if (isSpan(value))
        return { ...numberKey(RANK.duration, value.data.seconds), number: value.data.months };
      return textKey(RANK.other, term.value, term.datatype.value);
  }
}

export function compareSortKeys(a: SortKey, b: SortKey): number {
  if (a.rank !== b.rank) return a.rank - b.rank;
  if (a.number !== b.number) return a.number < b.number ? -1 : 1;
  return (
    compareDecimals(a.exact, b.exact) || compareCodePoints(a.text, b.text) || compareCodePoints(a.tag, b.tag)
  );
}

function floatingKey(number: number): SortKey {
  if (Number.isFinite(number)) return numberKey(RANK.finite, number);
  if (Number.isNaN(number)) return numberKey(RANK.notANumber, 0);
  return numberKey(number < 0 ? RANK.negativeInfinity : RANK.positiveInfinity, 0);
}

function numberKey(rank: number, exact: Decimal, text = ''): SortKey {
  return { rank, number: nearestDouble(exact), exact, text, tag: '' };
}

function textKey(rank: number, text: string, tag = ''): SortKey {
  return { rank, number: 0, exact: 0, text, tag };
}
