/**
 * Builds the messages of syntax errors. Where parsing stops, it looks for syntax from later versions of
 * XPath.
 */

import type { XmlTapeError } from '../support/errors.js';
import { queryError } from '../support/query-error.js';
import type { Span } from './ast.js';
import { unknownFunction } from './check.js';
import type { Lexer } from './lexer.js';
import { formatNumber } from './number.js';
import { FUNCTIONS } from './signatures.js';

const LONGEST_QUOTE = 40;

export const CMD_QUOTES = 'cmd.exe keeps single quotes: put the query in double quotes';

/** Maps the operators of later versions to advice on what to write in XPath 1.0. */
const NEWER_OPERATORS = new Map([
  ['eq', 'write "="'],
  ['ne', 'write "!="'],
  ['lt', 'write "<"'],
  ['le', 'write "<="'],
  ['gt', 'write ">"'],
  ['ge', 'write ">="'],
  ['is', 'write count(a | b) = 1'],
  ['to', 'write [position() >= 1 and position() <= 3]'],
  ['idiv', 'write floor(a div b), or ceiling(a div b) when that is negative'],
  ['union', 'write "|"'],
  ['intersect', 'write a[count(. | b) = count(b)], where b is an absolute path'],
  ['except', 'write a[count(. | b) != count(b)], where b is an absolute path'],
  ['||', 'write concat(a, b)'],
  ['!', 'write a/b for a path, or not(a) for a negation'],
  ['=>', 'write f(a) for a => f()'],
  ['==', 'write "="'],
  ['&&', 'write "and"'],
  ['<<', 'use the following axis'],
  ['>>', 'use the preceding axis'],
]);

/** Maps the first word of each type operator to its full name and advice. */
const TYPE_OPERATORS = new Map([
  ['instance', ['instance of', 'test a node with self::name or self::text()']],
  ['cast', ['cast as', 'write number(a), string(a) or boolean(a)']],
  ['castable', ['castable as', 'test for a number with number(a) = number(a)']],
  ['treat', ['treat as', 'leave it out']],
]);

const BINDING_KEYWORDS = new Map([
  ['for', 'write a path, such as a/b'],
  ['let', 'repeat the expression, or pass a variable'],
  ['some', 'write a[condition]'],
  ['every', 'write not(a[not(condition)])'],
]);

/** The node tests of later versions, which would otherwise be parsed as function calls. */
export const NEWER_NODE_TESTS: ReadonlyMap<string, string> = new Map([
  ['element', 'write * or a name'],
  ['attribute', 'write @* or @name'],
  ['schema-element', 'write a name'],
  ['schema-attribute', 'write @name'],
  ['document-node', 'write /'],
  ['namespace-node', 'write namespace::*'],
]);

/** Makes the error for a token that is not allowed here. `expected` completes the message "expected ...". */
export function unexpectedToken(lexer: Lexer, expected: string): XmlTapeError {
  return (
    newerSyntax(lexer) ??
    queryError('XPATH_SYNTAX', lexer.query, lexer, `expected ${expected}, but ${describeToken(lexer)}`)
  );
}

/** Makes the error for a step that lacks a node test. */
export function missingNodeTest(lexer: Lexer): XmlTapeError {
  if (lexer.token === '(') {
    return notXPath1(lexer, 'a step in parentheses', 'write a/b | a/c for a/(b | c)');
  }
  if (lexer.token === 'variable') return notXPath1(lexer, 'a variable as a step', 'write *[name() = $name]');
  return unexpectedToken(lexer, 'a name, "*" or a node test such as text()');
}

/**
 * The error for a name before `(` in a step, when it is not a node type. `pathStart` is where the step's
 * path starts, or undefined inside a predicate.
 */
export function callAsStep(lexer: Lexer, pathStart: number | undefined): XmlTapeError {
  const name = shorten(lexer.text());
  const advice = NEWER_NODE_TESTS.get(name);
  if (advice) return notXPath1(lexer, `the ${name}() test`, advice);
  if (!FUNCTIONS.has(name)) return queryError('XPATH_SYNTAX', lexer.query, lexer, unknownFunction(name));
  const construct = 'a function call as a step';
  const at = { start: lexer.start, end: lexer.end };
  const before = lexer.query.slice(pathStart, lexer.start).trimEnd();
  const call = readCall(lexer);
  if (call === undefined || !before.endsWith('/'))
    return notXPath1(lexer, construct, 'write a[condition]', at);
  if (pathStart === undefined)
    return notXPath1(lexer, construct, `write a[${call} = b] for a/${call} = b`, at);
  const records = before.endsWith('//') ? `${before}*` : before.slice(0, -1) || '/';
  const command = `xmltape export STORE ${shellQuoted(records)} --field ${shellQuoted(call)}`;
  return notXPath1(lexer, construct, `to get a value for each node, run ${command}`, at);
}

/**
 * Advances from a function's name to its closing parenthesis. Returns the call's text, or undefined if it is
 * not closed.
 */
function readCall(lexer: Lexer): string | undefined {
  const { start } = lexer;
  let depth = 0;
  do {
    lexer.advance();
    if (lexer.token === 'end') return undefined;
    if (lexer.token === '(') depth++;
    if (lexer.token === ')') depth--;
  } while (depth > 0);
  return lexer.query.slice(start, lexer.end);
}

