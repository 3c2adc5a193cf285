import type { GraphResult, ResultFormat, SparqlResult } from '../../rdf/index.js';
import { XmlTapeError } from '../../support/errors.js';
import { Failure } from '../failure.js';
import { negotiate } from '../http/negotiation.js';
import { resultsXml } from './sparql-xml.js';
import type { Text } from './task-loop.js';

const XML_RESULTS = 'application/sparql-results+xml';
const RDF_XML = 'application/rdf+xml';

/** By media type, with the default first. */
type Formats = Readonly<Record<string, ResultFormat>>;

const SOLUTION_FORMATS: Formats = {
  'application/sparql-results+json': 'json',
  'application/json': 'json',
  'text/csv': 'csv',
  'text/tab-separated-values': 'tsv',
};

/** N-Triples is a subset of Turtle. */
const GRAPH_FORMATS: Formats = { 'application/n-triples': 'ntriples', 'text/turtle': 'ntriples' };

function choose(accept: string, offers: readonly string[]): string {
  const mediaType = negotiate(accept, offers);
  if (mediaType) return mediaType;
  throw new Failure(
    'NOT_ACCEPTABLE',
    `the Accept header allows no format of this query's result\nAccept one of ${offers.join(', ')}.`,
  );
}

function* graphAsRdfXml(result: GraphResult): Iterable<string> {
  try {
    yield* result.serialize('rdfxml');
  } catch (error) {
    const isInexpressible = error instanceof XmlTapeError && error.code === 'INVALID_ARGUMENT';
    if (!isInexpressible) throw error;
    throw new Failure('NOT_ACCEPTABLE', `${error.message.split('\n')[0]}\nAccept application/n-triples.`);
  }
}

export function inAcceptedFormat(result: SparqlResult, accept: string): Text {
  if (result.type === 'graph') {
    // RDF/XML cannot express every graph, so it is sent only to a client that accepts nothing else.
    const offers = Object.keys(GRAPH_FORMATS);
    const mediaType = negotiate(accept, offers) ?? choose(accept, [...offers, RDF_XML]);
    const parts = mediaType === RDF_XML ? graphAsRdfXml(result) : result.serialize(GRAPH_FORMATS[mediaType]);
    return { mediaType, parts };
  }
  const mediaType = choose(accept, [...Object.keys(SOLUTION_FORMATS), XML_RESULTS]);
  const parts =
    mediaType === XML_RESULTS ? resultsXml(result) : result.serialize(SOLUTION_FORMATS[mediaType]);
  return { mediaType, parts };
}
