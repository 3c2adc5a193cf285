/** Reads the constructors that start with a keyword, such as `element name { ... }`. */

import { isNcName } from '../../../xml/names.js';
import type { Expr, NodeName } from '../ast.js';
import { literal, type Parser } from './parser.js';

const NAMED_KINDS: readonly string[] = ['element', 'attribute', 'processing-instruction', 'namespace'];
const UNNAMED_KINDS: readonly string[] = ['document', 'text', 'comment'];

export function isAtComputedConstructor({ cursor }: Parser): boolean {
  const { text } = cursor.token;
  if (UNNAMED_KINDS.includes(text)) return cursor.peek().text === '{';
  if (!NAMED_KINDS.includes(text)) return false;
  const next = cursor.peek();
  return next.text === '{' || (next.kind === 'name' && cursor.peek(2).text === '{');
}

export function parseComputedConstructor(parser: Parser): Expr {
  const { cursor, names } = parser;
  const at = cursor.advance();
  switch (at.text) {
    case 'element': {
      const name = readNodeName(parser, names.elementNamespace);
      return { kind: 'element', name, declared: names.declared, content: [parser.enclosed()], at };
    }
    case 'attribute':
      return { kind: 'attribute', name: readNodeName(parser, ''), parts: [parser.enclosed()], at };
    case 'processing-instruction': {
      const target = cursor.is('{') ? parser.bracketed('{', '}') : readPlainName(parser);
      return { kind: 'processing-instruction', target, content: parser.enclosed(), at };
    }
    case 'namespace': {
      const prefix = cursor.is('{') ? parser.enclosed() : readPlainName(parser);
      return { kind: 'namespace', prefix, uri: parser.enclosed(), at };
    }
    default:
      return { kind: at.text as 'document' | 'text' | 'comment', content: parser.enclosed(), at };
  }
}

function readNodeName(parser: Parser, defaultUri: string): NodeName {
  if (!parser.cursor.is('{')) return parser.names.read(defaultUri, 'a name');
  return { expr: parser.bracketed('{', '}'), namespaces: parser.names.namespaces };
}

function readPlainName({ cursor }: Parser): Expr {
  if (!isNcName(cursor.token.text)) throw cursor.unexpected('a name without a prefix');
  const token = cursor.advance();
  return literal(token.text, token);
}
