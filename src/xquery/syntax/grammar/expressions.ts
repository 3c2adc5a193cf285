/** Reads the expressions that start with a keyword, apart from FLWOR's clauses. */

import type { Span } from '../../../support/query-error.js';
import { ERR_NAMESPACE, QName } from '../../model/names.js';
import type { Catch, Expr, SwitchCase, TypeCase, Variable } from '../ast.js';
import { localVariable } from '../variables.js';
import { isAtBindingClause, parseFlwor, readInput } from './flwor.js';
import { parseOperators } from './operators.js';
import type { Parser } from './parser.js';
import { readSequenceType, readTypedVariable, readVariable } from './types.js';

/** Maps each keyword to the token that must follow it, and to the rule that reads on after the keyword. */
const KEYWORDS = new Map<string, readonly [string, (parser: Parser, at: Span) => Expr]>([
  ['if', ['(', parseIf]],
  ['some', ['$', (parser, at) => parseQuantified(parser, 'some', at)]],
  ['every', ['$', (parser, at) => parseQuantified(parser, 'every', at)]],
  ['switch', ['(', parseSwitch]],
  ['typeswitch', ['(', parseTypeswitch]],
  ['try', ['{', parseTry]],
]);

/** The pairs of tokens that start the expressions of the XQuery Update Facility. */
const UPDATES = /^(?:(?:insert|delete) nodes?|(?:replace|rename) node|replace value|copy \$)$/;

const ERROR_VARIABLES = [
  'code',
  'description',
  'value',
  'module',
  'line-number',
  'column-number',
  'additional',
];

export function parseSingle(parser: Parser): Expr {
  const { cursor } = parser;
  if (cursor.token.kind !== 'name') return parseOperators(parser);
  if (isAtBindingClause(parser)) return parseFlwor(parser);
  const next = cursor.peek().text;
  const keyword = KEYWORDS.get(cursor.token.text);
  if (keyword?.[0] === next) return keyword[1](parser, cursor.advance());
  if (UPDATES.test(`${cursor.token.text} ${next}`)) {
    const hint = 'A query cannot change the store, but it can construct a changed copy of a node.';
    throw cursor.syntaxError(cursor.token, 'updates (the XQuery Update Facility) are not supported', hint);
  }
  if (cursor.is('if') && next === '$') {
    cursor.advance();
    throw cursor.unexpected('"("', 'Write if (condition) then ... else ...');
  }
  return parseOperators(parser);
}

function parseIf(parser: Parser, at: Span): Expr {
  const condition = parser.bracketed('(', ')');
  parser.cursor.expect('then', 'Write if (condition) then ... else ...');
  const whenTrue = parser.single();
  parser.cursor.expect('else', 'Every "if" needs an "else". Write "else ()" to give nothing.');
  return { kind: 'if', condition, whenTrue, whenFalse: parser.single(), at };
}

function parseQuantified(parser: Parser, quantifier: 'some' | 'every', at: Span): Expr {
  const bindings = parser.cursor.separated(',', () => {
    const variable = readTypedVariable(parser);
    const input = readInput(parser);
    parser.variables.bind(variable);
    return { variable, input };
  });
  parser.cursor.expect('satisfies');
  return bindings.reduceRight<Expr>(
    (condition, binding) => ({ kind: 'quantified', quantifier, ...binding, condition, at }),
    parser.single(),
  );
}

function parseSwitch(parser: Parser, at: Span): Expr {
  const { cursor } = parser;
  const operand = parser.bracketed('(', ')');
  const cases: SwitchCase[] = [];
  cursor.expect('case');
  do {
    const values = cursor.separated('case', () => parser.single());
    cursor.expect('return');
    cases.push({ values, result: parser.single() });
  } while (cursor.expectOneOf('case', 'default') === 'case');
  cursor.expect('return');
  return { kind: 'switch', operand, cases, otherwise: parser.single(), at };
}

function parseTypeswitch(parser: Parser, at: Span): Expr {
  const { cursor } = parser;
  const operand = parser.bracketed('(', ')');
  const cases: TypeCase[] = [];
  cursor.expect('case');
  do cases.push(parseTypeCase(parser, false));
  while (cursor.expectOneOf('case', 'default') === 'case');
  cases.push(parseTypeCase(parser, true));
  return { kind: 'typeswitch', operand, cases, at };
}

function parseTypeCase(parser: Parser, isDefault: boolean): TypeCase {
  const { cursor, variables } = parser;
  const { locals } = variables;
  const variable = cursor.is('$') ? readVariable(parser) : undefined;
  if (variable && !isDefault) cursor.expect('as');
  const types = isDefault ? [] : cursor.separated('|', () => readSequenceType(parser));
  cursor.expect('return');
  if (variable) variables.bind(variable);
  const result = parser.single();
  variables.locals = locals;
  return { types, variable, result };
}

function parseTry(parser: Parser, at: Span): Expr {
  const body = parser.enclosed();
  parser.cursor.expect('catch', 'Write try { ... } catch * { ... }.');
  return { kind: 'try', body, catches: parser.cursor.separated('catch', () => parseCatch(parser)), at };
}

function parseCatch(parser: Parser): Catch {
  const { cursor, names, variables } = parser;
  const { locals } = variables;
  const at = cursor.previous;
  const codes = cursor.separated('|', () =>
    names.readPattern('', '"*" or an error code such as err:FOAR0001'),
  );
  const used: Variable[] = [];
  for (const local of ERROR_VARIABLES) {
    const variable = localVariable(new QName(ERR_NAMESPACE, local, 'err'), at);
    variables.bind(variable, () => used.push(variable));
  }
  const result = parser.enclosed();
  variables.locals = locals;
  return { codes, variables: used, result };
}
