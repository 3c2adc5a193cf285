import type { Slice } from '../../storage/pages/tape.js';
import type { Expr } from '../../xpath/ast.js';
import type { Ids } from '../ids.js';
import type { ExpandedName } from '../nodes/names.js';
import type { QueryRun } from '../run.js';
import type { NodeRuns } from './node-runs.js';

/** XPath's context node, position and size. Callers reuse one object, and change it for each node. */
export interface Focus {
  node: number;
  position: number;
  size: number;
}

/**
 * An expression that has been prepared for a set of context nodes. It may be called only with those nodes.
 */
export type Prepared<Value> = (focus: Focus) => Value;

export interface PreparedNodes {
  all: Prepared<Ids>;
  count: Prepared<number>;
  /** Returns the first node in document order, or `NO_NODE`. */
  first: Prepared<number>;
  /** Describes the node-sets of all the contexts as runs, if the expression goes sideways and allows it. */
  runs?: () => NodeRuns | undefined;
}

/** What is kept of a constant expression. One expression can be kept in several forms. */
export type ConstantForm =
  'nodes' | 'store-nodes' | 'any' | 'scalar' | 'number' | 'string' | 'values' | 'bounds';

/** Gives the value that an earlier query kept for a constant expression, or else keeps what `make` returns. */
export type KeepConstant = <Value>(form: ConstantForm, expr: Expr, make: () => Value) => Value;

/** Gives expressions access to the nodes that a query can see. */
export interface Scope {
  readonly run: QueryRun;
  /** The context of the query itself, which also serves for constant expressions. */
  readonly focus: Focus;
  /** If this is true, an absolute path in a predicate is not constant, because each node has its own root. */
  readonly hasSeveralRoots: boolean;
  /** This is present in a query from one node, which a program may repeat for many nodes. */
  readonly keepConstant: KeepConstant | undefined;
  /**
   * Returns a node's string-value, which is valid until the next read from the store. The value may be cut
   * off anywhere after `enough` bytes.
   */
  stringValue(id: number, enough?: number): Slice;
  /** Yields the string-value in pieces, for a value that is too long to hold in memory. */
  stringValuePieces(id: number): Iterable<Uint8Array>;
  /** Tells whether a node's string-value has a needle, which must not be empty. */
  valueContains(id: number, needle: Buffer): boolean;
  expandedName(id: number): ExpandedName;
  qualifiedName(id: number): string;
  xmlOf(id: number): string;
  languageOf(id: number): string | undefined;
  /** Without `contexts`, the expression is evaluated once, for the query's own context. */
  prepareNodes(expr: Expr, contexts: Ids | undefined): PreparedNodes;
  /** Prepares a test that `expr` selects a node. The test runs once, and stops at the first node it finds. */
  prepareNonEmpty(expr: Expr): Prepared<boolean>;
  /** Returns the nodes that pass a predicate, which must not be positional. */
  filter(nodes: Ids, predicate: Expr): Ids;
  /** Prepares any predicate. A numeric result is compared with the context position. */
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
