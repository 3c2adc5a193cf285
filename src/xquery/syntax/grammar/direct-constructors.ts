/** Reads the constructors that are written as XML. */

import type { Span } from '../../../support/query-error.js';
import { isNcName } from '../../../xml/names.js';
import { collapseSpace } from '../../atomic/lexical.js';
import { failure, located } from '../../model/errors.js';
import { type Namespaces, XML_NAMESPACE } from '../../model/names.js';
import type { Expr } from '../ast.js';
import type { Cursor } from '../cursor.js';
import { normalizeLineEnds, readReference } from '../literals.js';
import { XMLNS_NAMESPACE } from '../names.js';
import { shorten } from '../slips.js';
import { LEXICAL_NAME, SPACE, type Token } from '../tokens.js';
import { literal, type Parser } from './parser.js';

/** An attribute as it is written, which may be a namespace declaration. */
interface WrittenAttribute {
  readonly name: Token;
  readonly parts: readonly Expr[];
  /** The value, unless it has an enclosed expression. */
  readonly text: string | undefined;
}

export function parseDirectConstructor(parser: Parser): Expr {
  parser.cursor.enterText();
  const expr = readNode(parser, false);
  parser.cursor.leaveText();
  return expr;
}

function readNode(parser: Parser, isNested: boolean): Expr {
  const { cursor } = parser;
  const start = cursor.offset;
  if (cursor.acceptText('<!--')) return readComment(cursor, { start, end: cursor.offset });
  if (cursor.acceptText('<?')) return readInstruction(cursor, { start, end: cursor.offset });
  cursor.expectText('<');
  parser.descend({ start, end: cursor.offset });
  const element = readElement(parser, isNested);
  parser.ascend();
  return element;
}

function readComment(cursor: Cursor, at: Span): Expr {
  const text = cursor.readTextUntil('-->', 'comment', at);
  if (`${text}-`.includes('--')) {
    const start = at.end + `${text}-`.indexOf('--');
    throw cursor.syntaxError({ start, end: start + 2 }, 'an XML comment cannot hold "--"');
  }
  return { kind: 'comment', content: literal(normalizeLineEnds(text), at), at };
}

function readInstruction(cursor: Cursor, at: Span): Expr {
  const target = readName(cursor, 'the target of a processing instruction');
  if (!isNcName(target.text) || target.text.toLowerCase() === 'xml') {
    const hint = target.text === 'xml' ? 'Leave out the XML declaration.' : undefined;
    throw cursor.syntaxError(
      target,
      `a processing instruction cannot be named "${shorten(target.text)}"`,
      hint,
    );
  }
  let text = '';
  if (cursor.readText(SPACE) === '') cursor.expectText('?>');
  else text = normalizeLineEnds(cursor.readTextUntil('?>', 'processing instruction', at));
  return {
    kind: 'processing-instruction',
    target: literal(target.text, target),
    content: literal(text, at),
    at,
  };
}

function readName(cursor: Cursor, what: string, hint?: string): Token {
  const start = cursor.offset;
  const text = cursor.readText(LEXICAL_NAME);
  if (text === '') throw cursor.unexpectedText(what, hint);
  return { kind: 'name', text, start, end: cursor.offset };
}

function readElement(parser: Parser, isNested: boolean): Expr {
  const { cursor, names } = parser;
  const { namespaces, declared: outer } = names;
  const tag = readName(cursor, 'the name of an element after "<"', 'In text, write &lt; for "<".');
  const attributes = readStartTag(parser, tag);
  const name = names.resolve(tag, names.elementNamespace);
  const content = resolveAttributes(parser, attributes);
  if (!cursor.acceptText('/>')) {
    cursor.expectText('>');
    readContent(parser, tag, content);
    readEndTag(cursor, tag);
  }
  const { declared } = names;
  names.namespaces = namespaces;
  names.declared = outer;
  return { kind: 'element', name, declared, content, isNested, at: tag };
}

