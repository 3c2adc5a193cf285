/* The functions that make a term from its parts, and those that make a different one at each call. */

import { hasScheme, isPlausibleIri, resolveIri } from '../../iri.js';
import { LANGUAGE_TAG } from '../../statement.js';
import { factory, LANG_STRING } from '../../terms.js';
import { readValue } from './datatypes.js';
import { floatingValue, stringValue, type Value } from './value.js';

const CONTROL_CHARACTER = /\p{Cc}/u;

/** The blank nodes that BNODE has made for each solution that is still in use, by label. */
const blankNodesBySolution: WeakMap<object, Map<string, Value>> = new WeakMap();

/** `isDeterministic` in algebra.ts knows these by name. */
export const GENERATORS: readonly (readonly [string, () => Value])[] = [
  ['rand', () => floatingValue('double', Math.random())],
  ['uuid', () => readValue(factory.namedNode(`urn:uuid:${crypto.randomUUID()}`))],
  ['struuid', () => stringValue(crypto.randomUUID())],
];

/** It is an error if the result is not an absolute IRI, or holds a character that Turtle forbids in one. */
export function iri(reference: Value, base?: Value): Value | undefined {
  if (reference.kind === 'iri') return reference;
  if (reference.kind !== 'string') return undefined;
  const text =
    base?.kind === 'iri' && hasScheme(base.data) ? resolveIri(reference.data, base.data) : reference.data;
  return isPlausibleIri(text) && !CONTROL_CHARACTER.test(text)
    ? readValue(factory.namedNode(text))
    : undefined;
}

export function typedLiteral(text: Value, datatype: Value): Value | undefined {
  if (text.kind !== 'string' || datatype.kind !== 'iri' || datatype.data === LANG_STRING) return undefined;
  return readValue(factory.literal(text.data, factory.namedNode(datatype.data)));
}

export function taggedLiteral(text: Value, tag: Value): Value | undefined {
  if (text.kind !== 'string' || tag.kind !== 'string' || !LANGUAGE_TAG.test(tag.data)) return undefined;
  return readValue(factory.literal(text.data, tag.data.toLowerCase()));
}

export function newBlankNode(): Value {
  return readValue(factory.blankNode());
}

/** Gives the same blank node for the same label within one solution, and a new one in any other. */
export function labelledBlankNode(label: Value, solution: object): Value | undefined {
  if (label.kind !== 'string') return undefined;
  const nodes = blankNodesBySolution.get(solution) ?? new Map<string, Value>();
  blankNodesBySolution.set(solution, nodes);
  if (!nodes.has(label.data)) nodes.set(label.data, newBlankNode());
  return nodes.get(label.data);
}
