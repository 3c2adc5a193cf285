/** Checks and resolves URI references. Like Legacy Extended IRIs, they may hold spaces and any other letter. */

import { hasScheme, resolveIri } from '../../xsd/iri-references.js';

const BAD_ESCAPE = /%(?![\da-fA-F]{2})/;
const COLON_IN_FIRST_STEP = /^[^/?#]*:/;

export function isAbsoluteUri(uri: string): boolean {
  return hasScheme(uri);
}

export function isUriReference(text: string): boolean {
  if (BAD_ESCAPE.test(text) || text.indexOf('#') !== text.lastIndexOf('#')) return false;
  return hasScheme(text) || !COLON_IN_FIRST_STEP.test(text);
}

/** Resolves by RFC 3986. The result is undefined if the reference is malformed, or needs a base and has none. */
export function resolveUri(reference: string, base: string | undefined): string | undefined {
  if (!isUriReference(reference)) return undefined;
  if (hasScheme(reference)) return reference;
  return base !== undefined && hasScheme(base) ? resolveIri(reference, base) : undefined;
}
