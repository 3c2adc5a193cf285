import { queryError } from '../support/query-error.js';
import { XML_NAMESPACE } from '../xml/namespaces.js';
import type { ArithmeticExpr, Axis, Comparison, Expr, NodeTest, Span, Step } from './ast.js';
import { AXES, isNodeType, PRECEDENCE, precedenceOf } from './grammar.js';
import { Lexer, type Token } from './lexer.js';
import { checkLength, checkTree, MAX_QUERY_DEPTH, TOO_DEEP } from './limits.js';
import {
  callAsStep,
  missingNodeTest,
  missingOperand,
  missingOperator,
  NEWER_NODE_TESTS,
  shorten,
  unexpectedToken,
} from './syntax-errors.js';

export { MAX_NESTED_STEPS, MAX_PATH_STEPS, MAX_QUERY_DEPTH, MAX_QUERY_LENGTH } from './limits.js';

type ResolvePrefix = (prefix: string) => string | undefined;

const NO_PREDICATES: readonly Expr[] = [];
const ANY_NODE: NodeTest = { kind: 'node' };
const SELF: Step = { axis: 'self', test: ANY_NODE, predicates: NO_PREDICATES };
const PARENT: Step = { axis: 'parent', test: ANY_NODE, predicates: NO_PREDICATES };
const ANY_DEPTH: Step = { axis: 'descendant-or-self', test: ANY_NODE, predicates: NO_PREDICATES };

/**
 * Parses XPath 1.0, plus the name tests `*:a`, `Q{uri}a` and `Q{uri}*`. The names of functions and variables
 * are kept as written, and not checked. Trees share their constant nodes, so never change one in place.
 * `spans`, if given, receives the place in the text of each operand and argument.
 */
export function parseXPath(query: string, resolvePrefix: ResolvePrefix, spans?: Map<Expr, Span>): Expr {
  checkLength(query);
  const expr = new Parser(query, resolvePrefix, spans).query();
  checkTree(query, expr);
  return expr;
}

/**
 * A recursive descent parser. Each method starts on the first token of its production and stops after the
 * last.
 */
class Parser {
  private readonly lexer: Lexer;
  private readonly resolvePrefix: ResolvePrefix;
  private readonly spans: Map<Expr, Span> | undefined;
  private depth = 0;
  private openPredicates = 0;
  /** The offset at which the innermost unfinished path starts. */
  private pathStart = 0;

  constructor(query: string, resolvePrefix: ResolvePrefix, spans: Map<Expr, Span> | undefined) {
    this.spans = spans;
    this.lexer = new Lexer(query);
    this.resolvePrefix = resolvePrefix;
  }

  query(): Expr {
    const expr = this.binary(PRECEDENCE.or);
    if (!this.at('end')) throw missingOperator(this.lexer, 'an operator or the end of the query');
    return expr;
  }

  /** Parses an expression whose operators bind at least as tightly as `loosest`. */
  private binary(loosest: number): Expr {
    const { start } = this.lexer;
    let left = this.unary();
    for (;;) {
      this.spans?.set(left, { start, end: this.lexer.previousEnd });
      const operator = this.operator();
      const precedence = precedenceOf(operator);
      if (precedence < loosest) return left;
      this.lexer.advance();
      const right = this.binary(precedence + 1);
      if (precedence <= PRECEDENCE.and) {
        left = this.list(precedence === PRECEDENCE.or ? 'or' : 'and', [left, right]);
      } else if (precedence <= PRECEDENCE.relation) {
        left = { kind: 'compare', operator: operator as Comparison, left, right };
      } else {
        left = { kind: 'arithmetic', operator: operator as ArithmeticExpr['operator'], left, right };
      }
    }
  }

  /** After an operand, a name or `*` can only be an operator (§3.7 of the standard). */
  private operator(): string {
    return this.at('name') ? this.lexer.value : this.lexer.token;
  }

  private list(kind: 'or' | 'and', operands: Expr[]): Expr {
    while (this.operator() === kind) {
      this.lexer.advance();
      operands.push(this.binary(PRECEDENCE[kind] + 1));
    }
    return { kind, operands };
  }

  private unary(): Expr {
    if (this.at('-')) return { kind: 'negate', operand: this.nested(PRECEDENCE.negate) };
    const first = this.path();
    if (!this.at('|')) return first;
    const operands = [first];
    while (this.accept('|')) operands.push(this.path());
    return { kind: 'union', operands };
  }

  /** Skips the token that opens a level of nesting, and parses the expression inside it. */
  private nested(loosest: number = PRECEDENCE.or): Expr {
    if (++this.depth > MAX_QUERY_DEPTH) {
      throw queryError('LIMIT_EXCEEDED', this.lexer.query, this.lexer, TOO_DEEP);
    }
    this.lexer.advance();
    const expr = this.binary(loosest);
    this.depth--;
    return expr;
  }

  private path(): Expr {
    const outerStart = this.pathStart;
    this.pathStart = this.lexer.start;
    const expr = this.pathOrPrimary();
    this.pathStart = outerStart;
    return expr;
  }

