import { join } from 'node:path';
import { loadRdf } from '../../src/rdf/index.js';
import { streamOf, temporaryFolder } from '../helpers/stores.js';

export const PEOPLE = `
<urn:ada> <urn:name> "Ada"@en .
<urn:ada> <urn:born> "1815"^^<http://www.w3.org/2001/XMLSchema#integer> .
<urn:ada> <urn:worksFor> <urn:mill> <urn:valid:2002/2012> .
<urn:bob> <urn:worksFor> <urn:bank> <urn:valid:2010/2020> .
<urn:cy> <urn:likes> <urn:tea> <urn:one> .
<urn:di> <urn:likes> <urn:jam> <urn:two> .
`;

/** Statements of `<urn:filler>`, each with a literal of `length` characters. */
export function filler(count: number, length: number) {
  const statement = (_: unknown, at: number) => `<urn:row:${at}> <urn:filler> "${'x'.repeat(length)}" .\n`;
  return Array.from({ length: count }, statement).join('');
}

export async function buildRdfStore(nquads: string) {
  const path = join(temporaryFolder(), 'store');
  await loadRdf(streamOf(nquads), path, { format: 'nquads' });
  return path;
}
