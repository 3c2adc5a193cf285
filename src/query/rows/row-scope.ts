import type { Comparison, Expr } from '../../xpath/ast.js';
import type { Scope } from '../expr/scope.js';
import type { Operand } from '../expr/value-test.js';
import type { Ids } from '../ids.js';
import type { NodeSearch } from '../text/node-search.js';
import type { Rows } from './rows.js';

/** What a plan over rows needs of the query that runs it. A plan is kept between queries, and holds no result. */
export interface RowScope extends Scope {
  /** Returns the value of a comparison's constant right side, which is computed once per query. */
  operand(expr: Expr, operator: Comparison): Operand;
  /** Applies a predicate without going to rows at its top level. */
  filterByIds(nodes: Ids, predicate: Expr): Ids;
  /** Gives this query's search for a needle of `contains`, which must not be empty. */
  searchFor(needle: Buffer): NodeSearch;
  /** Gives what `make` gave earlier in this query for the same key. */
  remember<Value>(key: object, make: () => Value): Value;
}

/** A predicate that has been compiled for the rows of one cluster. */
export interface RowFilter {
  /** Rough nanoseconds for each row of a long run. */
  readonly cost: number;
  /** The estimated share of rows that pass. */
  readonly selectivity: number;
  /** Gives those of `rows` that pass. */
  apply(scope: RowScope, rows: Rows): Rows;
  /** Describes the columns of values that the estimates rest on, for `explain`. */
  statistics(): string[];
}
