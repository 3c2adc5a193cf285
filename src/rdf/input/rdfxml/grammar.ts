import { RDF_NS } from '../../terms.js';
import { notRdf11 } from '../parsing.js';
import { type Attributes, attributesOf, conflict, malformed, soleAttribute } from './attributes.js';
import { rdfAttribute, type TripleMaker } from './triples.js';
import type { ElementHandler, XmlAttribute, XmlElement } from './xml-elements.js';
import { extended, XmlLiteral } from './xml-literal.js';

/** What an open element may yet hold. A `value` is text or one node element. */
type Content = 'nodes' | 'properties' | 'value' | 'text' | 'xml' | 'nothing';

interface Frame {
  readonly name: string;
  content: Content;
  /** The number of the triple maker's elements to close when this element ends. */
  readonly closes: number;
  /** True for rdf:RDF, and for a node element with an IRI or a label. */
  readonly isIdentified?: boolean;
}

/** The state between two properties or two descriptions, to which recovery can return. */
export interface Checkpoint {
  readonly frames: number;
  readonly tags: number;
  /** The number of the next rdf:li. */
  readonly nextItem: number;
}

const NOT_SPACE = /[^ \t\r\n]/;
const XML_LITERAL = rdfAttribute('datatype', `${RDF_NS}XMLLiteral`);

/**
 * Checks RDF/XML, and spells out its abbreviations for the triple maker: typed nodes, property attributes,
 * `parseType="Resource"`, XML literals, and a root other than rdf:RDF.
 */
export class RdfXmlGrammar implements ElementHandler {
  private readonly triples: TripleMaker;
  private readonly frames: Frame[] = [];
  /** The text read so far in the innermost property element. */
  private value = '';
  private literal: XmlLiteral | undefined = undefined;

  constructor(triples: TripleMaker) {
    this.triples = triples;
  }

  get wantsMarkup(): boolean {
    return this.literal !== undefined;
  }

  /** Whether the root element is rdf:RDF, and is open. */
  get isInRdf(): boolean {
    return this.frames[0]?.content === 'nodes';
  }

  /** Whether the next element is a property, or a description directly in rdf:RDF. */
  get expectsPropertyOrDescription(): boolean {
    return this.frames.at(-1)?.content === 'properties' || (this.isInRdf && this.frames.length === 1);
  }

  /** Whether text here is only stray. In a node without a name, it suggests a property that is out of place. */
  get canIgnoreText(): boolean {
    return this.frames.at(-1)?.isIdentified === true;
  }

  /** Returns the state to go on from if the element that is about to open is dropped. An rdf:li uses up its number. */
  checkpoint({ uri, local }: XmlElement): Checkpoint {
    const tags = this.triples.openTags;
    const nextItem =
      (tags[tags.length - 1].listItemCounter ?? 1) + (uri === RDF_NS && local === 'li' ? 1 : 0);
    return { frames: this.frames.length, tags: tags.length, nextItem };
  }

  rewindTo({ frames, tags, nextItem }: Checkpoint): void {
    const { openTags } = this.triples;
    this.frames.length = frames;
    openTags.length = tags;
    openTags[tags - 1].listItemCounter = nextItem;
    this.value = '';
    this.literal = undefined;
  }

  open(element: XmlElement): void {
    if (this.literal !== undefined) {
      this.literal.open(element);
      return;
    }
    const { name, uri, local } = element;
    const parent = this.frames.at(-1);
    if (uri === '') throw malformed(`<${name}> has no namespace, which every element of RDF/XML needs`);
    if (parent === undefined && uri === RDF_NS && local === 'RDF') this.openRoot(element);
    else if (uri === RDF_NS && local === 'datatype') throw malformed(`${name} is not allowed as an element`);
    else if (parent?.content === 'properties') this.openProperty(element, attributesOf(element));
    else this.openNode(element, parent);
  }

  text(text: string): void {
    const { name, content } = this.frames[this.frames.length - 1];
    if (this.literal !== undefined) this.literal.text(text);
    else if (content === 'value' || content === 'text') this.value = extended(this.value, text);
    else if (NOT_SPACE.test(text)) throw strayText(text, name);
  }

  markup(text: string): void {
    this.literal?.markup(text);
  }

