/** Reads annotations such as `%private`. None changes what a main module does, so they are only checked. */

import { readNumber, readString } from '../literals.js';
import { RESERVED_NAMESPACES, XQUERY_NAMESPACE } from '../names.js';
import { shorten } from '../slips.js';
import type { Token } from '../tokens.js';
import type { Parser } from './parser.js';

/** Reads any annotations at the cursor, and returns the names of those that are `%public` or `%private`. */
export function readAnnotations({ cursor, names }: Parser): Token[] {
  const visibilities: Token[] = [];
  while (cursor.accept('%')) {
    const { token } = cursor;
    const { uri, local } = names.read(XQUERY_NAMESPACE, 'the name of an annotation');
    if (uri === XQUERY_NAMESPACE && (local === 'public' || local === 'private')) visibilities.push(token);
    else if (RESERVED_NAMESPACES.has(uri))
      cursor.report('XQST0045', token, `there is no annotation %${shorten(token.text)} in ${uri}`);
    if (!cursor.accept('(')) continue;
    cursor.separated(',', () => (cursor.token.kind === 'number' ? readNumber(cursor) : readString(cursor)));
    cursor.expect(')');
  }
  return visibilities;
}