  private pathOrPrimary(): Expr {
    if (this.accept('/')) {
      const alone = !this.atStep() && !this.at('(');
      return { kind: 'path', from: 'root', steps: alone ? [] : this.moreSteps([this.step()]) };
    }
    if (this.at('//')) return { kind: 'path', from: 'root', steps: this.moreSteps([]) };
    if (this.atStep() && !this.atCall()) {
      return { kind: 'path', from: 'context', steps: this.moreSteps([this.step()]) };
    }
    const input = this.primary();
    const from: Expr = this.at('[') ? { kind: 'filter', input, predicates: this.predicates() } : input;
    return this.at('/') || this.at('//') ? { kind: 'path', from, steps: this.moreSteps([]) } : from;
  }

  private moreSteps(steps: Step[]): Step[] {
    for (;;) {
      if (this.accept('//')) steps.push(ANY_DEPTH);
      else if (!this.accept('/')) return steps;
      steps.push(this.step());
    }
  }

  private step(): Step {
    if (this.accept('.')) return SELF;
    if (this.accept('..')) return PARENT;
    return { axis: this.axis(), test: this.nodeTest(), predicates: this.predicates() };
  }

  private axis(): Axis {
    const { lexer } = this;
    if (this.accept('@')) return 'attribute';
    if (!this.at('name') || !lexer.beforeDoubleColon()) return 'child';
    const axis = AXES.find((name) => name === lexer.value);
    if (!axis) throw unexpectedToken(lexer, `an axis (${AXES.join(', ')})`);
    lexer.advance();
    lexer.advance();
    return axis;
  }

  private nodeTest(): NodeTest {
    const { lexer } = this;
    const { token, start, end, value } = lexer;
    if (this.accept('*')) return { kind: 'name', uri: undefined, local: undefined, start, end };
    if (token !== 'name' && token !== 'qualified') throw missingNodeTest(lexer);
    if (lexer.beforeParenthesis()) return this.nodeType();
    const uri = token === 'name' ? '' : this.namespaceUri();
    lexer.advance();
    return { kind: 'name', uri, local: value === '*' ? undefined : value, start, end };
  }

  private namespaceUri(): string | undefined {
    const { query, qualifier, start } = this.lexer;
    if (qualifier === '*') return undefined;
    if (qualifier.endsWith('}')) return qualifier.slice('Q{'.length, -1);
    const uri = qualifier === 'xml' ? XML_NAMESPACE : this.resolvePrefix(qualifier);
    if (uri !== undefined) return uri;
    const prefix = shorten(qualifier);
    const message = `the prefix "${prefix}" is not bound: bind it with --ns ${prefix}=URI, or the namespaces option`;
    throw queryError('XPATH_INVALID', query, { start, end: start + qualifier.length }, message);
  }

  private nodeType(): NodeTest {
    const { lexer } = this;
    const kind = lexer.text();
    if (!isNodeType(kind)) throw callAsStep(lexer, this.openPredicates > 0 ? undefined : this.pathStart);
    lexer.advance();
    lexer.advance();
    const test = kind === 'processing-instruction' ? { kind, target: this.target() } : { kind };
    if (this.accept(')')) return test;
    throw unexpectedToken(
      lexer,
      'target' in test && test.target === undefined ? 'a quoted name or ")"' : '")"',
    );
  }

  private target(): string | undefined {
    const { value } = this.lexer;
    return this.accept('string') ? value : undefined;
  }

  private predicates(): readonly Expr[] {
    if (!this.at('[')) return NO_PREDICATES;
    const predicates: Expr[] = [];
    while (this.at('[')) {
      this.openPredicates++;
      predicates.push(this.nested());
      this.openPredicates--;
      this.close(']', '"]" to close the predicate');
    }
    return predicates;
  }

  private primary(): Expr {
    const { lexer } = this;
    const { start, end, value } = lexer;
    if (this.accept('string')) return { kind: 'literal', value };
    if (this.accept('number')) return { kind: 'literal', value: Number(lexer.query.slice(start, end)) };
    if (this.accept('variable')) return { kind: 'variable', name: value, start, end };
    if (this.atCall()) return this.call();
    if (!this.at('(')) throw missingOperand(lexer);
    const expr = this.nested();
    this.close(')', '")" to close the parenthesis');
    return expr;
  }

  /** Parses a function call. The call's span covers only its name. */
  private call(): Expr {
    const { lexer } = this;
    const { start, end } = lexer;
    const name = lexer.text();
    const args: Expr[] = [];
    lexer.advance();
    if (lexer.beforeClosingParenthesis()) lexer.advance();
    else {
      do args.push(this.nested());
      while (this.at(','));
    }
    this.close(')', '"," or ")" after the argument');
    return { kind: 'call', name, args, start, end };
  }

  private atStep(): boolean {
    const { token } = this.lexer;
    return (
      token === 'name' ||
      token === '@' ||
      token === '.' ||
      token === '*' ||
      token === '..' ||
      token === 'qualified'
    );
  }

  private atCall(): boolean {
    const { lexer } = this;
    if (!lexer.beforeParenthesis()) return false;
    if (this.at('name')) return !isNodeType(lexer.value) && !NEWER_NODE_TESTS.has(lexer.value);
    return this.at('qualified') && lexer.qualifier !== '*' && lexer.value !== '*';
  }

  private at(token: Token): boolean {
    return this.lexer.token === token;
  }

  private accept(token: Token): boolean {
    if (this.lexer.token !== token) return false;
    this.lexer.advance();
    return true;
  }

  private close(token: ')' | ']', expected: string): void {
    if (!this.accept(token)) throw missingOperator(this.lexer, expected);
  }
}
