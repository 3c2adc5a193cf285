/** The collations that a query can name. */

import { compareCodePoints } from '../../xsd/datatypes.js';
import { CODEPOINT_COLLATION } from '../model/static-context.js';
import type { Anchor, Collation, Match } from './collations/collation.js';
import { UCA_COLLATION, ucaCollation } from './collations/uca.js';
import { resolveUri } from './uris.js';

export type { Collation };

const UPPER_CASE_ASCII = /[A-Z]+/g;

export const CODEPOINT: Collation = {
  uri: CODEPOINT_COLLATION,
  isCodepoint: true,
  compare: compareCodePoints,
  key: (text) => text,
  find: findExactly,
};

const HTML_ASCII_CASE_INSENSITIVE: Collation = {
  uri: 'http://www.w3.org/2005/xpath-functions/collation/html-ascii-case-insensitive',
  isCodepoint: false,
  compare: (a, b) => compareCodePoints(foldAscii(a), foldAscii(b)),
  key: foldAscii,
  find: (text, needle, anchor) => findExactly(foldAscii(text), foldAscii(needle), anchor),
};

/** Finds a collation by its URI. A UCA collation remembers the keys it has made, so keep it for one execution only. */
export function findCollation(uri: string, baseUri?: string): Collation | undefined {
  if (uri === CODEPOINT_COLLATION) return CODEPOINT;
  const target = resolveUri(uri, baseUri) ?? uri;
  if (target === CODEPOINT.uri) return CODEPOINT;
  if (target === HTML_ASCII_CASE_INSENSITIVE.uri) return HTML_ASCII_CASE_INSENSITIVE;
  return target.split('?')[0] === UCA_COLLATION ? ucaCollation(target) : undefined;
}

function foldAscii(text: string): string {
  return text.replace(UPPER_CASE_ASCII, (letters) => letters.toLowerCase());
}

function findExactly(text: string, needle: string, anchor: Anchor): Match | undefined {
  if (anchor === 'anywhere') {
    const start = text.indexOf(needle);
    return start < 0 ? undefined : { start, end: start + needle.length };
  }
  if (anchor === 'start') return text.startsWith(needle) ? { start: 0, end: needle.length } : undefined;
  return text.endsWith(needle) ? { start: text.length - needle.length, end: text.length } : undefined;
}
