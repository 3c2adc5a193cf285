/** Parses a property path. From loosest to tightest, its operators are `|`, `/`, `^`, and `?`, `*` or `+`. */

import { factory, RDF_NS, type Term } from '../../terms.js';
import type { Path } from '../algebra.js';
import type { TermParser } from './terms.js';

const RDF_TYPE = factory.namedNode(`${RDF_NS}type`);

/** Parses an IRI, or the word `a`. */
export function parsePredicate(terms: TermParser): Term {
  return terms.tokens.accept('a') ? RDF_TYPE : terms.iri('a predicate: an IRI, a prefixed name or "a"');
}

export function parsePath(terms: TermParser): Path {
  const operands = [parseSequence(terms)];
  while (terms.tokens.accept('|')) operands.push(parseSequence(terms));
  return operands.length === 1 ? operands[0] : { kind: 'alternative', operands };
}

function parseSequence(terms: TermParser): Path {
  const operands: Path[] = [];
  do {
    const isInverse = terms.tokens.accept('^');
    const operand = parseRepetition(terms);
    operands.push(isInverse ? { kind: 'inverse', operand } : operand);
  } while (terms.tokens.accept('/'));
  return operands.length === 1 ? operands[0] : { kind: 'sequence', operands };
}

function parseRepetition(terms: TermParser): Path {
  const { tokens } = terms;
  const operand = parsePrimary(terms);
  if (tokens.accept('*')) return { kind: 'zeroOrMore', operand };
  if (tokens.accept('+')) return { kind: 'oneOrMore', operand };
  return tokens.accept('?') ? { kind: 'zeroOrOne', operand } : operand;
}

function parsePrimary(terms: TermParser): Path {
  const { tokens } = terms;
  if (tokens.accept('!')) return parseNegatedSet(terms);
  if (!tokens.accept('(')) return { kind: 'link', predicate: parsePredicate(terms) };
  const path = parsePath(terms);
  tokens.expect(')', '"/", "|" or ")"');
  return path;
}

/** Parses what follows `!`. The set's inverse members become a set of their own, as in section 18.2.2.3. */
function parseNegatedSet(terms: TermParser): Path {
  const { tokens } = terms;
  const forward: Term[] = [];
  const backward: Term[] = [];
  const isList = tokens.accept('(');
  if (!isList || !tokens.is(')')) {
    do (tokens.accept('^') ? backward : forward).push(parsePredicate(terms));
    while (isList && tokens.accept('|'));
  }
  if (isList) tokens.expect(')', '"|" or ")"');
  const negated: Path = { kind: 'negated', predicates: forward };
  if (backward.length === 0) return negated;
  const inverse: Path = { kind: 'inverse', operand: { kind: 'negated', predicates: backward } };
  return forward.length === 0 ? inverse : { kind: 'alternative', operands: [negated, inverse] };
}
