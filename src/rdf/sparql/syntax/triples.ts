/** Parses the triples of a basic graph pattern or a template, and expands `;`, `,`, `[ ]` and `( )`. */

import { factory, RDF_NS } from '../../terms.js';
import type { Path } from '../algebra.js';
import { parsePath, parsePredicate } from './paths.js';
import type { TermParser } from './terms.js';
import type { TokenKind, Tokens } from './tokens.js';
import type { NodeSyntax, TripleSyntax } from './tree.js';

const FIRST: Path = { kind: 'link', predicate: factory.namedNode(`${RDF_NS}first`) };
const REST: Path = { kind: 'link', predicate: factory.namedNode(`${RDF_NS}rest`) };
const NIL = factory.namedNode(`${RDF_NS}nil`);

const NODE_KINDS: readonly TokenKind[] = ['variable', 'prefixedName', 'iri', 'blankNode', 'string', 'number'];
const NODE_KEYS: readonly string[] = ['[', '(', 'TRUE', 'FALSE'];
const PATH_KEYS: readonly string[] = ['^', '!', '('];

export function isAtTriple({ kind, key }: Tokens): boolean {
  return NODE_KINDS.includes(kind) || NODE_KEYS.includes(key);
}

/** The blank node labels of a query's patterns, each with the basic graph pattern that it belongs to. */
export type LabelOwners = Map<string, TriplesParser>;

/** One parser reads one basic graph pattern, or one template. */
export class TriplesParser {
  private readonly terms: TermParser;
  private readonly tokens: Tokens;
  /** A template has none, because its labels are its own. Nor may it have paths. */
  private readonly owners: LabelOwners | undefined;
  private triples: TripleSyntax[] = [];

  constructor(terms: TermParser, owners?: LabelOwners) {
    this.terms = terms;
    this.tokens = terms.tokens;
    this.owners = owners;
  }

  /** Parses triples for as long as they follow. Their variables come in the order of the text. */
  block(): TripleSyntax[] {
    this.triples = [];
    while (isAtTriple(this.tokens)) {
      const before = this.triples.length;
      const subject = this.node(() => {});
      // A subject with triples of its own, such as `[ :p 1 ]`, needs no more.
      if (this.triples.length === before || this.isAtVerb()) this.properties(subject);
      if (!this.tokens.accept('.')) break;
    }
    return this.triples;
  }

  private isAtVerb(): boolean {
    const { terms, tokens } = this;
    return terms.isAtVariable() || terms.isAtIri() || tokens.is('a') || PATH_KEYS.includes(tokens.key);
  }

  private properties(subject: NodeSyntax): void {
    const { tokens } = this;
    let hasSemicolon: boolean;
    do {
      const verb = this.verb();
      do this.node((object) => this.triples.push({ subject, verb, object }));
      while (tokens.accept(','));
      hasSemicolon = tokens.is(';');
      while (tokens.is(';')) tokens.take();
    } while (hasSemicolon && this.isAtVerb());
  }

  private verb(): TripleSyntax['verb'] {
    const { terms } = this;
    if (!this.isAtVerb())
      throw this.tokens.unexpected('a predicate: a variable, an IRI, a prefixed name or "a"');
    if (terms.isAtVariable()) return terms.variable();
    return this.owners ? parsePath(terms) : { kind: 'link', predicate: parsePredicate(terms) };
  }

  /** Parses a subject or an object. `link` is given the node before the triples nested in it are added. */
  private node(link: (node: NodeSyntax) => void): NodeSyntax {
    const { tokens } = this;
    if (tokens.accept('(')) return this.list(link);
    const isBracketed = tokens.accept('[');
    const node = isBracketed ? this.terms.anonymousNode() : this.plainNode();
    link(node);
    if (isBracketed && !tokens.accept(']')) {
      this.properties(node);
      tokens.expect(']', '",", ";" or "]"');
    }
    return node;
  }

  private list(link: (node: NodeSyntax) => void): NodeSyntax {
    const nextCell = (): NodeSyntax => (this.tokens.accept(')') ? NIL : this.terms.anonymousNode());
    const head = nextCell();
    link(head);
    for (let cell = head; cell !== NIL; ) {
      const subject = cell;
      if (!isAtTriple(this.tokens)) throw this.tokens.unexpected('a member of the list, or ")"');
      this.node((object) => this.triples.push({ subject, verb: FIRST, object }));
      cell = nextCell();
      this.triples.push({ subject, verb: REST, object: cell });
    }
    return head;
  }

  private plainNode(): NodeSyntax {
    const { terms, tokens, owners } = this;
    if (terms.isAtVariable()) return terms.variable();
    if (tokens.kind !== 'blankNode') {
      const term = terms.constant();
      if (term) return term;
      throw tokens.unexpected('an object: a variable, an IRI, a prefixed name, a literal or a blank node');
    }
    if ((owners?.get(tokens.value) ?? this) !== this)
      throw tokens.text.error(
        tokens.span(),
        `the blank node ${tokens.value} is used in two basic graph patterns`,
        'Use a variable in its place.',
      );
    owners?.set(tokens.value, this);
    return factory.blankNode(tokens.take().slice(2));
  }
}
