import { pathToFileURL } from 'node:url';

export { hasScheme, resolveIri } from '../xsd/iri-references.js';

const WHOLE_IRI = /^[A-Za-z][A-Za-z\d+.-]*:[^ \t\r\n<>"{}|^`\\]*$/;

/**
 * Checks an IRI that came from XML. Control characters other than white space cannot occur there, so they are
 * not tested.
 */
export function isPlausibleIri(iri: string): boolean {
  return WHOLE_IRI.test(iri);
}

/**
 * Returns a file's IRI. It escapes the characters that some versions of Node leave in a URL but an IRI cannot
 * hold.
 */
export function fileIri(path: string): string {
  return pathToFileURL(path).href.replace(/[|^]/g, encodeURIComponent);
}