function shellQuoted(text: string): string {
  return text.includes("'") && !/["$`\\!]/.test(text) ? `"${text}"` : `'${text.replaceAll("'", "'\\''")}'`;
}

/** Makes the error for a token that cannot start an expression. */
export function missingOperand(lexer: Lexer): XmlTapeError {
  if (lexer.token === '[') return notXPath1(lexer, 'an array constructor', 'for a predicate, write *[...]');
  if (lexer.token === '+') return notXPath1(lexer, 'a leading "+"', 'leave it out');
  if (lexer.token === ')' && previousText(lexer) === '(') {
    return notXPath1(
      lexer,
      'the empty sequence "()"',
      'write /.. for an empty node-set',
      withPrevious(lexer),
    );
  }
  return unexpectedToken(lexer, 'a path, a string, a number or a function call');
}

/** Makes the error for an unexpected token after a complete expression. */
export function missingOperator(lexer: Lexer, expected: string): XmlTapeError {
  // In `'//a[b='c']'`, the first string ends where the inner one was meant to start.
  if (lexer.previousStart === 0 && /^'(?:[\w-]*\()*\/.*'$/s.test(lexer.query)) {
    return queryError(
      'XPATH_SYNTAX',
      lexer.query,
      { start: 0, end: 1 },
      `the query starts with a string, because ${CMD_QUOTES}`,
    );
  }
  return newerAfterOperand(lexer) ?? unexpectedToken(lexer, expected);
}

/** Truncates a long name, to keep a message short. */
export function shorten(text: string): string {
  const characters = Array.from(text);
  return characters.length > LONGEST_QUOTE ? `${characters.slice(0, LONGEST_QUOTE).join('')}...` : text;
}

/** Makes the error for a symbol that XPath 1.0 allows nowhere, or returns undefined for any other token. */
function newerSyntax(lexer: Lexer): XmlTapeError | undefined {
  if (lexer.query.startsWith('(:', lexer.start)) return notXPath1(lexer, 'a comment', 'leave it out');
  const advice = lexer.token === 'foreign' && NEWER_OPERATORS.get(lexer.text());
  return advice ? notXPath1(lexer, `"${lexer.text()}"`, advice) : undefined;
}

function newerAfterOperand(lexer: Lexer): XmlTapeError | undefined {
  const text = lexer.text();
  const previous = previousText(lexer);
  const previousSpan = { start: lexer.previousStart, end: lexer.previousEnd };
  const adjacent = lexer.previousEnd === lexer.start;

  const operator = NEWER_OPERATORS.get(text);
  if (operator) return notXPath1(lexer, `"${text}"`, operator);
  const typeOperator = TYPE_OPERATORS.get(text);
  if (typeOperator) return notXPath1(lexer, `"${typeOperator[0]}"`, typeOperator[1]);
  const binding = lexer.token === 'variable' && BINDING_KEYWORDS.get(previous);
  if (binding) return notXPath1(lexer, `"${previous}"`, binding, previousSpan);

  if (text === 'then') return notXPath1(lexer, '"if ... then"', 'write a[condition] | b[not(condition)]');
  if (text === ',') return notXPath1(lexer, 'a sequence', 'join paths with "|", and conditions with "or"');
  if (text === '{' && (previous === 'map' || previous === 'array')) {
    const construct = previous === 'map' ? 'a map constructor' : 'an array constructor';
    return notXPath1(lexer, construct, 'run one query for each value', previousSpan);
  }
  if (text === '[' && (previous === '.' || previous === '..')) {
    const axis = previous === '.' ? 'self' : 'parent';
    return notXPath1(lexer, `a predicate on "${previous}"`, `write ${axis}::node()[...]`);
  }
  if (lexer.token === 'string' && adjacent && text[0] === previous[0]) {
    return notXPath1(
      lexer,
      'a doubled quote',
      'put the string in the other kind of quotes, or pass a variable',
    );
  }
  return exponent(lexer);
}

function exponent(lexer: Lexer): XmlTapeError | undefined {
  const start = lexer.previousStart;
  const written = /^(?:\d+(?:\.\d*)?|\.\d+)[eE][+-]?\d+/.exec(lexer.query.slice(start))?.[0];
  if (!written) return undefined;
  const decimal = formatNumber(Number(written));
  const fits = decimal.length <= LONGEST_QUOTE && decimal !== 'Infinity';
  const advice = fits ? `write ${decimal}` : 'write the number in full';
  return notXPath1(lexer, 'an exponent', advice, { start, end: start + written.length });
}

function notXPath1(lexer: Lexer, construct: string, advice: string, at: Span = lexer): XmlTapeError {
  return queryError('XPATH_SYNTAX', lexer.query, at, `${construct} is not XPath 1.0: ${advice}`);
}

function describeToken(lexer: Lexer): string {
  if (lexer.token === 'end') return 'the query ends';
  if (lexer.token === 'string') return 'found a string';
  const text = lexer.text();
  if (lexer.token !== 'foreign' || !/[\p{C}\p{Z}]/u.test(text)) return `found "${shorten(text)}"`;
  const code = (text.codePointAt(0) ?? 0).toString(16).toUpperCase();
  return `found the invisible character U+${code.padStart(4, '0')}`;
}

function previousText(lexer: Lexer): string {
  return lexer.query.slice(lexer.previousStart, lexer.previousEnd);
}

function withPrevious(lexer: Lexer): Span {
  return { start: lexer.previousStart, end: lexer.end };
}
