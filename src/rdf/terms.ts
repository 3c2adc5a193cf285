/*
 * RDF/JS terms, and the one string that stands for each in the dictionary:
 *
 *   <iri    _label    "text    @language"text    ^datatype"text
 *
 * Neither an IRI nor a language tag can hold a quotation mark, so the first one starts the text.
 */
import type * as RDF from '@rdfjs/types';
import { BlankNode, DataFactory } from 'rdf-data-factory';

/** What a statement can be made of. */
export type Term = RDF.NamedNode | RDF.BlankNode | RDF.Literal;

export const RDF_NS = 'http://www.w3.org/1999/02/22-rdf-syntax-ns#';
export const XSD_NS = 'http://www.w3.org/2001/XMLSchema#';
export const XSD_STRING: string = `${XSD_NS}string`;
export const LANG_STRING: string = `${RDF_NS}langString`;

/** Returns a random start for blank node labels. node:crypto is loaded only now, since most queries never need it. */
export function randomLabelPrefix(bytes: number): string {
  return process.getBuiltinModule('node:crypto').randomBytes(bytes).toString('hex');
}

export const factory: DataFactory = new DataFactory();

let labelPrefix: string | undefined;
let labelCount = 0;

/** A new label is random, because a store keeps the labels it is given and two processes must not make the same one. */
function newLabel(): string {
  labelPrefix ??= randomLabelPrefix(8);
  return `d${labelPrefix}_${labelCount++}`;
}

factory.blankNode = (label?: string): BlankNode => new BlankNode(label ?? newLabel());

// These methods use `this`, and callers take them out of the factory, as in `const { quad } = dataFactory`.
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
