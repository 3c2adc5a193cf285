import { XmlTapeError } from '../../../support/errors.js';

export function unsupported(feature: string): XmlTapeError {
  return new XmlTapeError(
    'SPARQL_UNSUPPORTED',
    `${feature} is SPARQL 1.1, and xmltape evaluates SPARQL 1.0\n` +
      'Comunica can run the query on this store: see "SPARQL 1.1 with Comunica" in docs/rdf.md.',
  );
}

export function invalid(problem: string): XmlTapeError {
  return new XmlTapeError('SPARQL_SYNTAX', problem);
}
