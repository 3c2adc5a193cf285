/** Reads paths, their steps, and what can follow a primary expression: predicates, arguments and lookups. */

import type { Span } from '../../../support/query-error.js';
import { nearest } from '../../../support/spelling.js';
import type { NodeTest } from '../../model/sequence-type.js';
import type { Axis, Expr } from '../ast.js';
import { shorten } from '../slips.js';
import { readArguments } from './calls.js';
import type { Parser } from './parser.js';
import { isAtNamedPrimary, parseLookup, parsePrimary } from './primaries.js';
import { isAtKindTest, readKindTest } from './types.js';

const AXES: readonly Axis[] = [
  'ancestor',
  'ancestor-or-self',
  'attribute',
  'child',
  'descendant',
  'descendant-or-self',
  'following',
  'following-sibling',
  'parent',
  'preceding',
  'preceding-sibling',
  'self',
];

const NO_NAMESPACE_AXIS = 'XQuery has no namespace axis';
const NAMESPACE_AXIS_HINT = 'Use in-scope-prefixes() and namespace-uri-for-prefix().';

const ANY_NODE: NodeTest = { kind: 'node' };

/** A `/` before one of these, a name or a number starts a path, even where `/ * 5` would make sense otherwise. */
const STEP_SYMBOLS: ReadonlySet<string> = new Set([
  '*',
  '@',
  '.',
  '..',
  '$',
  '(',
  '"',
  "'",
  '<',
  '[',
  '?',
  '%',
  '``[',
]);

export function parsePath(parser: Parser): Expr {
  const { cursor } = parser;
  if (cursor.is('/')) {
    const { kind, text } = cursor.peek();
    if (kind === 'end' || (kind === 'symbol' && !STEP_SYMBOLS.has(text)))
      return { kind: 'root', at: cursor.advance() };
  }
  let input: Expr =
    cursor.is('/') || cursor.is('//') ? { kind: 'root', at: cursor.token } : parseStep(parser);
  while (cursor.is('/') || cursor.is('//')) {
    const at = cursor.advance();
    if (at.text === '//') {
      const step: Expr = { kind: 'step', axis: 'descendant-or-self', test: ANY_NODE, predicates: [], at };
      input = { kind: 'path', input, step, at };
    }
    input = { kind: 'path', input, step: parseStep(parser), at };
  }
  return input;
}

function parseStep(parser: Parser): Expr {
  const { cursor } = parser;
  const first = cursor.token;
  if (cursor.accept('..')) return finishStep(parser, 'parent', ANY_NODE, first);
  if (cursor.accept('@')) return finishStep(parser, 'attribute', readNodeTest(parser, 'attribute'), first);
  if (first.kind === 'name' && cursor.peek().text === '::') {
    const axis = readAxis(parser);
    return finishStep(parser, axis, readNodeTest(parser, axis), first);
  }
  if (isAtKindTest(parser)) {
    if (first.text === 'namespace-node')
      cursor.report('XQST0134', first, NO_NAMESPACE_AXIS, NAMESPACE_AXIS_HINT);
    return finishStep(
      parser,
      first.text.endsWith('attribute') ? 'attribute' : 'child',
      readKindTest(parser),
      first,
    );
  }
  const isNameTest =
    first.kind === 'name' ? !isAtNamedPrimary(parser) : first.kind === 'wildcard' || cursor.is('*');
  if (isNameTest) return finishStep(parser, 'child', readNodeTest(parser, 'child'), first);
  return parsePostfixes(parser, parsePrimary(parser));
}

function readAxis({ cursor }: Parser): Axis {
  const word = cursor.advance();
  cursor.advance();
  const axis = AXES.find((each) => each === word.text);
  if (axis) return axis;
  if (word.text === 'namespace') throw cursor.syntaxError(word, NO_NAMESPACE_AXIS, NAMESPACE_AXIS_HINT);
  const meant = nearest(word.text, AXES);
  throw cursor.syntaxError(
    word,
    `"${shorten(word.text)}" is not an axis`,
    meant && `Did you mean "${meant}"?`,
  );
}

function readNodeTest(parser: Parser, axis: Axis): NodeTest {
  if (isAtKindTest(parser)) return readKindTest(parser);
  const nodeKind = axis === 'attribute' ? 'attribute' : 'element';
  return {
    kind: 'node',
    nodeKind,
    ...parser.names.readNodePattern(nodeKind, 'a name, "*" or a test such as text()'),
  };
}

function finishStep(parser: Parser, axis: Axis, test: NodeTest, first: Span): Expr {
  const at = parser.cursor.spanFrom(first);
  const predicates: Expr[] = [];
  while (parser.cursor.is('[')) predicates.push(parser.bracketed('[', ']'));
  return { kind: 'step', axis, test, predicates, at };
}

function parsePostfixes(parser: Parser, primary: Expr): Expr {
  const { cursor } = parser;
  let input = primary;
  for (;;) {
    const first = cursor.token;
    if (cursor.is('['))
      input = { kind: 'filter', input, predicate: parser.bracketed('[', ']'), at: cursor.spanFrom(first) };
    else if (cursor.is('('))
      input = {
        kind: 'dynamic-call',
        target: input,
        args: readArguments(parser),
        at: cursor.spanFrom(first),
      };
    else if (cursor.is('?')) input = parseLookup(parser, input);
    else return input;
  }
}
