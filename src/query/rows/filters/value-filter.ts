/** The filter that tests each row's own value. Every predicate on values ends here. */

import { IntList } from '../../../storage/spill/int-list.js';
import { hashNumber, hashValue, indexKey, OUTSIDE_KEY } from '../../../tapes/values/value-index.js';
import type { Comparison, Expr } from '../../../xpath/ast.js';
import { parseNumberBytes } from '../../../xpath/number.js';
import { sortDistinct } from '../../sort-ids.js';
import type { NodeSearch } from '../../text/node-search.js';
import type { Cluster, RowSpace } from '../clusters.js';
import type { RowFilter, RowScope } from '../row-scope.js';
import { Rows } from '../rows.js';
import type { ConditionForm, ValueCondition } from '../values/conditions.js';
import { type ColumnStatistics, describeColumn, statisticsOf } from '../values/statistics.js';
import { ScanSpace, StripeScan } from '../values/stripe-scan.js';
import { filterByIds } from './logic.js';

/** A test of one value as the planner sees it, before the query's constants have been evaluated. */
export interface ValueTest {
  /** The same test as a predicate on the node itself, for the rows whose value is OUTSIDE. */
  readonly predicate: Expr;
  /** Whether the predicate reads the node's `text()`, and not its string-value. */
  readonly readsTextNode: boolean;
  readonly kind: 'equality' | 'order' | 'prefix' | 'infix' | 'other';
  /** This is known for an order comparison with a literal. */
  readonly limit?: { readonly operator: Comparison; readonly bound: number };
  condition(scope: RowScope): ValueCondition;
}

/** Rough nanoseconds. */
const COST = {
  searchedRow: 0.02,
  code: 1.2,
  entry: 12,
  byte: 0.3,
  spelledNumber: 40,
  string: 150,
  outsideRow: 400,
};
const GUESSED_SELECTIVITY = { equality: 0.1, order: 1 / 3, prefix: 0.1, infix: 0.05, other: 1 / 3 };
/** One look-up in the value index costs about as much as scanning this many rows. */
const ROWS_PER_LOOKUP = 32;

/** Working space for scans. A scan that a condition starts in the middle of another makes its own. */
let spareSpace: ScanSpace | undefined;
const MAX_KEPT_ROWS = 1 << 20;

export class ValueFilter implements RowFilter {
  readonly cost: number;
  readonly selectivity: number;
  private readonly space: RowSpace;
  private readonly cluster: Cluster;
  private readonly test: ValueTest;
  private readonly column: ColumnStatistics;

  constructor(space: RowSpace, cluster: Cluster, test: ValueTest) {
    this.space = space;
    this.cluster = cluster;
    this.test = test;
    this.column = statisticsOf(space, cluster);
    this.cost = costOf(test, this.column);
    this.selectivity = selectivityOf(test, this.column);
  }

  apply(scope: RowScope, rows: Rows): Rows {
    const { test } = this;
    const condition = scope.remember(test, () => test.condition(scope));
    const search = condition.form.kind === 'infix' ? scope.searchFor(condition.form.needle) : undefined;
    const found = search?.filterByIndex(rows, this.cluster.isAttribute);
    // The index finds the needle in the string-value, of which `text()` may be only a piece.
    return found && !test.readsTextNode ? found : this.scan(scope, found ?? rows, condition, search);
  }

  statistics(): string[] {
    return [describeColumn(this.space, this.cluster, this.column)];
  }

  private scan(scope: RowScope, rows: Rows, condition: ValueCondition, search: NodeSearch | undefined): Rows {
    const { space, test } = this;
    const column = space.columns.values.ofCluster(this.cluster.number);
    const memory = spareSpace ?? new ScanSpace();
    spareSpace = undefined;
    const scan = new StripeScan(column, condition, memory);
    const isWorthLookingUp = lookUpsFor(condition.form) * ROWS_PER_LOOKUP <= rows.count;
    for (let rest = rows; rest.count > 0; ) {
      const stripe = column.stripeAt(rest.from);
      const inStripe = rest.between(stripe.from, stripe.to);
      if (stripe.isIndexed && isWorthLookingUp) {
        scope.run.use('value-index');
        scan.testEach(inStripe.intersection(scope.remember(this, () => this.lookUp(condition.form))));
      } else {
        const stripeRows = stripe.to - stripe.from;
        if (!search) scope.run.use('values');
        else if (stripe.outside < stripeRows) scope.run.startTextScan();
        search?.countScanned(Math.floor((stripe.textBytes * inStripe.count) / stripeRows));
        scan.scan(stripe, inStripe);
        scope.run.tick(inStripe.count >> 6);
      }
      rest = rest.between(stripe.to, rest.to);
    }
    const passed = Rows.copyOf(memory.passed.items, memory.passed.length);
    const outside = Rows.copyOf(memory.outside.items, memory.outside.length);
    if (passed.count + outside.count <= MAX_KEPT_ROWS) spareSpace = memory;
    return passed.union(filterByIds(space, scope, outside, test.predicate));
  }

  /** Gives the candidates that the value index has for an equality, in all of the cluster's indexed stripes. */
  private lookUp(form: ConditionForm): Rows {
    const { number, rows } = this.cluster;
    const keys = new Set([OUTSIDE_KEY]);
    if (form.kind === 'number') keys.add(indexKey(hashNumber(form.bound), rows.count));
    for (const value of form.kind === 'one-of' ? form.values() : [])
      keys.add(
        indexKey(hashValue(value, 0, value.length, parseNumberBytes(value, 0, value.length)), rows.count),
      );
    const found = new IntList();
    for (const key of keys) this.space.columns.index.addRowsWithKey(number, key, rows.from, found);
    return Rows.of(sortDistinct(found.view()));
  }
}

/** The value index serves only equalities, so for any other condition the number is infinite. */
function lookUpsFor(form: ConditionForm): number {
  if (form.kind === 'one-of') return form.count;
  return form.kind === 'number' && form.operator === '=' ? 1 : Number.POSITIVE_INFINITY;
}

function costOf({ kind }: ValueTest, column: ColumnStatistics): number {
  const outside = column.outsideShare * COST.outsideRow;
  const perString = kind === 'other' ? COST.string : 0;
  const entries = column.entriesPerRow * (COST.entry + perString) + column.bytesPerRow * COST.byte;
  const numbers =
    kind === 'equality' || kind === 'order' ? 0 : column.numberShare * (COST.spelledNumber + perString);
  const scan = COST.code + entries + numbers;
  const scannedShare = kind === 'equality' ? 1 - column.searchableShare : 1;
  return outside + COST.searchedRow + scannedShare * scan;
}

function selectivityOf(
  { kind, limit }: ValueTest,
  { sharePerValue, outsideShare, least, greatest }: ColumnStatistics,
): number {
  if (kind === 'equality' && outsideShare < 1) return Math.min(sharePerValue, 1 / 2);
  if (!limit || !(least < greatest) || Number.isNaN(limit.bound)) return GUESSED_SELECTIVITY[kind];
  const shareBelow = Math.min(1, Math.max(0, (limit.bound - least) / (greatest - least)));
  return limit.operator[0] === '<' ? shareBelow : 1 - shareBelow;
}
