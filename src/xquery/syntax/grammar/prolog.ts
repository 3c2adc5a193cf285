/** Reads the prolog. After the setters, it declares variables, functions, options and the context item. */

import { nearest } from '../../../support/spelling.js';
import { failure, located } from '../../model/errors.js';
import { OUTPUT_NAMESPACE } from '../../model/names.js';
import type { SequenceType } from '../../model/sequence-type.js';
import type { ContextItemDeclaration, Expr, FunctionDeclaration, VariableDeclaration } from '../ast.js';
import { readString } from '../literals.js';
import { RESERVED_NAMESPACES, XQUERY_NAMESPACE } from '../names.js';
import { shorten } from '../slips.js';
import { readAnnotations } from './annotations.js';
import { readFunction, readFunctionName } from './calls.js';
import { isOperator } from './operators.js';
import type { Parser } from './parser.js';
import { isAtSetter, readVersion, SetterReader } from './setters.js';
import { readItemType, readTypedVariable } from './types.js';

const DECLARATIONS: readonly string[] = ['variable', 'function', '%', 'option', 'context'];

const OUTPUT_OPTIONS: readonly string[] = (
  'allow-duplicate-names byte-order-mark cdata-section-elements doctype-public doctype-system encoding ' +
  'escape-uri-attributes html-version include-content-type indent item-separator json-node-output-method ' +
  'media-type method normalization-form omit-xml-declaration parameter-document standalone ' +
  'suppress-indentation undeclare-prefixes version'
).split(' ');

export interface Prolog {
  readonly variables: VariableDeclaration[];
  readonly functions: FunctionDeclaration[];
  contextItem: ContextItemDeclaration | undefined;
}

export function parseProlog(parser: Parser): Prolog {
  const { cursor } = parser;
  readVersion(parser);
  if (cursor.is('module', 'namespace')) {
    const hint = 'Replace "module namespace" with "declare namespace", and end with an expression to run.';
    throw located(failure('XQST0016', 'this is a library module, which cannot be run', hint), cursor.token);
  }
  new SetterReader(parser).readAll();

  const prolog: Prolog = { variables: [], functions: [], contextItem: undefined };
  const signatures = new Set<string>();
  while (DECLARATIONS.some((word) => cursor.is('declare', word))) {
    cursor.advance();
    readDeclaration(parser, prolog, signatures);
    cursor.expect(';', 'Each declaration ends with ";".');
  }
  rejectStrayDeclaration(parser);
  return prolog;
}

function rejectStrayDeclaration(parser: Parser): void {
  const { cursor } = parser;
  if (isAtSetter(parser))
    throw cursor.syntaxError(
      cursor.token,
      'this declaration must come before those of variables, functions and options',
    );
  if (cursor.is('declare', 'updating') || cursor.is('declare', 'revalidation'))
    throw cursor.syntaxError(cursor.peek(), 'updates (the XQuery Update Facility) are not supported');
  if (!cursor.is('declare')) return;
  // An element can be named "declare", and then an operator may follow it.
  const word = cursor.peek();
  if (word.kind !== 'name' || isOperator(word.text)) return;
  cursor.advance();
  throw cursor.unexpected('a declaration such as "variable", "function", "namespace" or "option"');
}

/** `signatures` holds the name and arity of each function declared so far. */
function readDeclaration(parser: Parser, prolog: Prolog, signatures: Set<string>): void {
  const { cursor } = parser;
  if (cursor.accept('option')) {
    readOption(parser);
  } else if (cursor.accept('context')) {
    if (prolog.contextItem) cursor.report('XQST0099', cursor.previous, 'the context item is declared twice');
    prolog.contextItem = readContextItem(parser);
  } else {
    const [, second] = readAnnotations(parser);
    const isVariable = cursor.expectOneOf('variable', 'function') === 'variable';
    if (second)
      cursor.report(
        isVariable ? 'XQST0116' : 'XQST0106',
        second,
        'a declaration can be %public or %private only once',
      );
    if (isVariable) prolog.variables.push(readGlobalVariable(parser));
    else prolog.functions.push(readFunctionDeclaration(parser, signatures));
  }
}

function readGlobalVariable(parser: Parser): VariableDeclaration {
  const { variables } = parser;
  const variable = variables.declareGlobal(readTypedVariable(parser));
  variables.initializing = variable.name;
  const declaration = { variable, ...readValue(parser) };
  variables.initializing = undefined;
  return declaration;
}

function readContextItem(parser: Parser): ContextItemDeclaration {
  parser.cursor.expect('item');
  const type: SequenceType | undefined = parser.cursor.accept('as')
    ? { item: readItemType(parser), occurrence: '1' }
    : undefined;
  return { type, ...readValue(parser) };
}

function readValue(parser: Parser): { isExternal: boolean; value: Expr | undefined } {
  const isExternal = parser.cursor.expectOneOf(':=', 'external') === 'external';
  return { isExternal, value: !isExternal || parser.cursor.accept(':=') ? parser.single() : undefined };
}

function readFunctionDeclaration(parser: Parser, signatures: Set<string>): FunctionDeclaration {
  const { cursor } = parser;
  const at = cursor.token;
  const name = readFunctionName(parser);
  const shown = shorten(at.text);
  const hint = `Name it local:${shorten(name.local)}, here and where it is called.`;
  if (name.uri === '') cursor.report('XQST0060', at, `the function ${shown} is in no namespace`, hint);
  if (RESERVED_NAMESPACES.has(name.uri))
    cursor.report(
      'XQST0045',
      at,
      `the function ${shown} would be in the reserved namespace ${name.uri}`,
      hint,
    );

  const fields = readFunction(parser, () => {
    if (!cursor.accept('external')) return parser.enclosed();
    cursor.report('XPST0017', at, `there is no external function ${shown}`, 'Give it a body in braces.');
    return { kind: 'sequence', items: [], at };
  });
  const arity = fields.parameters.length;
  const signature = `${name.key}#${arity}`;
  if (signatures.has(signature))
    cursor.report('XQST0034', at, `the function ${shown}#${arity} is declared twice`);
  signatures.add(signature);
  return { name, ...fields, at };
}

/** The specification has a processor ignore the options in namespaces that it does not know. */
function readOption({ cursor, names, settings }: Parser): void {
  const at = cursor.token;
  const { uri, local } = names.read(XQUERY_NAMESPACE, 'the name of an option');
  const value = readString(cursor);
  if (uri !== OUTPUT_NAMESPACE) return;
  if (!OUTPUT_OPTIONS.includes(local)) {
    const meant = nearest(local, OUTPUT_OPTIONS);
    cursor.report(
      'XQST0109',
      at,
      `a query cannot set the output option ${shorten(local)}`,
      meant && `Did you mean ${meant}?`,
    );
  } else if (settings.outputOptions.has(local)) {
    cursor.report('XQST0110', at, `the output option ${local} is declared twice`);
  } else if (local === 'parameter-document') {
    cursor.report(
      'XQST0119',
      at,
      'a query cannot read a parameter document',
      'Declare each output option itself.',
    );
  }
  settings.outputOptions.set(local, value);
}
