import { hasScheme, resolveIri } from '../../iri.js';
import { factory, type Term } from '../../terms.js';
import type { Node } from '../algebra.js';
import { invalid, type QuerySyntax } from './parse.js';

export type GroupSyntax = NonNullable<QuerySyntax['where']>;
export type PatternSyntax = GroupSyntax['patterns'][number];
export type TriplesSyntax = Extract<PatternSyntax, { subType: 'bgp' }>['triples'];
export type TermSyntax = Extract<
  Extract<TriplesSyntax[number], { type: 'triple' }>['object'],
  { type: 'term' }
>;
type IriSyntax = Extract<TermSyntax, { subType: 'namedNode' }>;

/** What the names in one query stand for: its base, its prefixes, and its variables' slots. */
export class Names {
  readonly bySlot: string[] = [];
  /** The variables of the patterns, in order, which is what `*` selects. */
  readonly inScope: Set<number> = new Set();
  private readonly slots: Map<string, number> = new Map();
  private readonly prefixes: Map<string, string> = new Map();
  private base: string | undefined;

  constructor({ context }: QuerySyntax, base: string | undefined) {
    this.base = base;
    for (const definition of context) {
      if (definition.subType === 'base') this.base = this.iri(definition.value);
      else this.prefixes.set(definition.key, this.iri(definition.value));
    }
  }

  iri(syntax: IriSyntax): string {
    const { value } = syntax;
    if ('prefix' in syntax && syntax.prefix !== undefined)
      return this.prefixes.get(syntax.prefix) + value.replace(/\\(.)/g, '$1');
    if (hasScheme(value)) return value;
    if (this.base === undefined) throw invalid(`the IRI <${value}> is relative, and the query has no BASE`);
    return resolveIri(value, this.base);
  }

  slot(name: string): number {
    const slot = this.slots.get(name) ?? this.bySlot.push(name) - 1;
    this.slots.set(name, slot);
    return slot;
  }

  /** Returns the slot of a variable that a pattern binds, and brings the variable into scope. */
  variable(name: string): number {
    const slot = this.slot(`?${name}`);
    this.inScope.add(slot);
    return slot;
  }

  /** In a pattern, a blank node is a variable that cannot be selected. */
  patternNode(syntax: TermSyntax): Node {
    if (syntax.subType === 'variable') return this.variable(syntax.value);
    return syntax.subType === 'blankNode' ? this.slot(`_:${syntax.label}`) : this.node(syntax);
  }

  node(syntax: TermSyntax): Node {
    return syntax.subType === 'variable' ? this.slot(`?${syntax.value}`) : this.term(syntax);
  }

  private term(syntax: Exclude<TermSyntax, { subType: 'variable' }>): Term {
    if (syntax.subType === 'namedNode') return factory.namedNode(this.iri(syntax));
    if (syntax.subType === 'blankNode') return factory.blankNode(syntax.label);
    const { value, langOrIri } = syntax;
    return factory.literal(
      value,
      typeof langOrIri === 'object' ? factory.namedNode(this.iri(langOrIri)) : langOrIri?.toLowerCase(),
    );
  }
}
