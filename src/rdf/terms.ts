/*
 * RDF/JS terms, and the one string that stands for each in the dictionary:
 *
 *   <iri    _label    "text    @language"text    ^datatype"text
 *
 * Neither an IRI nor a language tag can hold a quotation mark, so the first one starts the text.
 */
import { randomBytes } from 'node:crypto';
import type * as RDF from '@rdfjs/types';
import { DataFactory } from 'rdf-data-factory';

/** What a statement can be made of. */
export type Term = RDF.NamedNode | RDF.BlankNode | RDF.Literal;

export const RDF_NS = 'http://www.w3.org/1999/02/22-rdf-syntax-ns#';
export const XSD_NS = 'http://www.w3.org/2001/XMLSchema#';
export const XSD_STRING: string = `${XSD_NS}string`;

/**
 * The blank node prefix is random, because a store keeps the labels it is given and two processes must not
 * make the same one.
 */
export const factory: DataFactory = new DataFactory({
  blankNodePrefix: `d${randomBytes(8).toString('hex')}_`,
});

// These methods use `this`, and callers take them out of the factory, as in `const { quad } = dataFactory`.
factory.blankNode = factory.blankNode.bind(factory);
factory.quad = factory.quad.bind(factory);
factory.fromTerm = factory.fromTerm.bind(factory);
factory.fromQuad = factory.fromQuad.bind(factory);

export function termKey(term: Term): string {
  if (term.termType !== 'Literal') return (term.termType === 'NamedNode' ? '<' : '_') + term.value;
  if (term.language) return `@${term.language.toLowerCase()}"${term.value}`;
  const datatype = term.datatype?.value ?? XSD_STRING;
  return datatype === XSD_STRING ? `"${term.value}` : `^${datatype}"${term.value}`;
}

export function termOfKey(key: string): Term {
  if (key[0] === '<') return factory.namedNode(key.slice(1));
  if (key[0] === '_') return factory.blankNode(key.slice(1));
  const quote = key.indexOf('"');
  const text = key.slice(quote + 1);
  if (quote === 0) return factory.literal(text);
  const tag = key.slice(1, quote);
  return factory.literal(text, key[0] === '@' ? tag : factory.namedNode(tag));
}

export function isLiteralKey(key: string): boolean {
  return key[0] !== '<' && key[0] !== '_';
}
