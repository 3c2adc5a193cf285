/* The functions for which an error in an argument is an error in the result. */
import type { Term } from '../../terms.js';
import { dividedBy, minus, plus, times, unaryMinus, unaryPlus } from './arithmetic.js';
import { CASTS } from './casts.js';
import { areEqual, compareValues } from './compare.js';
import { readValue } from './datatypes.js';
import { booleanValue, effectiveBoolean, stringValue, termOf, type Value } from './value.js';

type OfTerm = (term: Term) => Value | undefined;
type Unary = (value: Value) => Value | undefined;
type Binary = (a: Value, b: Value) => Value | undefined;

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

export const UNARY_FUNCTIONS: ReadonlyMap<string, Unary> = new Map<string, Unary>([
  ['!', (value) => negation(effectiveBoolean(value))],
  ['uplus', unaryPlus],
  ['uminus', unaryMinus],
  ...CASTS,
]);

export const BINARY_FUNCTIONS: ReadonlyMap<string, Binary> = new Map<string, Binary>([
  ['=', (a, b) => booleanValue(areEqual(a, b))],
  ['!=', (a, b) => negation(areEqual(a, b))],
  ['<', comparison((order) => order < 0)],
  ['<=', comparison((order) => order <= 0)],
  ['>', comparison((order) => order > 0)],
  ['>=', comparison((order) => order >= 0)],
  ['+', plus],
  ['-', minus],
  ['*', times],
  ['/', dividedBy],
  ['sameterm', (a, b) => booleanValue(termOf(a).equals(termOf(b)))],
  ['langmatches', langMatches],
]);

function negation(truth: boolean | undefined): Value | undefined {
  return truth === undefined ? undefined : booleanValue(!truth);
}

function comparison(holds: (order: number) => boolean): Binary {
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
