/** Resolves the names in a query to their namespaces. */

import type { Span } from '../../support/query-error.js';
import { nearest } from '../../support/spelling.js';
import {
  ARRAY_NAMESPACE,
  ERR_NAMESPACE,
  FN_NAMESPACE,
  LOCAL_NAMESPACE,
  MAP_NAMESPACE,
  MATH_NAMESPACE,
  type Namespaces,
  OUTPUT_NAMESPACE,
  QName,
  XML_NAMESPACE,
  XS_NAMESPACE,
  XSI_NAMESPACE,
} from '../model/names.js';
import type { Cursor } from './cursor.js';
import { bracedUriAt } from './literals.js';
import { shorten } from './slips.js';
import type { Token } from './tokens.js';

/** This is the namespace of annotations and options that have no prefix. */
export const XQUERY_NAMESPACE = 'http://www.w3.org/2012/xquery';
export const XMLNS_NAMESPACE = 'http://www.w3.org/2000/xmlns/';

/** A query cannot declare functions or use annotations of its own in these namespaces. */
export const RESERVED_NAMESPACES: ReadonlySet<string> = new Set([
  XML_NAMESPACE,
  XS_NAMESPACE,
  XSI_NAMESPACE,
  FN_NAMESPACE,
  MATH_NAMESPACE,
  MAP_NAMESPACE,
  ARRAY_NAMESPACE,
  XQUERY_NAMESPACE,
]);

const PREDECLARED: Namespaces = new Map([
  ['xml', XML_NAMESPACE],
  ['xs', XS_NAMESPACE],
  ['xsi', XSI_NAMESPACE],
  ['fn', FN_NAMESPACE],
  ['local', LOCAL_NAMESPACE],
  ['math', MATH_NAMESPACE],
  ['map', MAP_NAMESPACE],
  ['array', ARRAY_NAMESPACE],
  ['err', ERR_NAMESPACE],
  ['output', OUTPUT_NAMESPACE],
]);

export interface NamespaceOptions {
  /** The caller's prefixes. The empty prefix gives the default namespace of elements. */
  readonly namespaces: Namespaces;
  /** Gives the namespace of a prefix that is bound nowhere else. */
  fallbackNamespace?(prefix: string): string | undefined;
  /** Whether a name test matches its local name in any namespace, whatever its prefix. */
  readonly ignoreNamespaces?: boolean;
}

/** An absent field matches anything. */
export interface NamePattern {
  readonly uri?: string;
  readonly local?: string;
}

export class NameScope {
  /** The prefixes in scope. The tree keeps these maps, so they are replaced and never changed. */
  namespaces: Namespaces;
  /** The declarations of the direct constructors around the cursor. `xmlns=""` is kept as an empty URI. */
  declared: Namespaces = new Map();
  functionNamespace: string = FN_NAMESPACE;
  private readonly cursor: Cursor;
  private readonly options: NamespaceOptions;

  constructor(cursor: Cursor, options: NamespaceOptions) {
    this.cursor = cursor;
    this.options = options;
    this.namespaces = PREDECLARED;
    this.bind(options.namespaces);
  }

  get elementNamespace(): string {
    return this.namespaces.get('') ?? '';
  }

  /** Brings prefixes into scope. An empty URI takes its prefix out of scope. */
  bind(bindings: Iterable<readonly [string, string]>): void {
    const namespaces = new Map(this.namespaces);
    for (const [prefix, uri] of bindings) {
      if (uri === '') namespaces.delete(prefix);
      else namespaces.set(prefix, uri);
    }
    this.namespaces = namespaces;
  }

  /** Reads a name, which is in `defaultUri` if it has no prefix. `what` completes the message "expected ...". */
  read(defaultUri: string, what: string): QName {
    if (this.cursor.token.kind !== 'name') throw this.cursor.unexpected(what);
    return this.resolve(this.cursor.advance(), defaultUri);
  }

  resolve(token: Token, defaultUri: string): QName {
    const { text } = token;
    if (text.startsWith('Q{')) {
      const uri = bracedUriAt(this.cursor, token.start);
      if (uri === XMLNS_NAMESPACE) this.cursor.report('XQST0070', token, `no name can be in ${uri}`);
      return new QName(uri, text.slice(text.indexOf('}') + 1));
    }
    const colon = text.indexOf(':');
    if (colon < 0) return new QName(defaultUri, text);
    const prefix = text.slice(0, colon);
    return new QName(this.uriOf(prefix, token), text.slice(colon + 1), prefix);
  }

  /** Reads a name or a wildcard. */
  readPattern(defaultUri: string, what: string): NamePattern {
    const { cursor } = this;
    if (cursor.accept('*')) return {};
    if (cursor.token.kind !== 'name' && cursor.token.kind !== 'wildcard') throw cursor.unexpected(what);
    const token = cursor.advance();
    if (token.text.startsWith('*:')) return { local: token.text.slice(2) };
    const { uri, local } = this.resolve(token, defaultUri);
    return local === '*' ? { uri } : { uri, local };
  }

  /** Reads the pattern for the name of an element or an attribute. */
  readNodePattern(nodeKind: 'element' | 'attribute', what: string): NamePattern {
    const { kind, text } = this.cursor.token;
    if (this.options.ignoreNamespaces && (kind === 'name' || kind === 'wildcard') && !text.startsWith('Q{')) {
      this.cursor.advance();
      return text.endsWith('*') ? {} : { local: text.slice(text.indexOf(':') + 1) };
    }
    return this.readPattern(nodeKind === 'element' ? this.elementNamespace : '', what);
  }

  private uriOf(prefix: string, at: Span): string {
    if (this.cursor.isSkimming) return '';
    const uri = this.namespaces.get(prefix) ?? this.options.fallbackNamespace?.(prefix);
    if (uri !== undefined) return uri;
    if (this.cursor.firstError) return '';
    const shown = shorten(prefix);
    const meant = nearest(prefix, [...this.namespaces.keys()].filter(Boolean));
    const advice = `Start the query with declare namespace ${shown} = "URI"; or pass --ns ${shown}=URI.`;
    const hint = meant ? `Did you mean "${meant}"? ${advice}` : advice;
    this.cursor.report('XPST0081', at, `the prefix "${shown}" is not bound to a namespace`, hint);
    return '';
  }
}
