/** Parses group patterns and the clauses of SELECT, which hold one another by way of subqueries. */

import type { Term } from '../../terms.js';
import { ExpressionParser } from './expressions.js';
import type { TermParser } from './terms.js';
import type { Tokens } from './tokens.js';
import type { Body, Element, ExpressionSyntax, Group, SelectSyntax, ValuesSyntax, Variable } from './tree.js';
import { isAtTriple, type LabelOwners, TriplesParser } from './triples.js';

/** Matches the name of Wikidata's service for labels, which most of its example queries use. */
const LABEL_SERVICE = /^\s*(?:wikibase:label|<http:\/\/wikiba\.se\/ontology#label>)/;
const ELEMENTS = 'a triple pattern, "{", "}", OPTIONAL, FILTER, BIND, VALUES, MINUS or GRAPH';

export class PatternParser {
  private readonly terms: TermParser;
  private readonly tokens: Tokens;
  private readonly expressions: ExpressionParser;
  private readonly labelOwners: LabelOwners = new Map();

  constructor(terms: TermParser) {
    this.terms = terms;
    this.tokens = terms.tokens;
    this.expressions = new ExpressionParser(terms, () => this.group());
  }

  /** Parses what follows the word SELECT, up to FROM or WHERE. */
  select(): SelectSyntax {
    const { terms, tokens } = this;
    const isDistinct = tokens.accept('DISTINCT') || tokens.accept('REDUCED');
    const at = tokens.span();
    if (tokens.accept('*')) return { kind: 'select', isDistinct, columns: [], at };
    const columns = this.oneOrMore(
      () => terms.isAtVariable() || tokens.is('('),
      () => (terms.isAtVariable() ? { variable: terms.variable() } : this.assignment()),
      '"*", a variable, or a named expression such as (COUNT(*) AS ?n)',
    );
    if (this.expressions.isAtConstraint())
      throw tokens.unexpected('WHERE, a variable, or a named expression such as (COUNT(*) AS ?n)');
    return { kind: 'select', isDistinct, columns, at };
  }

  where(): Group {
    if (!this.tokens.accept('WHERE') && !this.tokens.is('{')) throw this.tokens.unexpected('WHERE or "{"');
    return this.group();
  }

  /** Parses the solution modifiers and the VALUES clause that follow `where`. */
  body(where: Group): Body {
    const { tokens, expressions } = this;
    const isAtKey = (): boolean => this.terms.isAtVariable() || expressions.isAtConstraint();
    const isAtOrdering = (): boolean => isAtKey() || tokens.is('ASC') || tokens.is('DESC');
    const groupBy = this.acceptBy('GROUP')
      ? this.oneOrMore(isAtKey, () => this.groupKey(), 'a variable or an expression to group by')
      : [];
    const having = tokens.accept('HAVING')
      ? this.oneOrMore(
          () => expressions.isAtConstraint(),
          () => expressions.constraint(),
          'a condition in parentheses',
        )
      : [];
    const order = this.acceptBy('ORDER')
      ? this.oneOrMore(
          isAtOrdering,
          () => this.ordering(),
          'a variable, ASC(...), DESC(...) or an expression',
        )
      : [];
    const earlyLimit = this.count('LIMIT');
    const offset = this.count('OFFSET') ?? 0;
    const limit = earlyLimit ?? this.count('LIMIT') ?? Number.POSITIVE_INFINITY;
    const values = tokens.accept('VALUES') ? this.values() : undefined;
    return { where, groupBy, having, order, offset, limit, values };
  }

  private oneOrMore<Item>(isAtItem: () => boolean, item: () => Item, expected: string): Item[] {
    if (!isAtItem()) throw this.tokens.unexpected(expected);
    const items: Item[] = [];
    while (isAtItem()) items.push(item());
    return items;
  }

  private acceptBy(keyword: string): boolean {
    if (!this.tokens.accept(keyword)) return false;
    this.tokens.expect('BY');
    return true;
  }

  private count(keyword: string): number | undefined {
    const { tokens } = this;
    if (!tokens.accept(keyword)) return undefined;
    if (tokens.kind !== 'number' || !/^\d+$/.test(tokens.value)) throw tokens.unexpected('a whole number');
    return Number(tokens.take());
  }

  private groupKey(): Body['groupBy'][number] {
    const { terms, tokens, expressions } = this;
    if (!tokens.accept('(')) return { expression: this.variableOrConstraint() };
    const expression = expressions.expression();
    const variable = tokens.accept('AS') ? terms.variable() : undefined;
    tokens.expect(')', variable ? '")"' : 'an operator, AS or ")"');
    return { expression, variable };
  }

  private ordering(): Body['order'][number] {
    const isDescending = this.tokens.accept('DESC');
    const hasDirection = isDescending || this.tokens.accept('ASC');
    return {
      expression: hasDirection ? this.expressions.bracketed() : this.variableOrConstraint(),
      isDescending,
    };
  }

  private variableOrConstraint(): ExpressionSyntax {
    const { terms } = this;
    return terms.isAtVariable()
      ? { kind: 'variable', variable: terms.variable() }
      : this.expressions.constraint();
  }

  /** Parses `(expression AS ?variable)`. */
  private assignment(): { expression: ExpressionSyntax; variable: Variable } {
    const { tokens } = this;
    tokens.expect('(');
    const expression = this.expressions.expression();
    tokens.expect('AS', 'an operator, or AS and a variable');
    const variable = this.terms.variable();
    tokens.expect(')');
    return { expression, variable };
  }

  private group(): Group {
    const { tokens } = this;
    tokens.expect('{');
    if (tokens.accept('SELECT')) {
      const subquery: Element = { kind: 'subquery', select: this.select(), body: this.body(this.where()) };
      tokens.expect('}', '"}" after the subquery');
      return [subquery];
    }
    const elements: Element[] = [];
    let triples = new TriplesParser(this.terms, this.labelOwners);
    for (;;) {
      const hasTriples = isAtTriple(tokens);
      if (hasTriples) elements.push({ kind: 'triples', triples: triples.block() });
      if (tokens.accept('}')) return elements;
      if (isAtTriple(tokens)) throw tokens.unexpected('".", ";" or "," after the object, or "}"');
      const element = this.element();
      elements.push(element);
      // A blank node keeps its meaning across a FILTER or a BIND, and across nothing else.
      if (element.kind !== 'filter' && element.kind !== 'bind')
        triples = new TriplesParser(this.terms, this.labelOwners);
      tokens.accept('.');
    }
  }

  /** Parses an element of a group other than triples. */
  private element(): Element {
    const { tokens } = this;
    if (tokens.accept('FILTER')) return { kind: 'filter', condition: this.expressions.constraint() };
    if (tokens.accept('OPTIONAL')) return { kind: 'optional', group: this.group() };
    if (tokens.accept('MINUS')) return { kind: 'minus', group: this.group() };
    if (tokens.accept('BIND')) return { kind: 'bind', ...this.assignment() };
    if (tokens.accept('VALUES')) return this.values();
    if (tokens.accept('GRAPH')) return this.graph();
    if (tokens.is('SERVICE'))
      throw tokens.text.error(
        tokens.span(),
        'SERVICE is not supported, because a query never uses the network',
        LABEL_SERVICE.test(tokens.text.expanded.slice(tokens.span().end))
          ? 'Match the labels instead, as in OPTIONAL { ?item rdfs:label ?itemLabel FILTER(LANG(?itemLabel) = "en") }'
          : "Add the other endpoint's data to the store, and match it with GRAPH.",
        'SPARQL_UNSUPPORTED',
      );
    if (tokens.is('SELECT')) throw tokens.unexpected('"{" before it, since a subquery has braces of its own');
    if (tokens.is('UNION')) throw tokens.unexpected('a group in braces on each side of UNION');
    if (!tokens.is('{')) throw tokens.unexpected(ELEMENTS);
    const groups = [this.group()];
    while (tokens.accept('UNION')) groups.push(this.group());
    return groups.length === 1 ? { kind: 'group', group: groups[0] } : { kind: 'union', groups };
  }

  private graph(): Element {
    const { terms } = this;
    const at = this.tokens.span();
    const name = terms.isAtVariable() ? terms.variable() : terms.iri("a variable or the graph's IRI");
    return { kind: 'graph', name, at, group: this.group() };
  }

  /** Parses what follows the word VALUES. */
  private values(): ValuesSyntax {
    const { terms, tokens } = this;
    const isSingle = terms.isAtVariable();
    const variables = isSingle ? [terms.variable()] : this.variableList();
    const rows: (Term | undefined)[][] = [];
    tokens.expect('{');
    while (!tokens.accept('}')) rows.push(isSingle ? [this.value('"}"')] : this.row(variables.length));
    return { kind: 'values', variables, rows };
  }

  private variableList(): Variable[] {
    const { terms, tokens } = this;
    const variables: Variable[] = [];
    tokens.expect('(', 'a variable, or variables in parentheses');
    while (terms.isAtVariable()) {
      const variable = terms.variable();
      if (variables.some(({ name }) => name === variable.name))
        throw tokens.text.error(variable, `VALUES lists ${variable.name} twice`);
      variables.push(variable);
    }
    tokens.expect(')', 'a variable or ")"');
    return variables;
  }

  private row(width: number): (Term | undefined)[] {
    const { tokens } = this;
    const { start } = tokens;
    const row: (Term | undefined)[] = [];
    tokens.expect('(', 'a row in parentheses, or "}"');
    while (!tokens.is(')')) row.push(this.value('")"'));
    if (row.length !== width)
      throw tokens.text.error(
        { start, end: tokens.end },
        `a row of VALUES needs one value for each variable, and this has ${row.length} for ${width}`,
        'Write UNDEF where a variable has no value.',
      );
    tokens.take();
    return row;
  }

  private value(closer: string): Term | undefined {
    if (this.tokens.accept('UNDEF')) return undefined;
    const term = this.terms.constant();
    if (term) return term;
    throw this.tokens.unexpected(`an IRI, a literal, UNDEF or ${closer}`);
  }
}
