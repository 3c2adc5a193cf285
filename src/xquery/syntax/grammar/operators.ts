/** Reads the operators, from `or` down to `!`, by precedence climbing. An operator's span is its own token. */

import type { Arithmetic, Comparison, Expr } from '../ast.js';
import { EXPANDED_NAME, SPACE, type Token } from '../tokens.js';
import { parseArrow } from './calls.js';
import type { Parser } from './parser.js';
import { parsePath } from './paths.js';
import { parsePrimary } from './primaries.js';
import { readCastTarget, readSequenceType } from './types.js';

const GENERAL_COMPARISONS: Readonly<Record<string, Comparison>> = {
  '=': 'eq',
  '!=': 'ne',
  '<': 'lt',
  '<=': 'le',
  '>': 'gt',
  '>=': 'ge',
};

interface Level {
  readonly operators: readonly string[];
  /** Whether the operator can be repeated without parentheses. */
  readonly chains: boolean;
  /** Joins the operands, of which there is one more than there are tokens. */
  readonly join: (operands: Expr[], tokens: Token[], parser: Parser) => Expr;
}

type Pair = (left: Expr, right: Expr, at: Token) => Expr;

/** The levels run from the loosest to the tightest. */
const LEVELS: readonly Level[] = [
  balanced(['or'], (left, right, at) => ({ kind: 'logic', operator: 'or', left, right, at })),
  balanced(['and'], (left, right, at) => ({ kind: 'logic', operator: 'and', left, right, at })),
  {
    ...leftToRight([...Object.entries(GENERAL_COMPARISONS).flat(), 'is', '<<', '>>'], compare),
    chains: false,
  },
  { operators: ['||'], chains: true, join: (args, [at], parser) => parser.builtInCall('concat', args, at) },
  { ...leftToRight(['to'], (left, right, at) => ({ kind: 'range', left, right, at })), chains: false },
  leftToRight(['+', '-'], calculate),
  leftToRight(['*', 'div', 'idiv', 'mod'], calculate),
  balanced(['|', 'union'], (left, right, at) => ({ kind: 'node-set', operator: 'union', left, right, at })),
  leftToRight(['intersect', 'except'], (left, right, at) => {
    return { kind: 'node-set', operator: at.text as 'intersect' | 'except', left, right, at };
  }),
];

const PRECEDENCES: ReadonlyMap<string, number> = new Map(
  LEVELS.flatMap((level, precedence) => level.operators.map((operator) => [operator, precedence] as const)),
);

export function isOperator(text: string): boolean {
  return PRECEDENCES.has(text) || ['cast', 'castable', 'treat', 'instance'].includes(text);
}

function leftToRight(operators: string[], pair: Pair): Level {
  const join: Level['join'] = (operands, tokens) =>
    tokens.reduce((left, token, i) => pair(left, operands[i + 1], token), operands[0]);
  return { operators, chains: true, join };
}

/** An associative operator gets a balanced tree, so that a chain of thousands stays shallow. */
function balanced(operators: string[], pair: Pair): Level {
  const join = (operands: Expr[], tokens: Token[]): Expr => {
    if (operands.length === 1) return operands[0];
    const half = Math.ceil(operands.length / 2);
    const left = join(operands.slice(0, half), tokens.slice(0, half - 1));
    return pair(left, join(operands.slice(half), tokens.slice(half)), tokens[half - 1]);
  };
  return { operators, chains: true, join };
}

function compare(left: Expr, right: Expr, at: Token): Expr {
  const { text } = at;
  if (text === 'is' || text === '<<' || text === '>>')
    return { kind: 'node-compare', operator: text, left, right, at };
  if (at.kind === 'name') return { kind: 'value-compare', operator: text as Comparison, left, right, at };
  return { kind: 'general-compare', operator: GENERAL_COMPARISONS[text], left, right, at };
}

function calculate(left: Expr, right: Expr, at: Token): Expr {
  return { kind: 'arithmetic', operator: at.text as Arithmetic, left, right, at };
}

