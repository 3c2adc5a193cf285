import { failure, located } from '../../../model/errors.js';
import type { Compiler } from '../../../runtime/compiler.js';
import type { Context } from '../../../runtime/context.js';
import { type Operator, type PlanLine, planLine } from '../../../runtime/operator.js';
import { rulesOf } from '../../../runtime/rules.js';
import type { OrderClause, OrderKey, Variable } from '../../../syntax/ast.js';
import { describeSequence } from '../../../values/describe.js';
import { SortColumn, type SortKey, sortRows } from '../../../values/sorting.js';
import type { ClauseOperator, Tuples } from '../clause.js';
import { reserveRow, ValueList } from './value-list.js';

/** Under a limit, the tuples are cut back to it when there are twice as many, and at least this many. */
const FEWEST_TO_CUT = 256;

/** Sorts the tuples. Under a limit, it holds only those that may still be among the first. */
export class OrderBy implements ClauseOperator {
  readonly keys: readonly OrderKey[];
  readonly values: readonly Operator[];
  /** The slots of the variables that are used after the clause. */
  readonly slots: readonly number[];
  readonly limit: number;

  constructor(clause: OrderClause, live: readonly Variable[], compiler: Compiler) {
    this.keys = clause.keys;
    this.values = clause.keys.map((key) => compiler.compile(key.value));
    this.slots = live.map((variable) => compiler.slotOf(variable));
    this.limit = clause.limit ?? Number.POSITIVE_INFINITY;
  }

  open(input: Tuples, context: Context): Tuples {
    return new SortedTuples(this, input, context);
  }

  describe(): PlanLine {
    const directions = this.keys.map((key) => (key.isDescending ? 'descending' : 'ascending')).join(', ');
    const name = Number.isFinite(this.limit) ? `top ${this.limit}` : 'sort';
    return planLine(`${name} (${directions})`, ...this.values);
  }
}

class SortedTuples implements Tuples {
  private readonly clause: OrderBy;
  private readonly input: Tuples;
  private readonly context: Context;
  private readonly columns: readonly SortColumn[];
  private readonly variables: readonly ValueList[];
  private order: Uint32Array | undefined = undefined;
  private position = 0;

  constructor(clause: OrderBy, input: Tuples, context: Context) {
    this.clause = clause;
    this.input = input;
    this.context = context;
    this.columns = clause.keys.map(
      ({ collation, isDescending, isEmptyGreatest }) =>
        new SortColumn({ rules: rulesOf(context.execution, collation), isDescending, isEmptyGreatest }),
    );
    this.variables = clause.slots.map(() => new ValueList());
  }

  next(): boolean {
    this.order ??= this.readAll();
    if (this.position === this.order.length) return false;
    const { context, variables } = this;
    const row = this.order[this.position++];
    context.execution.guard.tick();
    for (let i = 0; i < variables.length; i++) context.slots[this.clause.slots[i]] = variables[i].at(row);
    return true;
  }

  private readAll(): Uint32Array {
    const { columns, variables, context } = this;
    const { slots, limit } = this.clause;
    const { guard } = context.execution;
    const keys: SortKey[] = columns.map(() => undefined);
    let hasCut = false;
    while (this.input.next()) {
      for (let i = 0; i < columns.length; i++) keys[i] = this.evaluateKey(i);
      if (hasCut && !this.isBefore(keys, limit - 1)) continue;
      reserveRow(guard, columns[0].length, columns.length + 2 * variables.length);
      for (let i = 0; i < columns.length; i++) columns[i].push(keys[i]);
      for (let i = 0; i < variables.length; i++) variables[i].push(context.slots[slots[i]]);
      if (columns[0].length < Math.max(2 * limit, FEWEST_TO_CUT)) continue;
      const best = this.bestRows();
      for (const list of [...columns, ...variables]) list.keep(best);
      hasCut = true;
    }
    return this.bestRows();
  }

  private bestRows(): Uint32Array {
    const rows = sortRows(this.columns, this.context.execution.guard);
    return rows.length > this.clause.limit ? rows.subarray(0, this.clause.limit) : rows;
  }

  private evaluateKey(index: number): SortKey {
    try {
      const values = this.clause.values[index].atomize(this.context);
      if (values.length <= 1) return this.columns[index].toKey(values[0]);
      throw failure(
        'XPTY0004',
        `a key of "order by" must be at most one value, but is ${describeSequence(values)}`,
        'Choose one with (...)[1], min() or max().',
      );
    } catch (thrown) {
      throw located(thrown, this.clause.keys[index].value.at);
    }
  }

  /** A tie goes to the row, which came first. */
  private isBefore(keys: readonly SortKey[], row: number): boolean {
    for (let i = 0; i < keys.length; i++) {
      const order = this.columns[i].compareWithRow(keys[i], row);
      if (order !== 0) return order < 0;
    }
    return false;
  }
}
