/** Reads the first part of the prolog: the version, namespaces, imports and settings. */

import type { Span } from '../../../support/query-error.js';
import { isNcName } from '../../../xml/names.js';
import { isAbsoluteUri, resolveUri } from '../../atomic/uris.js';
import { failure, located } from '../../model/errors.js';
import { XML_NAMESPACE } from '../../model/names.js';
import { readString, readUri } from '../literals.js';
import { XMLNS_NAMESPACE } from '../names.js';
import { shorten } from '../slips.js';
import { readDecimalFormat } from './decimal-formats.js';
import type { Parser } from './parser.js';

const VERSIONS: readonly string[] = ['1.0', '3.0', '3.1'];

const SETTERS = [
  'base-uri',
  'boundary-space',
  'construction',
  'copy-namespaces',
  'decimal-format',
  'default',
  'namespace',
  'ordering',
] as const;

export function isAtSetter({ cursor }: Parser): boolean {
  if (cursor.is('import')) return cursor.is('import', 'schema') || cursor.is('import', 'module');
  return SETTERS.some((word) => cursor.is('declare', word));
}

export function readVersion({ cursor }: Parser): void {
  if (!cursor.is('xquery', 'version') && !cursor.is('xquery', 'encoding')) return;
  const first = cursor.advance();
  if (cursor.accept('version')) {
    const version = readString(cursor);
    if (!VERSIONS.includes(version)) {
      const error = failure(
        'XQST0031',
        `XQuery version "${shorten(version)}" is not supported`,
        'Write "3.1".',
      );
      throw located(error, cursor.spanFrom(first));
    }
  }
  if (cursor.accept('encoding')) {
    const encoding = readString(cursor);
    if (!/^[A-Za-z][\w.-]*$/.test(encoding))
      cursor.report(
        'XQST0087',
        cursor.spanFrom(first),
        `"${shorten(encoding)}" is not the name of an encoding`,
      );
  }
  cursor.expect(';');
}

export class SetterReader {
  private readonly parser: Parser;
  /** What has been declared, in the words of the message for a second declaration. */
  private readonly declared = new Set<string>();
  private collation: { readonly uri: string; readonly at: Span } | undefined = undefined;

  constructor(parser: Parser) {
    this.parser = parser;
  }

  readAll(): void {
    const { cursor, settings } = this.parser;
    while (isAtSetter(this.parser)) {
      const first = cursor.advance();
      const at = { start: first.start, end: cursor.token.end };
      if (first.text === 'import') this.readImport(at);
      else this.readSetter(at);
      cursor.expect(';', 'Each declaration ends with ";".');
    }
    // The collation is relative to the base URI, which may be declared after it.
    if (this.collation)
      settings.defaultCollation = settings.resolveCollation(
        cursor,
        this.collation.uri,
        this.collation.at,
        'XQST0038',
      );
  }

  private once(what: string, code: string, at: Span): void {
    if (this.declared.has(what)) this.parser.cursor.report(code, at, `${what} is declared twice`);
    this.declared.add(what);
  }

  private readSetter(at: Span): void {
    const { cursor, settings, names } = this.parser;
    switch (cursor.expectOneOf(...SETTERS)) {
      case 'base-uri': {
        this.once('the base URI', 'XQST0032', at);
        const uri = readUri(cursor);
        const base = isAbsoluteUri(uri) ? undefined : settings.baseUri;
        settings.baseUri = base === undefined ? uri : (resolveUri(uri, base) ?? uri);
        break;
      }
      case 'boundary-space':
        this.once('boundary-space', 'XQST0068', at);
        settings.preservesBoundarySpace = cursor.expectOneOf('preserve', 'strip') === 'preserve';
        break;
      case 'construction':
        this.once('the construction mode', 'XQST0067', at);
        settings.preservesTypes = cursor.expectOneOf('preserve', 'strip') === 'preserve';
        break;
      case 'copy-namespaces':
        this.once('copy-namespaces', 'XQST0055', at);
        settings.preservesNamespaces = cursor.expectOneOf('preserve', 'no-preserve') === 'preserve';
        cursor.expect(',');
        settings.inheritsNamespaces = cursor.expectOneOf('inherit', 'no-inherit') === 'inherit';
        break;
      case 'decimal-format': {
        const { key } = names.read('', 'the name of a decimal format');
        this.once(`the decimal format ${key.replace('Q{}', '')}`, 'XQST0111', at);
        settings.decimalFormats.set(key, readDecimalFormat(cursor, at));
        break;
      }
      case 'default':
        this.readDefault(at);
        break;
      case 'namespace':
        this.readNamespace();
        break;
      case 'ordering':
        this.once('the ordering mode', 'XQST0065', at);
        cursor.expectOneOf('ordered', 'unordered');
    }
  }

