import type { Slice } from '../../storage/pages/tape.js';
import type { Expr } from '../../xpath/ast.js';
import type { Ids } from '../ids.js';
import type { ExpandedName } from '../nodes/names.js';
import type { QueryRun } from '../run.js';

/** XPath's context. One object is changed and passed again for each node. */
export interface Focus {
  node: number;
  position: number;
  size: number;
}

/** An expression that has been prepared for some context nodes, and may be given only those. */
export type Prepared<Value> = (focus: Focus) => Value;

export interface PreparedNodes {
  all: Prepared<Ids>;
  count: Prepared<number>;
  /** In document order, or `NO_NODE`. */
  first: Prepared<number>;
}

/** The nodes that a query can see, and what expressions need to know of them. */
export interface Scope {
  readonly run: QueryRun;
  /** The context of the query itself, which also serves for constant expressions. */
  readonly focus: Focus;
  /** If so, an absolute path in a predicate is not one constant: each node has its own document's. */
  readonly hasSeveralRoots: boolean;
  /** Valid until the next read from the store. It may be cut short anywhere after `enough` bytes. */
  stringValue(id: number, enough?: number): Slice;
  /** The same in pieces, for a value too long to hold. */
  stringValuePieces(id: number): Iterable<Uint8Array>;
  /** A quick test, which may be false even when the value lacks `needle`. */
  cannotContain(id: number, needle: Buffer): boolean;
  expandedName(id: number): ExpandedName;
  qualifiedName(id: number): string;
  languageOf(id: number): string | undefined;
  /** Without `contexts`, the expression is evaluated once, for the query's own context. */
  prepareNodes(expr: Expr, contexts: Ids | undefined): PreparedNodes;
  /** For a node-set evaluated once. It stops at the first node that it finds. */
  prepareNonEmpty(expr: Expr): Prepared<boolean>;
  /** For a predicate that is not positional. */
  filter(nodes: Ids, predicate: Expr): Ids;
  /** For any predicate. A number is compared with the position. */
  preparePredicate(predicate: Expr, contexts: Ids): Prepared<boolean>;
}

/** Prepares expressions for one set of contexts, converting each to the type asked for. */
export interface Compiler {
  readonly scope: Scope;
  boolean(expr: Expr): Prepared<boolean>;
  number(expr: Expr): Prepared<number>;
  string(expr: Expr): Prepared<string>;
  nodes(expr: Expr): PreparedNodes;
}
