/* The functions for which an error in an argument is an error in the result. */
import type { Term } from '../../terms.js';
import { absolute, dividedBy, minus, plus, rounder, times, unaryMinus, unaryPlus } from './arithmetic.js';
import { CASTS } from './casts.js';
import { areEqual, compareValues } from './compare.js';
import { readValue } from './datatypes.js';
import { addSpan, DATE_PARTS, subtractTimes } from './dates.js';
import { iri, taggedLiteral, typedLiteral } from './new-terms.js';
import { concat, STRING_SEARCHES, STRING_TRANSFORMS, substr } from './strings.js';
import { booleanValue, effectiveBoolean, isNumeric, stringValue, termOf, type Value } from './value.js';

export interface Arity {
  readonly least: number;
  readonly most: number;
}

export interface ValueFunction extends Arity {
  readonly apply: Apply;
}

type Apply = (...values: Value[]) => Value | undefined;
type OfTerm = (term: Term) => Value | undefined;

/** These functions look only at the term, so their argument's value is not parsed. */
export const TERM_FUNCTIONS: ReadonlyMap<string, OfTerm> = new Map<string, OfTerm>([
  ['str', (term) => (term.termType === 'BlankNode' ? undefined : stringValue(term.value))],
  ['lang', (term) => (term.termType === 'Literal' ? stringValue(term.language) : undefined)],
  ['datatype', (term) => (term.termType === 'Literal' ? readValue(term.datatype) : undefined)],
  ['isiri', (term) => booleanValue(term.termType === 'NamedNode')],
  ['isuri', (term) => booleanValue(term.termType === 'NamedNode')],
  ['isblank', (term) => booleanValue(term.termType === 'BlankNode')],
  ['isliteral', (term) => booleanValue(term.termType === 'Literal')],
]);

const UNARY_FUNCTIONS: readonly (readonly [string, Apply])[] = [
  ['!', (value) => negation(effectiveBoolean(value))],
  ['uplus', unaryPlus],
  ['uminus', unaryMinus],
  ['isnumeric', (value) => booleanValue(isNumeric(value))],
  ['abs', absolute],
  ['ceil', rounder('ceiling', Math.ceil)],
  ['floor', rounder('floor', Math.floor)],
  ['round', rounder('half-up', Math.round)],
  ...STRING_TRANSFORMS,
  ...DATE_PARTS,
  ...CASTS,
];

const BINARY_FUNCTIONS: readonly (readonly [string, Apply])[] = [
  ['=', (a, b) => booleanValue(areEqual(a, b))],
  ['!=', (a, b) => negation(areEqual(a, b))],
  ['<', comparison((order) => order < 0)],
  ['<=', comparison((order) => order <= 0)],
  ['>', comparison((order) => order > 0)],
  ['>=', comparison((order) => order >= 0)],
  ['+', (a, b) => plus(a, b) ?? addSpan(a, b) ?? addSpan(b, a)],
  ['-', (a, b) => minus(a, b) ?? subtractTimes(a, b)],
  ['*', times],
  ['/', dividedBy],
  ['sameterm', (a, b) => booleanValue(termOf(a).equals(termOf(b)))],
  ['langmatches', langMatches],
  ['strdt', typedLiteral],
  ['strlang', taggedLiteral],
  ...STRING_SEARCHES,
];

export const VALUE_FUNCTIONS: ReadonlyMap<string, ValueFunction> = new Map<string, ValueFunction>([
  ...UNARY_FUNCTIONS.map(([name, apply]) => [name, { least: 1, most: 1, apply }] as const),
  ...BINARY_FUNCTIONS.map(([name, apply]) => [name, { least: 2, most: 2, apply }] as const),
  ['iri', { least: 1, most: 2, apply: iri }],
  ['uri', { least: 1, most: 2, apply: iri }],
  ['substr', { least: 2, most: 3, apply: substr }],
  ['concat', { least: 0, most: Number.POSITIVE_INFINITY, apply: concat }],
]);

function negation(truth: boolean | undefined): Value | undefined {
  return truth === undefined ? undefined : booleanValue(!truth);
}

function comparison(holds: (order: number) => boolean): Apply {
  return (a, b) => {
    const order = compareValues(a, b);
    return order === undefined ? undefined : booleanValue(holds(order));
  };
}

/** Matches a language tag against a range by the basic filtering of RFC 4647. */
function langMatches(tag: Value, range: Value): Value | undefined {
  if (tag.kind !== 'string' || range.kind !== 'string') return undefined;
  if (range.data === '*') return booleanValue(tag.data !== '');
  const { length } = range.data;
  const endsAtSubtag = tag.data.length === length || tag.data[length] === '-';
  return booleanValue(endsAtSubtag && tag.data.toLowerCase().startsWith(range.data.toLowerCase()));
}