  private readDefault(at: Span): void {
    const { cursor, settings, names } = this.parser;
    const word = cursor.expectOneOf('element', 'function', 'collation', 'order', 'decimal-format');
    if (word === 'collation') {
      this.once('the default collation', 'XQST0038', at);
      const first = cursor.token;
      this.collation = { uri: readUri(cursor), at: cursor.spanFrom(first) };
    } else if (word === 'order') {
      this.once('the default order', 'XQST0069', at);
      cursor.expect('empty');
      settings.isEmptyGreatest = cursor.expectOneOf('greatest', 'least') === 'greatest';
    } else if (word === 'decimal-format') {
      this.once('the default decimal format', 'XQST0111', at);
      settings.decimalFormats.set('', readDecimalFormat(cursor, at));
    } else {
      this.once(`the default ${word} namespace`, 'XQST0066', at);
      cursor.expect('namespace');
      const uri = this.readNamespaceUri();
      if (word === 'element') names.bind([['', uri]]);
      else names.functionNamespace = uri;
    }
  }

  private readNamespace(): void {
    this.parser.names.bind([[this.readPrefix(), this.readNamespaceUri()]]);
  }

  /** Reads `prefix =`. */
  private readPrefix(): string {
    const { cursor } = this.parser;
    const hint = 'Write declare namespace prefix = "URI";';
    if (!isNcName(cursor.token.text)) throw cursor.unexpected('a prefix', hint);
    const at = cursor.advance();
    const prefix = at.text;
    if (prefix === 'xml' || prefix === 'xmlns')
      cursor.report('XQST0070', at, `the prefix ${prefix} cannot be declared`);
    this.once(`the prefix "${prefix}"`, 'XQST0033', at);
    cursor.expect('=', hint);
    return prefix;
  }

  private readNamespaceUri(): string {
    const { cursor } = this.parser;
    const first = cursor.token;
    const uri = readUri(cursor);
    if (uri === XML_NAMESPACE || uri === XMLNS_NAMESPACE)
      cursor.report('XQST0070', cursor.spanFrom(first), `the namespace ${uri} cannot be declared`);
    return uri;
  }

  /** No import is supported, but a fault in the declaration itself is reported first. */
  private readImport(at: Span): void {
    const { cursor } = this.parser;
    const isSchema = cursor.advance().text === 'schema';
    const hasPrefix = cursor.accept('namespace');
    if (hasPrefix) this.readPrefix();
    else if (isSchema && cursor.is('default'))
      for (const word of ['default', 'element', 'namespace']) cursor.expect(word);
    if (readUri(cursor) === '' && (hasPrefix || !isSchema))
      cursor.report(
        isSchema ? 'XQST0057' : 'XQST0088',
        at,
        'this import needs a namespace that is not empty',
      );
    if (cursor.accept('at')) cursor.separated(',', () => readUri(cursor));
    if (isSchema) cursor.report('XQST0009', at, 'importing a schema is not supported');
    else
      cursor.report(
        'XQST0016',
        at,
        'importing a module is not supported',
        'Declare its functions in the query.',
      );
  }
}
