// Only this module uses rdfxml-streaming-parser. It calls protected methods, so the version is pinned.

import type * as RDF from '@rdfjs/types';
import { type IActiveTag, RdfXmlParser } from 'rdfxml-streaming-parser';
import { isNcName } from '../../../xml/names.js';
import { hasScheme, isPlausibleIri, resolveIri } from '../../iri.js';
import { RDF_NS } from '../../terms.js';
import { isBadStatement, type Parsing } from '../parsing.js';
import { type Attributes, malformed } from './attributes.js';
import type { XmlAttribute, XmlName } from './xml-elements.js';

type Tag = Parameters<RdfXmlParser['onTag']>[0];
type Scope = Pick<Attributes, 'base' | 'language'>;

/**
 * Only this many rdf:IDs are checked for repeats. A repeat loses no data, so it is not worth unbounded
 * memory.
 */
const MAX_REMEMBERED_IDS = 100_000;
const ROOT: XmlName = { uri: RDF_NS, local: 'RDF', name: 'rdf:RDF' };
const DESCRIPTION: XmlName = { uri: RDF_NS, local: 'Description', name: 'rdf:Description' };
const TYPE: XmlName = { uri: RDF_NS, local: 'type', name: 'rdf:type' };

/** Takes the faults that a `TripleMaker` would otherwise throw, and the quads, which may then be invalid. */
export interface Leniency {
  takeQuad(quad: RDF.Quad): void;
  noteBadIri(iri: RDF.NamedNode): void;
  noteId(kind: 'bad-id' | 'repeated-id', problem: string): void;
}

export function rdfAttribute(local: string, value: string): XmlAttribute {
  return { uri: RDF_NS, local, name: local, value };
}

/**
 * Turns elements into triples. RdfXmlGrammar has already checked them and expanded their property attributes.
 * The library's own XML parser and stream are not used.
 */
export class TripleMaker extends RdfXmlParser {
  private readonly parsing: Parsing;
  private readonly leniency: Leniency | undefined;
  private readonly ids = new Set<string>();
  /** Maps a collection's predicate to its rdf:ID, which the library forgets if the collection is empty. */
  private readonly collectionIds = new WeakMap<RDF.Term, RDF.NamedNode>();
  private scope: Scope | undefined = undefined;

  constructor(parsing: Parsing, leniency?: Leniency) {
    super({ dataFactory: parsing.factory, baseIRI: parsing.baseIri });
    this.parsing = parsing;
    this.leniency = leniency;
  }

  /** The library's open elements. Shortening this array abandons those at its end, which then state nothing more. */
  get openTags(): IActiveTag[] {
    return (this as unknown as { activeTagStack: IActiveTag[] }).activeTagStack;
  }

  openRoot(scope?: Scope): void {
    this.open(ROOT, {}, scope);
  }

  /** The type is given as a property, or the library would reify it along with the statement around the node. */
  openNode(type: XmlName | undefined, identity: XmlAttribute | undefined, scope?: Scope): void {
    this.open(DESCRIPTION, identity ? { identity } : {}, scope);
    if (type === undefined || (type.uri === RDF_NS && type.local === 'Description')) return;
    if (type.uri === RDF_NS && RdfXmlParser.FORBIDDEN_NODE_ELEMENTS.includes(type.local))
      throw malformed(`${type.name} is not allowed as a node element`);
    this.open(TYPE, {}, undefined);
    this.open(DESCRIPTION, { identity: rdfAttribute('about', this.checkedName(type)) }, undefined);
    this.close();
    this.close();
  }

  /** `form` is rdf:resource, rdf:nodeID, rdf:datatype or `parseType="Collection"`. */
  openProperty(
    name: XmlName,
    id: XmlAttribute | undefined,
    form: XmlAttribute | undefined,
    scope?: Scope,
  ): void {
    const attributes: Record<string, XmlAttribute> = form ? { form } : {};
    if (id) attributes.id = id;
    this.open(name, attributes, scope);
  }

