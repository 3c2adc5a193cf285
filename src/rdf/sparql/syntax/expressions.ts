/** Parses expressions. From loosest to tightest, the operators are `||`, `&&`, comparisons, `+ -`, `* /` and signs. */

import { counted } from '../../../support/format.js';
import type { Span } from '../../../support/query-error.js';
import { factory, XSD_NS } from '../../terms.js';
import { CASTS } from '../values/casts.js';
import { AGGREGATES, type Arity, BUILT_INS, KEYWORDS } from './keywords.js';
import { numberTerm, type TermParser } from './terms.js';
import type { Tokens } from './tokens.js';
import type { AggregateSyntax, ExpressionSyntax, Group } from './tree.js';

const COMPARISONS: readonly string[] = ['=', '!=', '<', '<=', '>', '>='];
const UNARY_NAMES: ReadonlyMap<string, string> = new Map([
  ['!', '!'],
  ['+', 'uplus'],
  ['-', 'uminus'],
]);

function call(name: string, args: readonly ExpressionSyntax[]): ExpressionSyntax {
  return { kind: 'call', name, args };
}

export class ExpressionParser {
  private readonly terms: TermParser;
  private readonly tokens: Tokens;
  /** Parses the group of an EXISTS. */
  private readonly group: () => Group;

  constructor(terms: TermParser, group: () => Group) {
    this.terms = terms;
    this.tokens = terms.tokens;
    this.group = group;
  }

  /** A chain of `||` or `&&` is one call, so that a long chain does not make a deep tree. */
  expression(): ExpressionSyntax {
    const operands = [this.conjunction()];
    while (this.tokens.accept('||')) operands.push(this.conjunction());
    return operands.length === 1 ? operands[0] : call('||', operands);
  }

  bracketed(): ExpressionSyntax {
    this.tokens.expect('(');
    const expression = this.expression();
    this.tokens.expect(')', 'an operator or ")"');
    return expression;
  }

  isAtConstraint(): boolean {
    return this.tokens.is('(') || this.terms.isAtIri() || this.isAtBuiltIn();
  }

  /** Parses a call or an expression in parentheses, as FILTER, HAVING and ORDER BY take. */
  constraint(): ExpressionSyntax {
    if (this.isAtBuiltIn()) return this.builtIn();
    if (this.tokens.is('(')) return this.bracketed();
    const at = this.tokens.span();
    return this.functionCall(
      this.terms.iri('an expression in parentheses, or a call of a function').value,
      at,
    );
  }

  private conjunction(): ExpressionSyntax {
    const operands = [this.comparison()];
    while (this.tokens.accept('&&')) operands.push(this.comparison());
    return operands.length === 1 ? operands[0] : call('&&', operands);
  }

  private comparison(): ExpressionSyntax {
    const { tokens } = this;
    const left = this.sum();
    if (COMPARISONS.includes(tokens.key)) return call(tokens.take(), [left, this.sum()]);
    if (tokens.accept('IN')) return call('in', [left, ...this.list()]);
    if (!tokens.accept('NOT')) return left;
    tokens.expect('IN');
    return call('!', [call('in', [left, ...this.list()])]);
  }

  private sum(): ExpressionSyntax {
    const { tokens } = this;
    let sum = this.product(this.unary());
    for (;;) {
      if (tokens.is('+') || tokens.is('-')) {
        sum = call(tokens.take(), [sum, this.product(this.unary())]);
      } else if (tokens.kind === 'number' && '+-'.includes(tokens.value[0])) {
        // In `?x -1` the sign is part of the number's token, but it is still the operator.
        const signed = tokens.take();
        sum = call(signed[0], [sum, this.product({ kind: 'term', term: numberTerm(signed.slice(1)) })]);
      } else {
        return sum;
      }
    }
  }

  private product(first: ExpressionSyntax): ExpressionSyntax {
    const { tokens } = this;
    let product = first;
    while (tokens.is('*') || tokens.is('/')) product = call(tokens.take(), [product, this.unary()]);
    return product;
  }

  private unary(): ExpressionSyntax {
    const name = UNARY_NAMES.get(this.tokens.key);
    if (name === undefined) return this.primary();
    this.tokens.take();
    return call(name, [this.primary()]);
  }

