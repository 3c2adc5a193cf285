/** Reads sequence types, kind tests, the targets of casts, and variables with their types. */

import type { Span } from '../../../support/query-error.js';
import { nearest } from '../../../support/spelling.js';
import { isNcName } from '../../../xml/names.js';
import { collapseSpace } from '../../atomic/lexical.js';
import { type AtomicType, atomicTypeNamed, XS } from '../../model/atomic-types.js';
import { type QName, XS_NAMESPACE } from '../../model/names.js';
import {
  ANY_ITEM,
  type ItemType,
  type NodeTest,
  type Occurrence,
  type SequenceType,
} from '../../model/sequence-type.js';
import type { Variable } from '../ast.js';
import { readString } from '../literals.js';
import { shorten } from '../slips.js';
import { localVariable } from '../variables.js';
import { readAnnotations } from './annotations.js';
import type { Parser } from './parser.js';

/** Maps the word that starts each kind test to the reader of what is between its parentheses. */
const KIND_TESTS = new Map<string, (parser: Parser) => NodeTest>([
  ['node', () => ({ kind: 'node' })],
  ['text', () => ({ kind: 'node', nodeKind: 'text' })],
  ['comment', () => ({ kind: 'node', nodeKind: 'comment' })],
  ['namespace-node', () => ({ kind: 'node', nodeKind: 'namespace' })],
  ['processing-instruction', readTargetTest],
  ['document-node', readDocumentTest],
  ['element', (parser) => readNamedTest(parser, 'element')],
  ['attribute', (parser) => readNamedTest(parser, 'attribute')],
  ['schema-element', readSchemaTest],
  ['schema-attribute', readSchemaTest],
]);

const LIST_MEMBERS: ReadonlyMap<string, AtomicType> = new Map([
  ['NMTOKENS', XS.NMTOKEN],
  ['IDREFS', XS.IDREF],
  ['ENTITIES', XS.ENTITY],
]);
const ABSTRACT_TYPES: readonly string[] = ['anySimpleType', 'anyAtomicType', 'NOTATION'];
const NON_ATOMIC_TYPES: readonly string[] = ['anyType', 'anySimpleType', 'untyped', ...LIST_MEMBERS.keys()];

export interface CastTarget {
  readonly type: AtomicType;
  readonly isList: boolean;
}

export function readVariableName({ cursor, names }: Parser): { name: QName; at: Span } {
  if (!cursor.is('$')) throw cursor.unexpected('a variable such as $x');
  const dollar = cursor.advance();
  return { name: names.read('', 'the name of a variable'), at: cursor.spanFrom(dollar) };
}

/** Reads `$name`. The variable is not yet in scope. */
export function readVariable(parser: Parser): Variable {
  const { name, at } = readVariableName(parser);
  return localVariable(name, at);
}

/** Reads `$name` or `$name as type`. The variable is not yet in scope. */
export function readTypedVariable(parser: Parser): Variable {
  const { name, at } = readVariableName(parser);
  return localVariable(name, at, readDeclaredType(parser));
}

export function readDeclaredType(parser: Parser): SequenceType | undefined {
  return parser.cursor.accept('as') ? readSequenceType(parser) : undefined;
}

export function readSequenceType(parser: Parser): SequenceType {
  const { cursor } = parser;
  if (cursor.is('empty-sequence', '(')) {
    cursor.advance();
    cursor.advance();
    cursor.expect(')');
    return { item: ANY_ITEM, occurrence: '0' };
  }
  const item = readItemType(parser);
  const occurrence: Occurrence = (['?', '*', '+'] as const).find((mark) => cursor.accept(mark)) ?? '1';
  return { item, occurrence };
}

export function readItemType(parser: Parser): ItemType {
  parser.descend(parser.cursor.token);
  const type = readBareItemType(parser);
  parser.ascend();
  return type;
}

function readBareItemType(parser: Parser): ItemType {
  const { cursor } = parser;
  if (cursor.accept('(')) {
    const inner = readItemType(parser);
    cursor.expect(')');
    return inner;
  }
  if (cursor.is('%') || cursor.is('function', '(')) return readFunctionTest(parser);
  if (isAtKindTest(parser)) return readKindTest(parser);
  if (!['item', 'map', 'array'].some((word) => cursor.is(word, '(')))
    return { kind: 'atomic', type: readAtomicType(parser) };

  const word = cursor.advance().text;
  cursor.advance();
  let type = ANY_ITEM;
  if (word === 'map') type = readMapTest(parser);
  else if (word === 'array')
    type = cursor.accept('*') ? { kind: 'array' } : { kind: 'array', member: readSequenceType(parser) };
  cursor.expect(')');
  return type;
}

function readMapTest(parser: Parser): ItemType {
  if (parser.cursor.accept('*')) return { kind: 'map' };
  const key = readAtomicType(parser);
  parser.cursor.expect(',');
  return { kind: 'map', entry: { key, value: readSequenceType(parser) } };
}

