import { pathToFileURL } from 'node:url';

const SCHEME = /^[A-Za-z][A-Za-z\d+.-]*:/;
const WHOLE_IRI = /^[A-Za-z][A-Za-z\d+.-]*:[^ \t\r\n<>"{}|^`\\]*$/;
/** The scheme, the authority, the path, the query and the fragment, each with its delimiter. */
const PARTS = /^([A-Za-z][A-Za-z\d+.-]*:)?(\/\/[^/?#]*)?([^?#]*)(\?[^#]*)?(#.*)?$/s;

/** For text from XML, which holds no control character other than white space. */
export function isPlausibleIri(iri: string): boolean {
  return WHOLE_IRI.test(iri);
}

export function hasScheme(iri: string): boolean {
  return SCHEME.test(iri);
}

/** Some versions of Node leave characters in the URL that an IRI cannot hold. */
export function fileIri(path: string): string {
  return pathToFileURL(path).href.replace(/[|^]/g, encodeURIComponent);
}

/** RFC 3986, section 5.2, except that an absolute IRI stays as it is written, as it does in Turtle. */
export function resolveIri(reference: string, base: string): string {
  if (hasScheme(reference)) return reference;
  const [, , authority, path, query, fragment = ''] = PARTS.exec(reference) as RegExpExecArray;
  const [, scheme, baseAuthority = '', basePath, baseQuery = ''] = PARTS.exec(base) as RegExpExecArray;
  if (authority === undefined && path === '')
    return scheme + baseAuthority + basePath + (query ?? baseQuery) + fragment;
  const folder =
    baseAuthority !== '' && basePath === '' ? '/' : basePath.slice(0, basePath.lastIndexOf('/') + 1);
  const merged = authority !== undefined || path[0] === '/' ? path : folder + path;
  return scheme + (authority ?? baseAuthority) + withoutDotSegments(merged) + (query ?? '') + fragment;
}

/** RFC 3986, section 5.2.4. A ".." that removes the first segment leaves its slash, so `a/../b` is `/b`. */
function withoutDotSegments(path: string): string {
  const [first, ...segments] = path.replace(/^(?:\.\.?(?:\/|$))+/, '').split('/');
  const kept = [first];
  for (const [index, segment] of segments.entries()) {
    if (segment === '..' && kept.length > 1) kept.pop();
    else if (segment === '..') kept[0] = '';
    if (segment !== '.' && segment !== '..') kept.push(segment);
    else if (index === segments.length - 1) kept.push('');
  }
  return kept.join('/');
}
