/** Parses the prologue of a query, and the IRIs, literals, variables and blank nodes that follow it. */

import type * as RDF from '@rdfjs/types';
import { hasScheme, resolveIri } from '../../iri.js';
import { factory, RDF_NS, type Term, XSD_NS } from '../../terms.js';
import type { Tokens } from './tokens.js';
import type { Variable } from './tree.js';

/** The error for an undeclared prefix suggests these IRIs. They are never assumed. */
const WELL_KNOWN_PREFIXES: ReadonlyMap<string, string> = new Map([
  ['rdf:', RDF_NS],
  ['rdfs:', 'http://www.w3.org/2000/01/rdf-schema#'],
  ['xsd:', XSD_NS],
  ['owl:', 'http://www.w3.org/2002/07/owl#'],
  ['skos:', 'http://www.w3.org/2004/02/skos/core#'],
  ['prov:', 'http://www.w3.org/ns/prov#'],
  ['dcat:', 'http://www.w3.org/ns/dcat#'],
  ['sh:', 'http://www.w3.org/ns/shacl#'],
  ['void:', 'http://rdfs.org/ns/void#'],
  ['foaf:', 'http://xmlns.com/foaf/0.1/'],
  ['dc:', 'http://purl.org/dc/elements/1.1/'],
  ['dct:', 'http://purl.org/dc/terms/'],
  ['dcterms:', 'http://purl.org/dc/terms/'],
  ['schema:', 'http://schema.org/'],
  ['dbo:', 'http://dbpedia.org/ontology/'],
  ['dbr:', 'http://dbpedia.org/resource/'],
  ['wd:', 'http://www.wikidata.org/entity/'],
  ['wdt:', 'http://www.wikidata.org/prop/direct/'],
]);

export function numberTerm(spelling: string): Term {
  const type = /e/i.test(spelling) ? 'double' : spelling.includes('.') ? 'decimal' : 'integer';
  return factory.literal(spelling, factory.namedNode(XSD_NS + type));
}

export class TermParser {
  readonly tokens: Tokens;
  base: string | undefined;
  /** The IRI of each prefix, whose name includes its colon. */
  private readonly prefixes: Map<string, string> = new Map();
  private anonymousNodes = 0;

  constructor(tokens: Tokens, base: string | undefined) {
    this.tokens = tokens;
    this.base = base;
  }

  prologue(): void {
    const { tokens } = this;
    while (tokens.is('BASE') || tokens.is('PREFIX')) {
      if (tokens.accept('BASE')) {
        this.base = this.iriReference();
        continue;
      }
      tokens.take();
      if (!tokens.isKind('prefixedName') || tokens.value.indexOf(':') < tokens.value.length - 1)
        throw tokens.unexpected('a prefix that ends with a colon, such as ex:');
      this.prefixes.set(tokens.take(), this.iriReference());
    }
  }

  isAtIri(): boolean {
    return this.tokens.kind === 'iri' || this.tokens.kind === 'prefixedName';
  }

  iri(expected = 'an IRI'): RDF.NamedNode {
    if (!this.isAtIri()) throw this.tokens.unexpected(expected);
    return factory.namedNode(this.tokens.kind === 'iri' ? this.iriReference() : this.prefixedName());
  }

  isAtVariable(): boolean {
    return this.tokens.kind === 'variable';
  }

  variable(): Variable {
    const { kind, start, end } = this.tokens;
    if (kind !== 'variable') throw this.tokens.unexpected('a variable');
    return { termType: 'Variable', name: `?${this.tokens.take().slice(1)}`, start, end };
  }

  /** Makes a blank node whose label no query can spell. */
  anonymousNode(): RDF.BlankNode {
    return factory.blankNode(`[${++this.anonymousNodes}]`);
  }

  /** Parses an IRI or a literal, and returns undefined if neither is here. */
  constant(): Term | undefined {
    const { tokens } = this;
    if (this.isAtIri()) return this.iri();
    if (tokens.isKind('number')) return numberTerm(tokens.take());
    if (tokens.is('TRUE') || tokens.is('FALSE'))
      return factory.literal(tokens.take().toLowerCase(), factory.namedNode(`${XSD_NS}boolean`));
    if (!tokens.isKind('string')) return undefined;
    const text = tokens.take();
    if (tokens.isKind('language')) return factory.literal(text, tokens.take().slice(1).toLowerCase());
    return factory.literal(text, tokens.accept('^^') ? this.iri("the datatype's IRI") : undefined);
  }

  private iriReference(): string {
    const { tokens, base } = this;
    if (tokens.kind !== 'iri') throw tokens.unexpected('an IRI in angle brackets');
    const at = tokens.span();
    const reference = tokens.take().slice(1, -1);
    if (hasScheme(reference)) return reference;
    if (base !== undefined) return resolveIri(reference, base);
    throw tokens.text.error(
      at,
      `the IRI <${reference}> is relative, and the query has no BASE`,
      'Write it in full, or start the query with a line such as BASE <http://example.org/>',
    );
  }

  private prefixedName(): string {
    const { tokens } = this;
    const prefix = tokens.value.slice(0, tokens.value.indexOf(':') + 1);
    const namespace = this.prefixes.get(prefix);
    if (namespace === undefined)
      throw tokens.text.error(
        tokens.span(),
        `the prefix ${prefix} is not declared`,
        `Start the query with PREFIX ${prefix} <${WELL_KNOWN_PREFIXES.get(prefix) ?? 'its IRI'}>`,
      );
    const local = tokens.take().slice(prefix.length);
    return namespace + (local.includes('\\') ? local.replace(/\\(.)/g, '$1') : local);
  }
}
