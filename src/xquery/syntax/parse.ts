/** Parses XQuery 3.1, and makes every static check that does not need the function library. */

import type { QName } from '../model/names.js';
import type { SequenceType } from '../model/sequence-type.js';
import type { Module } from './ast.js';
import type { Cursor } from './cursor.js';
import { checkDepth } from './depth.js';
import { parseSingle } from './grammar/expressions.js';
import { Parser } from './grammar/parser.js';
import { parseProlog } from './grammar/prolog.js';
import { readSequenceType } from './grammar/types.js';
import { checkCharacters } from './literals.js';
import type { NamespaceOptions } from './names.js';
import type { SettingOptions } from './settings.js';

export interface ParseOptions extends NamespaceOptions, SettingOptions {
  /** The variables that the caller binds, which the query need not declare. */
  readonly variables: readonly QName[];
}

/** Throws an `XQueryError` whose span is in `text`. A syntax error is preferred to any other. */
export function parseModule(text: string, options: ParseOptions): Module {
  const parser = new Parser(text, options, parseSingle);
  const { cursor } = parser;
  checkCharacters(cursor);
  const { variables, functions, contextItem } = parseProlog(parser);
  const body = parser.expr();
  if (cursor.token.kind !== 'end') {
    throw cursor.unexpected('an operator or the end of the query', strayClauseHint(cursor));
  }
  for (const variable of parser.variables.undeclared(options.variables))
    variables.push({ variable, isExternal: true, value: undefined });
  if (cursor.firstError) throw cursor.firstError;

  const values = [...variables, contextItem].map((declaration) => declaration?.value);
  for (const root of [body, ...values, ...functions.map((each) => each.body)]) if (root) checkDepth(root);
  const statics = parser.settings.toStaticContext(text, parser.names.namespaces);
  return { statics, variables, functions, contextItem, body };
}

function strayClauseHint(cursor: Cursor): string | undefined {
  if (cursor.is('return')) return '"return" needs a "for" or a "let" before it.';
  return ['where', 'order', 'group'].some((word) => cursor.is(word))
    ? '"where", "group by" and "order by" go after a "for" or a "let", and before "return".'
    : undefined;
}

/** Parses a type such as `xs:string?`, with the predeclared prefixes. */
export function parseSequenceType(text: string): SequenceType {
  const parser = new Parser(text, { namespaces: new Map() }, parseSingle);
  const type = readSequenceType(parser);
  if (parser.cursor.token.kind !== 'end') throw parser.cursor.unexpected('the end of the type');
  if (parser.cursor.firstError) throw parser.cursor.firstError;
  return type;
}
