/* Recognises RDF formats by file name or by the first characters of the text. */

import type { FileKind } from '../../input/sources/file-choice.js';
import { endingPattern } from '../../support/compressions.js';
import type { RdfFormat } from '../types.js';

export const FORMAT_NAMES: Record<RdfFormat, string> = {
  rdfxml: 'RDF/XML',
  turtle: 'Turtle',
  ntriples: 'N-Triples',
  nquads: 'N-Quads',
};

const FORMATS_BY_ENDING: Record<string, RdfFormat> = {
  rdf: 'rdfxml',
  owl: 'rdfxml',
  rdfs: 'rdfxml',
  xml: 'rdfxml',
  nt: 'ntriples',
  nq: 'nquads',
  ttl: 'turtle',
};

export const RDF_FILES: FileKind = {
  noun: 'RDF',
  fileName: endingPattern(new RegExp(`\\.(${Object.keys(FORMATS_BY_ENDING).join('|')})`)),
  someEndings: '.rdf, .ttl, .nt or .nq.gz',
  exampleGlob: '*.n3',
};

/**
 * Matches the start of an XML file. The root of RDF/XML declares a namespace, so an attribute follows its name.
 * A Turtle IRI holds no space, and a damaged one such as `<urn:a b>` has no attribute.
 */
const XML_OPENING = /^\s*<(?:!--|!DOCTYPE|\?[^>]*\?>|[^ \t\r\n<>/#]+[ \t\r\n](?![^<>=]*>))/;

export function formatByEnding(path: string | undefined): RdfFormat | undefined {
  const ending = RDF_FILES.fileName.exec(path ?? '')?.[1];
  return ending === undefined ? undefined : FORMATS_BY_ENDING[ending.toLowerCase()];
}

export function looksLikeXml(opening: string): boolean {
  return XML_OPENING.test(opening);
}