  private primary(): ExpressionSyntax {
    const { terms, tokens } = this;
    if (terms.isAtVariable()) return { kind: 'variable', variable: terms.variable() };
    if (tokens.is('(')) return this.bracketed();
    if (this.isAtBuiltIn()) return this.builtIn();
    const at = tokens.span();
    const term = terms.constant();
    if (term === undefined) {
      const isUnknownWord = tokens.kind === 'word' && !KEYWORDS.has(tokens.key);
      throw tokens.unexpected(
        `an expression${isUnknownWord ? '. SPARQL 1.1 has no function of this name' : ''}`,
      );
    }
    return term.termType === 'NamedNode' && tokens.is('(')
      ? this.functionCall(term.value, at)
      : { kind: 'term', term };
  }

  private isAtBuiltIn(): boolean {
    const { key } = this.tokens;
    return BUILT_INS.has(key) || AGGREGATES.has(key) || key === 'EXISTS' || key === 'NOT';
  }

  private builtIn(): ExpressionSyntax {
    const { terms, tokens } = this;
    const { key } = tokens;
    const at = tokens.span();
    tokens.take();
    if (key === 'EXISTS') return { kind: 'exists', group: this.group() };
    if (key === 'NOT') {
      tokens.expect('EXISTS');
      return call('!', [{ kind: 'exists', group: this.group() }]);
    }
    if (AGGREGATES.has(key)) return this.aggregate(key.toLowerCase() as AggregateSyntax['name'], at);
    if (key === 'BOUND') {
      tokens.expect('(');
      const variable = terms.variable();
      tokens.expect(')');
      return call('bound', [{ kind: 'variable', variable }]);
    }
    const args = this.list();
    this.checkArity(key, BUILT_INS.get(key) as Arity, args.length, at);
    if (key !== 'IRI' && key !== 'URI') return call(key.toLowerCase(), args);
    if (terms.base !== undefined) args.push({ kind: 'term', term: factory.namedNode(terms.base) });
    return call('iri', args);
  }

  private aggregate(name: AggregateSyntax['name'], at: Span): AggregateSyntax {
    const { tokens } = this;
    tokens.expect('(');
    const isDistinct = tokens.accept('DISTINCT');
    const operand = name === 'count' && tokens.accept('*') ? undefined : this.expression();
    let separator = ' ';
    if (name === 'group_concat' && tokens.accept(';')) {
      tokens.expect('SEPARATOR');
      tokens.expect('=');
      if (tokens.kind !== 'string') throw tokens.unexpected('a string');
      separator = tokens.take();
    }
    tokens.expect(')', name === 'group_concat' ? '")", or a separator as in ; SEPARATOR=", "' : '")"');
    return { kind: 'aggregate', name, operand, isDistinct, separator, ...at };
  }

  private functionCall(iri: string, at: Span): ExpressionSyntax {
    const { tokens } = this;
    tokens.expect('(', '"(" and the arguments of the function');
    if (tokens.is('DISTINCT'))
      throw tokens.text.error(
        at,
        `the custom aggregate <${iri}> is not supported`,
        undefined,
        'SPARQL_UNSUPPORTED',
      );
    const args = this.restOfList();
    if (CASTS.has(iri)) this.checkArity(iri.replace(XSD_NS, 'xsd:'), [1, 1], args.length, at);
    return call(iri, args);
  }

  private list(): ExpressionSyntax[] {
    this.tokens.expect('(');
    return this.restOfList();
  }

  private restOfList(): ExpressionSyntax[] {
    const { tokens } = this;
    const members: ExpressionSyntax[] = [];
    if (tokens.accept(')')) return members;
    do members.push(this.expression());
    while (tokens.accept(','));
    tokens.expect(')', 'an operator, "," or ")"');
    return members;
  }

  private checkArity(name: string, [least, most]: Arity, count: number, at: Span): void {
    if (count >= least && count <= most) return;
    throw this.tokens.text.error(
      at,
      `${name}() does not take ${counted(count, 'argument')}`,
      `It takes ${least === most ? least : `${least} or ${most}`}.`,
    );
  }
}
