import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type ReadSettings, readStatements } from '../../../src/rdf/input/read-statements.js';
import { RDF_NS } from '../../../src/rdf/terms.js';
import type { RdfInput } from '../../../src/rdf/types.js';
import { formatPeriod } from '../../../src/rdf/valid-time.js';
import type { XmlTapeError } from '../../../src/support/errors.js';
import { streamOf, temporaryFolder } from '../../helpers/stores.js';

export const NAMESPACES = `xmlns:rdf="${RDF_NS}" xmlns:e="http://e/"`;
export const TRIPLE = '<http://e/s> <http://e/p> "é😀" .\n';
export const ROW = ['<http://e/s', '<http://e/p', '"é😀'];

/** The body starts on line 2. */
export function rdfXml(body: string) {
  return `<rdf:RDF ${NAMESPACES}>\n${body}\n</rdf:RDF>`;
}

export function described(properties: string) {
  return rdfXml(`<rdf:Description rdf:about="http://e/s">${properties}</rdf:Description>`);
}

export function fileOf(name: string, content: string | Uint8Array, folder = temporaryFolder()) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

/** Each statement as its keys, and then any graph or time. */
export async function read(input: RdfInput, settings: ReadSettings = {}) {
  const rows: string[][] = [];
  await readStatements(input, settings, ({ subject, predicate, object, graph, time }) => {
    rows.push([subject, predicate, object, ...(graph ? [graph] : []), ...(time ? [formatPeriod(time)] : [])]);
  });
  return rows;
}

export function readText(text: string | Uint8Array, settings: ReadSettings = {}, pieceSize?: number) {
  return read(streamOf(text, pieceSize), settings);
}

/** The code and the message. */
export function failureOf(reading: Promise<unknown>) {
  return reading.then(
    () => 'no error',
    ({ code, message }: XmlTapeError) => `${code} ${message}`,
  );
}