  /** Takes the whole text of a property element in one call. */
  text(text: string): void {
    this.onText(text);
  }

  close(): void {
    this.onCloseTag();
  }

  private open(
    { uri, local }: XmlName,
    attributes: Record<string, XmlAttribute>,
    scope: Scope | undefined,
  ): void {
    this.scope = scope;
    this.onTag({ uri, local, attributes } as unknown as Tag);
  }

  /**
   * Returns the IRI of an element's name. It must be absolute, because names are not resolved against the
   * base.
   */
  private checkedName({ uri, local, name }: XmlName): string {
    if (!hasScheme(uri)) throw malformed(`the namespace of <${name}> is not an absolute IRI`);
    return uri + local;
  }

  /** xml:base and xml:lang hold for the whole tag, wherever they are in it. */
  private applyScope(active: IActiveTag): void {
    const { scope } = this;
    if (scope?.base !== undefined) active.baseIRI = resolveIri(scope.base, active.baseIRI as string);
    if (scope?.language !== undefined) active.language = scope.language;
  }

  protected override onTagResource(tag: Tag, active: IActiveTag, parent: IActiveTag, isRoot: boolean): void {
    this.applyScope(active);
    super.onTagResource(tag, active, parent, isRoot);
  }

  protected override onTagProperty(tag: Tag, active: IActiveTag, parent: IActiveTag): void {
    this.applyScope(active);
    super.onTagProperty(tag, active, parent);
    const { childrenCollectionPredicate: predicate, reifiedStatementId: id } = active;
    if (predicate && id) this.collectionIds.set(predicate, id);
  }

  protected override emitTriple(
    subject: RDF.Quad_Subject,
    predicate: RDF.Quad_Predicate,
    object: RDF.Quad_Object,
    id?: RDF.NamedNode,
  ): void {
    super.emitTriple(subject, predicate, object, id ?? this.collectionIds.get(predicate));
  }

  protected override claimNodeId({ value }: RDF.Term): void {
    if (this.ids.has(value)) this.refuseId('repeated-id', `an earlier rdf:ID also stands for <${value}>`);
    if (this.ids.size < MAX_REMEMBERED_IDS) this.ids.add(value);
  }

  private refuseId(kind: 'bad-id' | 'repeated-id', problem: string): void {
    if (this.leniency === undefined) throw malformed(problem);
    this.leniency.noteId(kind, problem);
  }

  override push(quad: RDF.Quad): boolean {
    try {
      if (this.leniency === undefined) this.parsing.take(this.parsing.statementOf(quad));
      else this.leniency.takeQuad(quad);
      return true;
    } catch (error) {
      throw isBadStatement(error) ? malformed(error.message) : error;
    }
  }

  override valueToUri(value: string, { baseIRI }: IActiveTag): RDF.NamedNode {
    return this.uriToNamedNode(resolveIri(value, baseIRI as string));
  }

  /**
   * Checks an IRI as soon as it is read, so that the error has the right line. Its statement may end many
   * lines later.
   */
  override uriToNamedNode(iri: string): RDF.NamedNode {
    const node = this.parsing.factory.namedNode(iri);
    if (isPlausibleIri(iri)) return node;
    if (this.leniency === undefined)
      throw malformed(`<${iri}> is not an absolute IRI, or has a character that needs escaping`);
    this.leniency.noteBadIri(node);
    return node;
  }

  override validateNcname(value: string): void {
    if (isNcName(value)) return;
    const problem = `an rdf:ID or rdf:nodeID must be an XML name without a colon, not "${value}"`;
    // Keeping empty values would make one node of all the elements that have them.
    if (value === '') throw malformed(problem);
    this.refuseId('bad-id', problem);
  }

  override newParseError(message: string): Error {
    return malformed(message[0].toLowerCase() + message.slice(1));
  }
}