/**
 * Reads a tag's attributes, and brings its namespaces into scope. A declaration holds even for the attributes
 * before it, so the tag is skimmed first. Skimming notes the declarations of the tags inside it too, which keeps
 * the parser from reading any text more than twice.
 */
function readStartTag(parser: Parser, tag: Token): WrittenAttribute[] {
  const { cursor, names, tagDeclarations } = parser;
  if (!tagDeclarations.has(tag.start)) {
    const { isSkimming } = cursor;
    cursor.isSkimming = true;
    tagDeclarations.set(tag.start, declarationsOf(readAttributes(parser)));
    cursor.isSkimming = isSkimming;
    if (isSkimming) return [];
    cursor.offset = tag.end;
  }
  const declarations = tagDeclarations.get(tag.start);
  if (declarations?.size) {
    names.bind(declarations);
    names.declared = new Map([...names.declared, ...declarations]);
  }
  return readAttributes(parser);
}

/** Gives the prefix that an attribute of this name declares, if it declares one. */
function declaredPrefix({ text }: Token): string | undefined {
  return text === 'xmlns' || text.startsWith('xmlns:') ? text.slice('xmlns:'.length) : undefined;
}

function declarationsOf(attributes: readonly WrittenAttribute[]): Namespaces {
  const declarations = new Map<string, string>();
  for (const { name, text } of attributes) {
    const prefix = declaredPrefix(name);
    if (prefix === undefined || prefix === 'xml') continue;
    // A faulty declaration still binds its prefix, so that the error reported is the fault itself.
    const uri = collapseSpace(text ?? '');
    declarations.set(prefix, uri === '' && prefix !== '' ? XMLNS_NAMESPACE : uri);
  }
  return declarations;
}

function readAttributes(parser: Parser): WrittenAttribute[] {
  const { cursor } = parser;
  const attributes: WrittenAttribute[] = [];
  for (;;) {
    const hasSpace = cursor.readText(SPACE) !== '';
    if (cursor.query[cursor.offset] === '>' || cursor.query.startsWith('/>', cursor.offset))
      return attributes;
    if (!hasSpace) throw cursor.unexpectedText('a space, ">" or "/>"');
    const name = readName(cursor, 'the name of an attribute, ">" or "/>"');
    cursor.readText(SPACE);
    cursor.expectText('=');
    cursor.readText(SPACE);
    attributes.push(readAttributeValue(parser, name));
  }
}

