/** Qualified names, and the namespaces that XQuery gives a meaning to. */

export { XML_NAMESPACE } from '../../xml/namespaces.js';

export const XS_NAMESPACE = 'http://www.w3.org/2001/XMLSchema';
export const XSI_NAMESPACE = 'http://www.w3.org/2001/XMLSchema-instance';
export const FN_NAMESPACE = 'http://www.w3.org/2005/xpath-functions';
export const MATH_NAMESPACE = 'http://www.w3.org/2005/xpath-functions/math';
export const MAP_NAMESPACE = 'http://www.w3.org/2005/xpath-functions/map';
export const ARRAY_NAMESPACE = 'http://www.w3.org/2005/xpath-functions/array';
export const LOCAL_NAMESPACE = 'http://www.w3.org/2005/xquery-local-functions';
export const ERR_NAMESPACE = 'http://www.w3.org/2005/xqt-errors';
export const OUTPUT_NAMESPACE = 'http://www.w3.org/2010/xslt-xquery-serialization';

/** Maps prefixes to namespace URIs. The empty prefix stands for the default namespace of elements and types. */
export type Namespaces = ReadonlyMap<string, string>;

/** A name with its namespace. The URI and the prefix are empty when it has none. */
export class QName {
  readonly uri: string;
  readonly local: string;
  readonly prefix: string;

  constructor(uri: string, local: string, prefix = '') {
    this.uri = uri;
    this.local = local;
    this.prefix = prefix;
  }

  /** The form `Q{uri}local`, which is the same for equal names. */
  get key(): string {
    return `Q{${this.uri}}${this.local}`;
  }

  equals(other: QName): boolean {
    return this.local === other.local && this.uri === other.uri;
  }

  toString(): string {
    return this.prefix === '' ? this.local : `${this.prefix}:${this.local}`;
  }
}
