/** Short ways to make and compare syntax trees. */

import { XmlTapeError } from '../../src/support/errors.js';
import type { Expr } from '../../src/xpath/ast.js';
import { parseXPath } from '../../src/xpath/parser.js';

/** Parses with the prefix `p` bound to `urn:p`. */
export function parse(query: string) {
  return parseXPath(query, (prefix) => (prefix === 'p' ? 'urn:p' : undefined));
}

/** The error that parsing throws. */
export function failure(query: string) {
  try {
    parse(query);
  } catch (error) {
    if (error instanceof XmlTapeError) return error;
    throw error;
  }
  throw new Error(`${query} parses`);
}

/** A tree with its spans and undefined fields removed. */
export function withoutSpans(expr: Expr): unknown {
  return JSON.parse(
    JSON.stringify(expr, (key, value) => (key === 'start' || key === 'end' ? undefined : value)),
  );
}
