/** Reads function calls, references to functions, and the parameters and body of a function. */

import type { Span } from '../../../support/query-error.js';
import type { QName } from '../../model/names.js';
import type { Expr, FunctionFields } from '../ast.js';
import { readNumber } from '../literals.js';
import { showVariable } from '../variables.js';
import { readAnnotations } from './annotations.js';
import type { Parser } from './parser.js';
import { castTargetOf, readDeclaredType, readTypedVariable } from './types.js';

/** These names start expressions or types when "(" follows them, so a function needs a prefix to have one. */
const RESERVED_NAMES: ReadonlySet<string> = new Set(
  (
    'array attribute comment document-node element empty-sequence function if item map namespace-node node ' +
    'processing-instruction schema-attribute schema-element switch text typeswitch'
  ).split(' '),
);

export function readFunctionName({ cursor, names }: Parser): QName {
  const { token } = cursor;
  if (RESERVED_NAMES.has(token.text)) {
    const isExpression = /^(if|switch|typeswitch)$/.test(token.text);
    const hint = isExpression ? `Put the whole "${token.text}" expression in parentheses.` : undefined;
    throw cursor.syntaxError(token, `"${token.text}" cannot be the name of a function`, hint);
  }
  return names.read(names.functionNamespace, 'the name of a function');
}

/** Reads `name(...)` or `name#arity`. */
export function parseNamedFunction(parser: Parser): Expr {
  const { cursor } = parser;
  const at = cursor.token;
  const name = readFunctionName(parser);
  if (!cursor.accept('#')) return makeCall(parser, name, readArguments(parser), at);
  if (!/^\d+$/.test(cursor.token.text)) throw cursor.unexpected('the number of arguments');
  const arity = Number(readNumber(cursor));
  if (!Number.isSafeInteger(arity)) cursor.report('FOAR0002', at, 'the number of arguments is too large');
  return { kind: 'function-ref', name, arity, namespaces: parser.names.namespaces, at: cursor.spanFrom(at) };
}

/** Reads the call after `=>`, whose first argument is `input`. */
export function parseArrow(parser: Parser, input: Expr, parsePrimary: (parser: Parser) => Expr): Expr {
  const { cursor, names } = parser;
  const at = cursor.token;
  if (cursor.is('$') || cursor.is('(')) {
    const target = parsePrimary(parser);
    return { kind: 'dynamic-call', target, args: [input, ...readArguments(parser)], at: cursor.spanFrom(at) };
  }
  const name = names.read(names.functionNamespace, 'a function to call');
  return makeCall(parser, name, [input, ...readArguments(parser)], at);
}

/** An undefined argument is a `?`. */
export function readArguments(parser: Parser): (Expr | undefined)[] {
  const { cursor } = parser;
  cursor.expect('(');
  return cursor.listUntil(')', () => {
    if (!cursor.is('?', ',') && !cursor.is('?', ')')) return parser.single();
    cursor.advance();
    return undefined;
  });
}

function makeCall(parser: Parser, name: QName, args: (Expr | undefined)[], at: Span): Expr {
  const { namespaces } = parser.names;
  if (!args.every((arg) => arg !== undefined)) {
    const target: Expr = { kind: 'function-ref', name, arity: args.length, namespaces, at };
    return { kind: 'dynamic-call', target, args, at };
  }
  const target = args.length === 1 && castTargetOf(name);
  if (target) return { kind: 'cast', operand: args[0], ...target, allowsEmpty: true, namespaces, at };
  return { kind: 'call', name, args, namespaces, at };
}

export function parseInlineFunction(parser: Parser): Expr {
  const { cursor } = parser;
  const [visibility] = readAnnotations(parser);
  if (visibility) cursor.report('XQST0125', visibility, `an inline function cannot be %${visibility.text}`);
  const at = cursor.expect('function');
  return { kind: 'inline-function', ...readFunction(parser, () => parser.enclosed()), at };
}

/** Reads a function from the "(" of its parameters, which are in scope while `readBody` runs. */
export function readFunction(parser: Parser, readBody: () => Expr): FunctionFields {
  const { cursor, variables } = parser;
  const { locals } = variables;
  const taken = new Set<string>();
  cursor.expect('(');
  const parameters = cursor.listUntil(')', () => readTypedVariable(parser));
  for (const parameter of parameters) {
    const { name, at } = parameter;
    if (taken.has(name.key)) cursor.report('XQST0039', at, `two parameters are named ${showVariable(name)}`);
    taken.add(name.key);
    variables.bind(parameter);
  }
  const resultType = readDeclaredType(parser);
  const body = readBody();
  variables.locals = locals;
  return { parameters, resultType, body };
}
