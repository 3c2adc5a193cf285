/* The functions on strings and their hashes (sections 17.4.3 and 17.4.6 of SPARQL 1.1). */

import { nearestDouble } from '../../../xsd/decimal.js';
import { lengthOf, percentEncode, substring } from '../../../xsd/strings.js';
import { factory } from '../../terms.js';
import { booleanValue, integerValue, isNumeric, stringValue, type Value } from './value.js';

/** What the standard calls a string literal: an xsd:string, or text with a language tag. */
type Text = Value & { readonly kind: 'string' | 'tagged'; readonly data: string };
type Unary = (value: Value) => Value | undefined;
type Binary = (a: Value, b: Value) => Value | undefined;

const HASHES: readonly string[] = ['md5', 'sha1', 'sha256', 'sha384', 'sha512'];
const LONE_SURROGATE = /\p{Surrogate}/u;
const EMPTY: Value = stringValue('');

export const STRING_TRANSFORMS: readonly (readonly [string, Unary])[] = [
  ['strlen', ofText(({ data }) => integerValue(lengthOf(data)))],
  ['ucase', ofText((text) => textLike(text, text.data.toUpperCase()))],
  ['lcase', ofText((text) => textLike(text, text.data.toLowerCase()))],
  [
    'encode_for_uri',
    ofText(({ data }) => (LONE_SURROGATE.test(data) ? undefined : stringValue(percentEncode(data)))),
  ],
  ...HASHES.map((algorithm) => [algorithm, hasher(algorithm)] as const),
];

export const STRING_SEARCHES: readonly (readonly [string, Binary])[] = [
  ['strstarts', search(({ data }, sought) => booleanValue(data.startsWith(sought)))],
  ['strends', search(({ data }, sought) => booleanValue(data.endsWith(sought)))],
  ['contains', search(({ data }, sought) => booleanValue(data.includes(sought)))],
  ['strbefore', search(before)],
  ['strafter', search(after)],
];

export function isText(value: Value): value is Text {
  return value.kind === 'string' || value.kind === 'tagged';
}

/** Makes a string with the language tag of `model`, if that has one. */
export function textLike(model: Value, data: string): Value {
  const language = languageOf(model);
  return language === ''
    ? stringValue(data)
    : { kind: 'tagged', data, term: factory.literal(data, language) };
}

/** The standard asks for integers. Any other number is rounded, as in XPath. */
export function substr(text: Value, start: Value, length?: Value): Value | undefined {
  if (!isText(text) || !isNumeric(start) || (length && !isNumeric(length))) return undefined;
  return textLike(
    text,
    substring(text.data, nearestDouble(start.data), length && nearestDouble(length.data)),
  );
}

/** The result has a language tag only if all the parts have the same one. */
export function concat(...parts: Value[]): Value | undefined {
  let joined = '';
  let model = parts[0] ?? EMPTY;
  for (const part of parts) {
    if (!isText(part)) return undefined;
    joined += part.data;
    if (languageOf(part) !== languageOf(model)) model = EMPTY;
  }
  return textLike(model, joined);
}

function languageOf({ term }: Value): string {
  return term?.termType === 'Literal' ? term.language : '';
}

function ofText(apply: (text: Text) => Value | undefined): Unary {
  return (value) => (isText(value) ? apply(value) : undefined);
}

/** The sought text must have no language tag, or the same one as the text that is searched. */
function search(apply: (text: Text, sought: string) => Value | undefined): Binary {
  return (text, sought) => {
    if (!isText(text) || !isText(sought)) return undefined;
    const isCompatible = sought.kind === 'string' || languageOf(sought) === languageOf(text);
    return isCompatible ? apply(text, sought.data) : undefined;
  };
}

function before(text: Text, sought: string): Value {
  const at = text.data.indexOf(sought);
  return at < 0 ? EMPTY : textLike(text, text.data.slice(0, at));
}

function after(text: Text, sought: string): Value {
  const at = text.data.indexOf(sought);
  return at < 0 ? EMPTY : textLike(text, text.data.slice(at + sought.length));
}

/** node:crypto is loaded on first use, because that takes longer than many queries. */
function hasher(algorithm: string): Unary {
  return (value) => {
    if (value.kind !== 'string') return undefined;
    const { createHash } = process.getBuiltinModule('node:crypto');
    return stringValue(createHash(algorithm).update(value.data).digest('hex'));
  };
}