function readFunctionTest(parser: Parser): ItemType {
  const { cursor } = parser;
  readAnnotations(parser);
  cursor.expect('function');
  cursor.expect('(');
  if (cursor.accept('*')) {
    cursor.expect(')');
    return { kind: 'function' };
  }
  const parameters = cursor.listUntil(')', () => readSequenceType(parser));
  cursor.expect('as');
  return { kind: 'function', signature: { parameters, result: readSequenceType(parser) } };
}

function readTypeName({ names }: Parser): QName {
  return names.read(names.elementNamespace, 'a type such as xs:string');
}

function atomicTypeOf(name: QName): AtomicType | undefined {
  return name.uri === XS_NAMESPACE ? atomicTypeNamed(name.local) : undefined;
}

function readAtomicType(parser: Parser): AtomicType {
  const name = readTypeName(parser);
  return atomicTypeOf(name) ?? reportUnknownType(parser, 'XPST0051', name, 'an atomic type');
}

/** Reports the name that the cursor has just passed, and returns a type to go on with. */
function reportUnknownType({ cursor }: Parser, code: string, name: QName, what: string): AtomicType {
  const { local } = name;
  const meant = nearest(local, Object.keys(XS));
  let hint = meant && `Did you mean xs:${meant}?`;
  if (KIND_TESTS.has(local) || local === 'item') hint = `Did you mean ${local}()?`;
  if (local === 'map' || local === 'array' || local === 'function') hint = `Did you mean ${local}(*)?`;
  cursor.report(code, cursor.previous, `${shorten(cursor.previous.text)} is not ${what}`, hint);
  return XS.string;
}

/** Gives the type that a cast or a constructor function of this name makes, if there is one. */
export function castTargetOf(name: QName): CastTarget | undefined {
  if (name.uri !== XS_NAMESPACE || ABSTRACT_TYPES.includes(name.local)) return undefined;
  const member = LIST_MEMBERS.get(name.local);
  const type = member ?? atomicTypeNamed(name.local);
  return type && { type, isList: member !== undefined };
}

export function readCastTarget(parser: Parser): CastTarget {
  const name = readTypeName(parser);
  if (name.uri === XS_NAMESPACE && ABSTRACT_TYPES.includes(name.local))
    parser.cursor.report('XPST0080', parser.cursor.previous, `nothing can be cast to xs:${name.local}`);
  return (
    castTargetOf(name) ?? {
      type: reportUnknownType(parser, 'XQST0052', name, 'a simple type'),
      isList: false,
    }
  );
}

export function isAtKindTest({ cursor }: Parser): boolean {
  return KIND_TESTS.has(cursor.token.text) && cursor.peek().text === '(';
}

export function readKindTest(parser: Parser): NodeTest {
  const { cursor } = parser;
  const read = KIND_TESTS.get(cursor.token.text);
  if (!read) throw cursor.unexpected('a test such as element()');
  cursor.advance();
  cursor.expect('(');
  const test = read(parser);
  cursor.expect(')');
  return test;
}

function readTargetTest({ cursor }: Parser): NodeTest {
  const test: NodeTest = { kind: 'node', nodeKind: 'processing-instruction' };
  const first = cursor.token;
  if (isNcName(first.text)) return { ...test, local: cursor.advance().text };
  if (!cursor.isString()) return test;
  const local = collapseSpace(readString(cursor));
  if (!isNcName(local))
    cursor.report('XPTY0004', cursor.spanFrom(first), `"${shorten(local)}" is not a name without a colon`);
  return { ...test, local };
}

function readDocumentTest(parser: Parser): NodeTest {
  const test: NodeTest = { kind: 'node', nodeKind: 'document' };
  const hasElement = parser.cursor.is('element') || parser.cursor.is('schema-element');
  return hasElement ? { ...test, rootElement: readKindTest(parser) } : test;
}

function readNamedTest(parser: Parser, nodeKind: 'element' | 'attribute'): NodeTest {
  const { cursor, names } = parser;
  if (cursor.is(')')) return { kind: 'node', nodeKind };
  if (cursor.token.kind === 'wildcard') throw cursor.unexpected('a name or "*"');
  const test: NodeTest = { kind: 'node', nodeKind, ...names.readNodePattern(nodeKind, 'a name, "*" or ")"') };
  if (!cursor.accept(',')) return test;
  const name = readTypeName(parser);
  const isKnown = atomicTypeOf(name) || (name.uri === XS_NAMESPACE && NON_ATOMIC_TYPES.includes(name.local));
  if (!isKnown) reportUnknownType(parser, 'XPST0008', name, 'a known type');
  // The mark admits nilled elements, and without a schema there are none.
  if (nodeKind === 'element') cursor.accept('?');
  return { ...test, annotation: name.local };
}

function readSchemaTest({ cursor, names }: Parser): NodeTest {
  const name = shorten(String(names.read('', 'a name')));
  const hint = `Schemas are not supported. Write element(${name}) or attribute(${name}).`;
  cursor.report('XPST0008', cursor.previous, `no schema declares ${name}`, hint);
  return { kind: 'node' };
}
