/** Writes a graph as RDF/XML. Each property declares its own namespace, so no triple is held in memory. */
import type * as RDF from '@rdfjs/types';
import { XmlTapeError } from '../../support/errors.js';
import { finalNcName } from '../../xml/names.js';
import { FORBIDDEN_CHARACTER } from '../../xml/syntax/patterns.js';
import { rdfXmlLabel } from '../blank-labels.js';
import { abridged } from '../input/parsing.js';
import { RDF_NS, type Term, XSD_STRING } from '../terms.js';

/** No prefix may be bound to this namespace. */
const XMLNS_NAMESPACE = 'http://www.w3.org/2000/xmlns/';
/** RDF/XML forbids these as property elements, except for rdf:li, which it reads as rdf:_1, rdf:_2 and so on. */
const SYNTAX_NAMES =
  /^(?:RDF|Description|ID|about|parseType|resource|nodeID|datatype|li|aboutEach|aboutEachPrefix|bagID)$/;
const DESCRIPTION_END = '  </rdf:Description>\n';

/** Throws INVALID_ARGUMENT at the first triple that RDF/XML cannot express. */
export function* rdfXmlLines(triples: Iterable<RDF.Quad>): Generator<string> {
  yield `<?xml version="1.0" encoding="UTF-8"?>\n<rdf:RDF xmlns:rdf="${RDF_NS}">\n`;
  let openSubject: RDF.Term | undefined;
  for (const { subject, predicate, object } of triples) {
    if (!subject.equals(openSubject)) {
      if (openSubject) yield DESCRIPTION_END;
      yield `  <rdf:Description ${nodeAttribute('about', subject)}>\n`;
      openSubject = subject;
    }
    yield `    ${propertyElement(predicate.value, object as Term)}\n`;
  }
  if (openSubject) yield DESCRIPTION_END;
  yield '</rdf:RDF>\n';
}

function nodeAttribute(iriAttribute: 'about' | 'resource', node: RDF.Term): string {
  return node.termType === 'BlankNode'
    ? `rdf:nodeID="${rdfXmlLabel(node.value)}"`
    : `rdf:${iriAttribute}="${escaped(node.value)}"`;
}

function propertyElement(predicate: string, object: Term): string {
  const local = finalNcName(predicate);
  if (local === '') throw inexpressible(`the predicate <${predicate}>, which does not end in an XML name`);
  const namespace = predicate.slice(0, -local.length);
  const isRdf = namespace === RDF_NS;
  if (namespace === XMLNS_NAMESPACE || (isRdf && SYNTAX_NAMES.test(local)))
    throw inexpressible(`the predicate <${predicate}>, which is part of its own syntax`);
  const name = `${isRdf ? 'rdf' : 'p'}:${local}`;
  const opening = isRdf ? name : `${name} xmlns:p="${escaped(namespace)}"`;
  if (object.termType !== 'Literal') return `<${opening} ${nodeAttribute('resource', object)}/>`;
  return `<${opening}${literalAttribute(object)}>${escaped(object.value)}</${name}>`;
}

function literalAttribute({ language, datatype }: RDF.Literal): string {
  if (language) return ` xml:lang="${language}"`;
  return datatype.value === XSD_STRING ? '' : ` rdf:datatype="${escaped(datatype.value)}"`;
}

/** A carriage return is escaped because a parser would read it as a line feed. */
function escaped(text: string): string {
  if (FORBIDDEN_CHARACTER.test(text))
    throw inexpressible(`"${text}", which has a character that XML does not allow`);
  return text.replace(/[&<>"\r]/g, (special) => `&#${special.charCodeAt(0)};`);
}

function inexpressible(what: string): XmlTapeError {
  return new XmlTapeError(
    'INVALID_ARGUMENT',
    `RDF/XML cannot express ${abridged(what)}\nAsk for N-Triples, which can express every graph.`,
  );
}
