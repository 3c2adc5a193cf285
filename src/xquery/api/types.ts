/** The public types of `Store.xquery`. `Stored` is the library's type for a stored node. */

import type { NodeKind } from '../model/sequence-type.js';
import type { MapValue } from './rows.js';

/** A node that the query has built. It is in no store, so it has no id. */
export interface ConstructedNode {
  readonly id: undefined;
  /** Whether the node is an element, an attribute, text or another kind. */
  readonly kind: NodeKind;
  /** The name with its prefix, or empty if the node has none. */
  readonly name: string;
  /** Returns the node's string-value. */
  text(): string;
  /** Returns the node as standalone XML. */
  xml(): string;
}

/**
 * An atomic value. An integer is a `bigint` only if a number cannot hold it. A decimal is the nearest number, and
 * a date, a duration or any other type is its string.
 */
export type XQueryAtomic = string | number | bigint | boolean;

export type ItemOf<Stored> =
  | XQueryAtomic
  | Stored
  | ConstructedNode
  | Map<XQueryAtomic, ItemOf<Stored> | null>
  | (ItemOf<Stored> | null)[];

/** The options of `XQueryResult.serialize`. A query's own `output:` options take precedence. */
export interface SerializeOptions {
  /**
   * With `xml`, the default, a node is written as XML, an atomic value as its string, and a map or an array as
   * JSON. `text` writes a node's string-value instead, and `json` writes every item as a JSON value.
   */
  format?: 'xml' | 'text' | 'json';
  /** Indents XML and JSON. Mixed content is left as it is. */
  pretty?: boolean;
  /** The text that follows each item. The default is a newline. */
  end?: string;
}

/** The result of an XQuery. The query runs each time that the result is counted, iterated or serialised. */
export interface ResultOf<Stored> extends Iterable<ItemOf<Stored>> {
  /**
   * The bytes that `contains` scanned in the latest run because there is no text index.
   * @internal
   */
  readonly unindexedBytes: number;
  /** Returns the number of items. */
  count(): number;
  /** Yields the result as text, in pieces, and then returns the number of items. */
  serialize(options?: SerializeOptions): Generator<string, number>;
  /**
   * Yields each item, which must be a map, as a row for `export`.
   * @internal
   */
  rows(): Iterable<MapValue>;
  /** Returns the plan as indented lines, without running the query. */
  explain(): string;
  /**
   * Explains a name in the query that matches nothing in the store, or returns `undefined`. Unless `isEmpty`, it
   * reports only a name that is in another namespace.
   */
  hint(context?: { isEmpty?: boolean }): string | undefined;
}
