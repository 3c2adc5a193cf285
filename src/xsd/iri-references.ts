/** Resolves relative references to IRIs. */

const SCHEME = /^[A-Za-z][A-Za-z\d+.-]*:/;
/** Captures the scheme, the authority, the path, the query and the fragment, each with its delimiter. */
const COMPONENTS = /^([A-Za-z][A-Za-z\d+.-]*:)?(\/\/[^/?#]*)?([^?#]*)(\?[^#]*)?(#.*)?$/s;

export function hasScheme(iri: string): boolean {
  return SCHEME.test(iri);
}

/**
 * Resolves a reference by RFC 3986, section 5.2. An absolute IRI stays as it is written, as it does in
 * Turtle.
 */
export function resolveIri(reference: string, base: string): string {
  if (hasScheme(reference)) return reference;
  const [, , authority, path, query, fragment = ''] = COMPONENTS.exec(reference) as RegExpExecArray;
  const [, scheme, baseAuthority = '', basePath, baseQuery = ''] = COMPONENTS.exec(base) as RegExpExecArray;
  if (authority === undefined && path === '')
    return scheme + baseAuthority + basePath + (query ?? baseQuery) + fragment;
  const folder =
    baseAuthority !== '' && basePath === '' ? '/' : basePath.slice(0, basePath.lastIndexOf('/') + 1);
  const merged = authority !== undefined || path[0] === '/' ? path : folder + path;
  return scheme + (authority ?? baseAuthority) + withoutDotSteps(merged) + (query ?? '') + fragment;
}

/**
 * Removes the path steps "." and ".." by RFC 3986, section 5.2.4. A ".." that removes the first step leaves
 * its slash, so `a/../b` is `/b`.
 */
function withoutDotSteps(path: string): string {
  const [first, ...steps] = path.replace(/^(?:\.\.?(?:\/|$))+/, '').split('/');
  const kept = [first];
  for (const [index, step] of steps.entries()) {
    if (step === '..' && kept.length > 1) kept.pop();
    else if (step === '..') kept[0] = '';
    if (step !== '.' && step !== '..') kept.push(step);
    else if (index === steps.length - 1) kept.push('');
  }
  return kept.join('/');
}
