/** Reads the expressions that need no operator: literals, variables, calls, maps, arrays and constructors. */

import { isNcName } from '../../../xml/names.js';
import type { Expr } from '../ast.js';
import { normalizeLineEnds, readNumber, readString } from '../literals.js';
import { parseInlineFunction, parseNamedFunction } from './calls.js';
import { isAtComputedConstructor, parseComputedConstructor } from './computed-constructors.js';
import { parseDirectConstructor } from './direct-constructors.js';
import { literal, type Parser } from './parser.js';
import { readVariableName } from './types.js';

const BRACED_KEYWORDS: readonly string[] = ['map', 'array', 'ordered', 'unordered'];

/** Tells whether the name at the cursor starts a primary expression, and so is not a name test. */
export function isAtNamedPrimary(parser: Parser): boolean {
  const next = parser.cursor.peek().text;
  if (next === '(' || next === '#') return true;
  return (
    (next === '{' && BRACED_KEYWORDS.includes(parser.cursor.token.text)) || isAtComputedConstructor(parser)
  );
}

export function parsePrimary(parser: Parser): Expr {
  const { cursor } = parser;
  const first = cursor.token;
  if (first.kind === 'number') return literal(readNumber(cursor), first);
  if (first.kind === 'name') return parseNamedPrimary(parser);
  switch (first.text) {
    case '"':
    case "'":
      return literal(readString(cursor), cursor.spanFrom(first));
    case '$': {
      const { name, at } = readVariableName(parser);
      return { kind: 'variable', variable: parser.variables.use(name, at), at };
    }
    case '(': {
      cursor.advance();
      const expr = parser.exprBefore(')');
      cursor.advance();
      return expr;
    }
    case '.':
      return { kind: 'context-item', at: cursor.advance() };
    case '[': {
      cursor.advance();
      const members = cursor.listUntil(']', () => parser.single());
      return { kind: 'square-array', members, at: cursor.spanFrom(first) };
    }
    case '?':
      return parseLookup(parser, { kind: 'context-item', at: first });
    case '%':
      return parseInlineFunction(parser);
    case '<':
      return parseDirectConstructor(parser);
    case '``[':
      return parseStringConstructor(parser);
    default: {
      const hint = 'Write map { "key": value } for a map, and use parentheses to group.';
      throw cursor.unexpected('an expression', cursor.is('{') ? hint : undefined);
    }
  }
}

function parseNamedPrimary(parser: Parser): Expr {
  const { cursor } = parser;
  if (cursor.is('function', '(')) return parseInlineFunction(parser);
  if (isAtComputedConstructor(parser)) return parseComputedConstructor(parser);
  if (cursor.peek().text !== '{') return parseNamedFunction(parser);
  const at = cursor.advance();
  if (at.text === 'array') return { kind: 'curly-array', content: parser.enclosed(), at };
  if (at.text !== 'map') return parser.enclosed();
  cursor.advance();
  const entries = cursor.listUntil('}', () => {
    const key = parser.single();
    cursor.expect(
      ':',
      'Write map { "key": value }. After a key that ends in a name, put a space before the ":".',
    );
    return { key, value: parser.single() };
  });
  return { kind: 'map', entries, at };
}

/** Reads `?` and its key. */
export function parseLookup(parser: Parser, input: Expr): Expr {
  const first = parser.cursor.advance();
  return { kind: 'lookup', input, key: readLookupKey(parser), at: parser.cursor.spanFrom(first) };
}

function readLookupKey(parser: Parser): Expr | undefined {
  const { cursor } = parser;
  const { token } = cursor;
  if (cursor.is('(') || /^\d+$/.test(token.text)) return parsePrimary(parser);
  // A key has no prefix, so the colon in `map { $m?a:b }` ends it.
  const [key] = token.text.split(':');
  if (key !== '*' && !isNcName(key)) {
    const hint = 'Put any other key in parentheses, as in ?("a key") or ?($key).';
    throw cursor.unexpected('a name, an integer, "*" or "(" after "?"', hint);
  }
  cursor.offset = token.start + key.length;
  cursor.leaveText();
  return key === '*' ? undefined : literal(key, token);
}

function parseStringConstructor(parser: Parser): Expr {
  const { cursor } = parser;
  const at = cursor.token;
  const marks = /`\{|\]``/g;
  const parts: Expr[] = [];
  cursor.offset = at.end;
  for (;;) {
    const start = cursor.offset;
    marks.lastIndex = start;
    const mark = marks.exec(cursor.query);
    if (!mark) throw cursor.syntaxError(at, 'this string constructor is not closed', 'End it with "]``".');
    const end = mark.index;
    if (end > start) parts.push(literal(normalizeLineEnds(cursor.query.slice(start, end)), { start, end }));
    cursor.offset = marks.lastIndex;
    if (mark[0] === ']``') break;
    parts.push(parser.enclosedInText());
    cursor.expectText('`');
  }
  cursor.leaveText();
  return { kind: 'string-constructor', parts, at };
}