  close(): void {
    if (this.literal?.depth) {
      this.literal.close();
      return;
    }
    const { closes } = this.frames.pop() as Frame;
    const value = this.literal?.value ?? this.value;
    if (value !== '') this.triples.text(value);
    for (let i = 0; i < closes; i++) this.triples.close();
    this.value = '';
    this.literal = undefined;
  }

  /** Attributes of other vocabularies, such as xsi:schemaLocation, have no subject here and state nothing. */
  private openRoot(element: XmlElement): void {
    const attributes = attributesOf({
      ...element,
      attributes: element.attributes.filter(({ uri }) => uri !== ''),
    });
    soleAttribute(element, attributes.syntax, []);
    this.triples.openRoot(attributes);
    this.frames.push({ name: element.name, content: 'nodes', closes: 1, isIdentified: true });
  }

  private openNode(element: XmlElement, parent: Frame | undefined): void {
    const { name } = element;
    if (parent === undefined) this.triples.openRoot();
    else if (parent.content === 'value') {
      if (NOT_SPACE.test(this.value)) throw strayText(this.value, parent.name);
      this.value = '';
      parent.content = 'nothing';
    } else if (parent.content !== 'nodes') {
      const value = parent.content === 'text' ? 'has a datatype' : 'already has its value';
      throw malformed(`<${name}> is not allowed in <${parent.name}>, which ${value}`);
    }
    const attributes = attributesOf(element);
    const identity = soleAttribute(element, attributes.syntax, ['about', 'ID', 'nodeID']);
    this.triples.openNode(element, identity, attributes);
    this.addProperties(attributes.properties);
    this.frames.push({
      name,
      content: 'properties',
      closes: parent === undefined ? 2 : 1,
      isIdentified: identity !== undefined,
    });
  }

  private openProperty(element: XmlElement, attributes: Attributes): void {
    const { triples } = this;
    const { syntax, properties } = attributes;
    const id = syntax.find(({ local }) => local === 'ID');
    const others = id === undefined ? syntax : syntax.filter((attribute) => attribute !== id);
    const form = soleAttribute(element, others, ['resource', 'nodeID', 'datatype', 'parseType']);
    const isLink = form?.local === 'resource' || form?.local === 'nodeID';
    const parseType = form?.local === 'parseType' ? form.value : undefined;
    if (form !== undefined && !isLink && properties.length > 0) throw conflict(element, form, properties[0]);
    if (parseType === 'Triple') throw malformed(notRdf11('a triple as a term'));

    let content: Content;
    if (properties.length > 0 || parseType === 'Resource') {
      triples.openProperty(element, id, undefined, attributes);
      const object = form?.local === 'resource' ? rdfAttribute('about', form.value) : form;
      triples.openNode(undefined, isLink ? object : undefined);
      this.addProperties(properties);
      this.frames.push({ name: element.name, content: parseType ? 'properties' : 'nothing', closes: 2 });
      return;
    }
    if (form === undefined) content = 'value';
    else if (parseType === undefined) content = isLink ? 'nothing' : 'text';
    // Section 7.2.20 reads a parseType that it does not know as "Literal".
    else content = parseType === 'Collection' ? 'nodes' : 'xml';
    if (content === 'xml') this.literal = new XmlLiteral();
    triples.openProperty(element, id, content === 'xml' ? XML_LITERAL : form, attributes);
    this.frames.push({ name: element.name, content, closes: 1 });
  }

  private addProperties(properties: XmlAttribute[]): void {
    for (const property of properties) {
      const isType = property.uri === RDF_NS && property.local === 'type';
      this.triples.openProperty(
        property,
        undefined,
        isType ? rdfAttribute('resource', property.value) : undefined,
      );
      if (!isType) this.triples.text(property.value);
      this.triples.close();
    }
  }
}

/**
 * Makes the error for misplaced text. The scanner is at the end of the text, so the error counts lines back.
 */
function strayText(text: string, owner: string): Error {
  const lines = text.slice(text.search(NOT_SPACE)).split('\n');
  const problem = `the text "${lines[0].trimEnd()}" is not allowed here in <${owner}>`;
  return malformed(`${problem}; text mixed with elements needs rdf:parseType="Literal"`, lines.length - 1);
}