/** Reads operands joined by operators whose precedence is at least `loosest`. */
export function parseOperators(parser: Parser, loosest = 0): Expr {
  const { cursor } = parser;
  let expr = parseTypeOperators(parser);
  for (;;) {
    const precedence = PRECEDENCES.get(cursor.token.text) ?? -1;
    if (precedence < loosest) return expr;
    const level = LEVELS[precedence];
    const operands = [expr];
    const tokens: Token[] = [];
    while (PRECEDENCES.get(cursor.token.text) === precedence) {
      if (tokens.length > 0 && !level.chains) {
        const description = `"${cursor.token.text}" cannot follow "${tokens[0].text}" without parentheses`;
        throw cursor.syntaxError(cursor.token, description, chainHint(tokens[0]));
      }
      tokens.push(cursor.advance());
      parser.descend(cursor.token);
      operands.push(parseOperators(parser, precedence + 1));
      parser.ascend();
    }
    expr = level.join(operands, tokens, parser);
  }
}

function chainHint(first: Token): string | undefined {
  if (first.text === 'to') return undefined;
  const comparisons = 'Join two comparisons with "and".';
  return first.text === '<' ? `${comparisons} Put "," between two elements.` : comparisons;
}

function parseTypeOperators(parser: Parser): Expr {
  const { cursor } = parser;
  let operand = parseUnary(parser);
  while (cursor.accept('=>')) operand = parseArrow(parser, operand, parsePrimary);
  for (const kind of ['cast', 'castable'] as const) {
    if (!cursor.is(kind, 'as')) continue;
    const first = cursor.advance();
    cursor.advance();
    const target = readCastTarget(parser);
    const allowsEmpty = cursor.accept('?');
    const { namespaces } = parser.names;
    operand = { kind, operand, ...target, allowsEmpty, namespaces, at: cursor.spanFrom(first) };
  }
  for (const [kind, word, next] of [
    ['treat', 'treat', 'as'],
    ['instance-of', 'instance', 'of'],
  ] as const) {
    if (!cursor.is(word, next)) continue;
    const first = cursor.advance();
    cursor.advance();
    operand = { kind, operand, type: readSequenceType(parser), at: cursor.spanFrom(first) };
  }
  return operand;
}

function parseUnary(parser: Parser): Expr {
  const { cursor } = parser;
  const signs: Token[] = [];
  while (cursor.is('-') || cursor.is('+')) signs.push(cursor.advance());
  return signs.reduceRight<Expr>(
    (operand, at) => ({ kind: 'unary', operator: at.text as '+' | '-', operand, at }),
    parseValue(parser),
  );
}

function parseValue(parser: Parser): Expr {
  const { cursor } = parser;
  if (cursor.is('(#')) return parseExtension(parser);
  if (cursor.is('validate') && ['{', 'lax', 'strict', 'type'].includes(cursor.peek().text))
    return parseValidate(parser);
  let input = parsePath(parser);
  while (cursor.is('!')) {
    const at = cursor.advance();
    input = { kind: 'simple-map', input, action: parsePath(parser), at };
  }
  return input;
}

/** No pragma is recognised, so the expression after the pragmas is what counts. */
function parseExtension(parser: Parser): Expr {
  const { cursor } = parser;
  const first = cursor.token;
  while (cursor.is('(#')) {
    const opening = cursor.token;
    cursor.offset = opening.end;
    cursor.readText(SPACE);
    const start = cursor.offset;
    const text = cursor.readText(EXPANDED_NAME);
    if (text === '') throw cursor.unexpectedText('the name of a pragma');
    parser.names.resolve({ kind: 'name', text, start, end: cursor.offset }, '');
    if (cursor.readText(SPACE) === '') cursor.expectText('#)');
    else cursor.readTextUntil('#)', 'pragma', opening);
    cursor.leaveText();
  }
  if (cursor.is('{', '}'))
    cursor.report(
      'XQST0079',
      first,
      'this pragma is not known, and there is no expression to use in its place',
    );
  return parser.enclosed();
}

function parseValidate(parser: Parser): Expr {
  const { cursor, names } = parser;
  cursor.report('XQST0075', cursor.advance(), 'validation against a schema is not supported');
  if (cursor.accept('type')) names.read('', 'the name of a type');
  else if (!cursor.is('{')) cursor.advance();
  return parser.bracketed('{', '}');
}
