import type * as RDF from '@rdfjs/types';
import { XmlTapeError } from '../support/errors.js';
import { isBlankLabel } from './blank-labels.js';
import { hasScheme } from './iri.js';
import { factory, type Term, termKey } from './terms.js';
import { formatPeriod, highWord, type Period, parsePeriod, TIME_IRI } from './valid-time.js';

/**
 * A statement whose terms are dictionary keys (see terms.ts). It has a named graph, a valid time, or neither.
 */
export interface Statement {
  readonly subject: string;
  readonly predicate: string;
  readonly object: string;
  readonly graph: string | undefined;
  readonly time: Period | undefined;
}

// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what an IRI must not hold
const NOT_IN_IRI = /[\x00-\x20<>"{}|^`\\\p{Cs}]/u;
export const LANGUAGE_TAG: RegExp = /^[a-z]+(?:-[a-z\d]+)*$/i;
const TERM_TYPES = {
  subject: ['NamedNode', 'BlankNode'],
  predicate: ['NamedNode'],
  object: ['NamedNode', 'BlankNode', 'Literal'],
  graph: ['NamedNode', 'BlankNode'],
};

function refusal(problem: string): XmlTapeError {
  return new XmlTapeError('INVALID_ARGUMENT', problem);
}

export function isAbsoluteIri(iri: string): boolean {
  return hasScheme(iri) && !NOT_IN_IRI.test(iri);
}

function checkIri(iri: string): void {
  if (!isAbsoluteIri(iri))
    throw refusal(`<${iri}> is not an absolute IRI, or has a character that needs escaping`);
}

function checkLiteral({ value, language, direction, datatype }: RDF.Literal): void {
  if (/\p{Cs}/u.test(value)) throw refusal('a literal holds half of a surrogate pair');
  if (direction) throw refusal('a literal with a base direction is RDF 1.2, which is not supported');
  if (language && !LANGUAGE_TAG.test(language)) throw refusal(`'${language}' is not a language tag`);
  if (datatype) checkIri(datatype.value);
}

/** Returns a term's key. Rejects a term that could not be written as N-Quads and read back. */
export function checkedKey(term: RDF.Term, role: keyof typeof TERM_TYPES): string {
  if (term?.termType === 'Quad') throw refusal('a triple as a term is RDF 1.2, which is not supported');
  if (!TERM_TYPES[role].includes(term?.termType))
    throw refusal(`the ${role} must be a ${TERM_TYPES[role].join(' or a ')}, not ${term?.termType ?? term}`);
  if (typeof term.value !== 'string') throw refusal(`the value of the ${role} must be a string`);
  if (term.termType === 'Literal') checkLiteral(term);
  else if (term.termType === 'NamedNode') checkIri(term.value);
  else if (!isBlankLabel(term.value)) throw refusal(`'${term.value}' is not a blank node label`);
  return termKey(term as Term);
}

export function isTimeTerm(term: RDF.Term): boolean {
  return term.termType === 'NamedNode' && term.value.startsWith(TIME_IRI);
}

export function periodOf(term: RDF.Term): Period {
  return parsePeriod(term.value.slice(TIME_IRI.length));
}

export function timeTerm(time: Period): RDF.NamedNode {
  return factory.namedNode(TIME_IRI + formatPeriod(time));
}

/**
 * Validates and converts a quad. A fourth term such as `<urn:valid:2011>` is a valid time. Throws
 * INVALID_ARGUMENT without a position.
 */
export function statementOf({ subject, predicate, object, graph }: RDF.BaseQuad): Statement {
  const hasContext = graph !== undefined && graph.termType !== 'DefaultGraph';
  const time = hasContext && isTimeTerm(graph) ? periodOf(graph) : undefined;
  return {
    subject: checkedKey(subject, 'subject'),
    predicate: checkedKey(predicate, 'predicate'),
    object: checkedKey(object, 'object'),
    graph: hasContext && !time ? checkedKey(graph, 'graph') : undefined,
    time: time && highWord(time) !== 0 ? time : undefined,
  };
}