function readAttributeValue(parser: Parser, name: Token): WrittenAttribute {
  const { cursor } = parser;
  const quote = cursor.readText(/["']/y);
  if (quote === '') throw cursor.unexpectedText('a value in quotes', `Write ${shorten(name.text)}="{...}".`);
  const plain = quote === '"' ? /[^"{}<&]*/y : /[^'{}<&]*/y;
  const parts: Expr[] = [];
  let text = '';
  for (;;) {
    text += cursor.readText(plain).replace(/\r\n|[\t\r\n]/g, ' ');
    const escaped = cursor.acceptText(quote + quote) ? quote : readEscape(cursor);
    if (escaped !== undefined) {
      text += escaped;
    } else if (cursor.acceptText('{')) {
      if (text !== '') parts.push(literal(text, name));
      text = '';
      parts.push(parser.enclosedInText());
    } else if (cursor.acceptText(quote)) {
      const isConstant = parts.length === 0;
      if (text !== '') parts.push(literal(text, name));
      return { name, parts, text: isConstant ? text : undefined };
    } else {
      const hint = cursor.offset < cursor.query.length ? 'In a value, write &lt; for "<".' : undefined;
      throw cursor.unexpectedText(`the ${quote} that ends the value of ${shorten(name.text)}`, hint);
    }
  }
}

/** Reads a reference or a doubled brace, if one is next, and gives the text that it stands for. */
function readEscape(cursor: Cursor): string | undefined {
  const start = cursor.offset;
  if (cursor.query[start] === '&') return readReference(cursor);
  if (cursor.acceptText('{{')) return '{';
  if (cursor.acceptText('}}')) return '}';
  if (cursor.query[start] !== '}') return undefined;
  throw cursor.syntaxError(
    { start, end: start + 1 },
    'this "}" closes nothing',
    'In text, write "}}" for "}".',
  );
}

/** Checks the attributes of a start tag, and gives the constructors of those that do not declare namespaces. */
function resolveAttributes({ cursor, names }: Parser, attributes: readonly WrittenAttribute[]): Expr[] {
  const constructors: Expr[] = [];
  const taken = new Set<string>();
  for (const { name: at, parts, text } of attributes) {
    const prefix = declaredPrefix(at);
    const name = prefix === undefined ? names.resolve(at, '') : undefined;
    const key = name?.key ?? at.text;
    if (taken.has(key))
      cursor.report(name ? 'XQST0040' : 'XQST0071', at, `the element has ${shorten(at.text)} twice`);
    taken.add(key);
    if (name) constructors.push({ kind: 'attribute', name, parts, at });
    if (prefix !== undefined) checkDeclaration(cursor, prefix, text && collapseSpace(text), at);
  }
  return constructors;
}

function checkDeclaration(cursor: Cursor, prefix: string, uri: string | undefined, at: Span): void {
  if (uri === undefined) {
    const hint = 'To compute a namespace, write namespace prefix { ... } in the content.';
    cursor.report('XQST0022', at, 'a namespace declaration cannot hold an expression', hint);
  } else if (
    prefix === 'xmlns' ||
    uri === XMLNS_NAMESPACE ||
    (prefix === 'xml') !== (uri === XML_NAMESPACE)
  ) {
    cursor.report('XQST0070', at, 'the prefixes xml and xmlns, and their namespaces, cannot be bound anew');
  } else if (uri === '' && prefix !== '') {
    cursor.report('XQST0085', at, `the prefix "${shorten(prefix)}" needs a namespace that is not empty`);
  }
}

/** Adds an element's content to `content`, and passes the `</` of its end tag. */
function readContent(parser: Parser, tag: Token, content: Expr[]): void {
  const { cursor } = parser;
  for (;;) {
    const start = cursor.offset;
    const text = readCharacters(parser);
    if (text !== '') content.push(literal(text, { start, end: cursor.offset }));
    if (cursor.acceptText('</')) return;
    if (cursor.offset === cursor.query.length) {
      const name = shorten(tag.text);
      throw cursor.syntaxError(tag, `the element <${name}> is not closed`, `End it with </${name}>.`);
    }
    content.push(cursor.acceptText('{') ? parser.enclosedInText() : readNode(parser, true));
  }
}

/** Reads the text up to the next tag or enclosed expression. Boundary space that is stripped gives no text. */
function readCharacters({ cursor, settings }: Parser): string {
  const first = cursor.offset;
  let text = '';
  for (;;) {
    text += normalizeLineEnds(cursor.readText(/[^{}<&]*/y));
    const start = cursor.offset;
    const escaped = cursor.acceptText('<![CDATA[')
      ? normalizeLineEnds(cursor.readTextUntil(']]>', 'CDATA section', { start, end: cursor.offset }))
      : readEscape(cursor);
    if (escaped === undefined) break;
    text += escaped;
  }
  const isBoundarySpace = !/[^ \t\r\n]/.test(cursor.query.slice(first, cursor.offset));
  return isBoundarySpace && !settings.preservesBoundarySpace ? '' : text;
}

function readEndTag(cursor: Cursor, tag: Token): void {
  const expected = `</${shorten(tag.text)}>`;
  const name = readName(cursor, `the end tag ${expected}`);
  // This error is thrown at once, because a missing end tag makes the text after it seem wrong too.
  if (name.text !== tag.text)
    throw located(
      failure('XQST0118', `expected the end tag ${expected}, but found </${shorten(name.text)}>`),
      name,
    );
  cursor.readText(SPACE);
  cursor.expectText('>');
}
