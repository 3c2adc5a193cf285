import type {
  AskResult,
  GraphResult,
  ResultFormat,
  SelectResult,
  SparqlResult,
  Term,
} from '../../rdf/reading.js';
import { XmlTapeError } from '../../support/errors.js';
import { Failure } from '../failure.js';
import { negotiate } from '../http/negotiation.js';
import { annotationOf } from './sparql-answer.js';
import type { Text } from './task-loop.js';

const XML_RESULTS = 'application/sparql-results+xml';
const RDF_XML = 'application/rdf+xml';

/** Result formats keyed by media type, with the default first. */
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
    const fragments =
      mediaType === RDF_XML ? graphAsRdfXml(result) : result.serialize(GRAPH_FORMATS[mediaType]);
    return { mediaType, fragments };
  }
  const mediaType = choose(accept, [...Object.keys(SOLUTION_FORMATS), XML_RESULTS]);
  const fragments =
    mediaType === XML_RESULTS ? resultsXml(result) : result.serialize(SOLUTION_FORMATS[mediaType]);
  return { mediaType, fragments };
}

/** This text starts a document in the SPARQL Query Results XML Format. */

const OPENING = '<?xml version="1.0"?>\n<sparql xmlns="http://www.w3.org/2005/sparql-results#">\n';
const NOT_IN_XML = /[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/u;

/** Escapes text for XML. A carriage return is escaped too, or a parser would read it as a line feed. */
function escaped(text: string): string {
  if (!NOT_IN_XML.test(text)) return text.replace(/[&<>"\r]/g, (special) => `&#${special.charCodeAt(0)};`);
  throw new Failure(
    'NOT_ACCEPTABLE',
    'the result has a character that XML cannot hold\nAccept application/sparql-results+json.',
  );
}

function termXml(term: Term): string {
  const text = escaped(term.value);
  if (term.termType === 'NamedNode') return `<uri>${text}</uri>`;
  if (term.termType === 'BlankNode') return `<bnode>${text}</bnode>`;
  const { language, datatype } = annotationOf(term);
  if (language) return `<literal xml:lang="${escaped(language)}">${text}</literal>`;
  return datatype
    ? `<literal datatype="${escaped(datatype)}">${text}</literal>`
    : `<literal>${text}</literal>`;
}

function* resultsXml(result: SelectResult | AskResult): Iterable<string> {
  if (result.type === 'ask') {
    yield `${OPENING}<head/>\n<boolean>${result.value}</boolean>\n</sparql>\n`;
    return;
  }
  const { variables } = result;
  yield `${OPENING}<head>${variables.map((name) => `<variable name="${name}"/>`).join('')}</head>\n<results>\n`;
  for (const row of result) {
    const bindings = variables.map((name) => {
      const term = row[name];
      return term ? `<binding name="${name}">${termXml(term)}</binding>` : '';
    });
    yield `<result>${bindings.join('')}</result>\n`;
  }
  yield '</results>\n</sparql>\n';
}
