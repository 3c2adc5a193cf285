import { SinkRefusal } from '../../../xml/fault.js';
import { XML_NAMESPACE } from '../../../xml/namespaces.js';
import { RDF_NS } from '../../terms.js';
import { abridged, notRdf11 } from '../parsing.js';
import type { XmlAttribute, XmlElement } from './xml-elements.js';

export type SyntaxName = 'about' | 'ID' | 'nodeID' | 'resource' | 'datatype' | 'parseType';

/** The attributes of one element, grouped by their purpose. */
export interface Attributes {
  base: string | undefined;
  language: string | undefined;
  /** The RDF attributes whose local name is a `SyntaxName`. */
  syntax: XmlAttribute[];
  /** The property attributes, each of which states a triple. */
  properties: XmlAttribute[];
}

const SYNTAX_NAMES = new Set(['about', 'ID', 'nodeID', 'resource', 'datatype', 'parseType']);
const FORBIDDEN_NAMES = new Set(['RDF', 'Description', 'li', 'aboutEach', 'aboutEachPrefix', 'bagID']);
const RDF_12_NAMES = new Set(['version', 'annotation', 'annotationNodeID']);
/** Early documents wrote these without a prefix, and section 6.1.4 of the syntax keeps that valid. */
const UNPREFIXED_NAMES = new Set(['about', 'ID', 'resource', 'parseType', 'type']);
const OWL_NS = 'http://www.w3.org/2002/07/owl#';
/** The attributes with which OWL/XML names things. Its files share the ending .owl with RDF/XML. */
const OWL_XML_NAMES = new Set(['ontologyIRI', 'versionIRI', 'IRI', 'abbreviatedIRI']);
const RESERVED_BY_XML = /^xml/i;

export function malformed(problem: string, linesBack = 0): SinkRefusal {
  return new SinkRefusal('RDF_MALFORMED', abridged(problem), linesBack);
}

function unknownAttribute({ uri, attributes }: XmlElement, name: string): SinkRefusal {
  const isOwlXml = uri === OWL_NS && attributes.some((attribute) => OWL_XML_NAMES.has(attribute.name));
  return malformed(
    isOwlXml
      ? 'this is OWL/XML, which is not RDF/XML; save the ontology as RDF/XML or Turtle, and load that'
      : `the attribute ${name} has no namespace`,
  );
}

export function attributesOf(element: XmlElement): Attributes {
  const sorted: Attributes = { base: undefined, language: undefined, syntax: [], properties: [] };
  for (const written of element.attributes) {
    const { uri, local, name, value } = written;
    if (uri === XML_NAMESPACE && local === 'base') sorted.base = value;
    if (uri === XML_NAMESPACE && local === 'lang') sorted.language = value;
    if (uri !== RDF_NS && RESERVED_BY_XML.test(name)) continue;
    if (uri === '' && !UNPREFIXED_NAMES.has(local)) throw unknownAttribute(element, name);
    const attribute = uri === '' ? { ...written, uri: RDF_NS } : written;
    if (attribute.uri !== RDF_NS) sorted.properties.push(attribute);
    else if (SYNTAX_NAMES.has(local)) sorted.syntax.push(attribute);
    else if (FORBIDDEN_NAMES.has(local)) throw malformed(`${name} is not allowed as an attribute`);
    else if (RDF_12_NAMES.has(local)) throw malformed(notRdf11(name));
    else sorted.properties.push(attribute);
  }
  return sorted;
}

/** Returns the only candidate, if there is one. Throws if there are several, or if one is not allowed. */
export function soleAttribute(
  element: XmlElement,
  candidates: XmlAttribute[],
  allowed: readonly SyntaxName[],
): XmlAttribute | undefined {
  for (const { local, name } of candidates) {
    if (!allowed.includes(local as SyntaxName))
      throw malformed(`${name} is not allowed on <${element.name}> here`);
  }
  if (candidates.length > 1) throw conflict(element, candidates[0], candidates[1]);
  return candidates[0];
}

export function conflict(element: XmlElement, one: XmlAttribute, other: XmlAttribute): SinkRefusal {
  return malformed(`<${element.name}> cannot have both ${one.name} and ${other.name}`);
}
