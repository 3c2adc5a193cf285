import { atomize } from '../../../model/conversions.js';
import { failure, located } from '../../../model/errors.js';
import { type Atomic, EMPTY } from '../../../model/items.js';
import type { Compiler } from '../../../runtime/compiler.js';
import type { Context, Execution } from '../../../runtime/context.js';
import { type PlanLine, planLine } from '../../../runtime/operator.js';
import { rulesOf } from '../../../runtime/rules.js';
import type { GroupClause, Rebinding, Variable } from '../../../syntax/ast.js';
import { describeSequence } from '../../../values/describe.js';
import { Binding, type ClauseOperator, type Tuples } from '../clause.js';
import { type Accumulator, createAccumulator, type Keeping } from './accumulators.js';
import { GroupTable } from './group-table.js';
import { reserveRow } from './value-list.js';

/** A variable of the tuples that come in, and the one that replaces it in those that go out. */
interface Transfer {
  readonly from: Variable;
  readonly slot: number;
  readonly to: Binding;
}

/** A hash table that doubles takes as much room as this many arrays that grow. */
const ARRAYS_PER_TABLE = 5;

/** Makes one tuple for each distinct combination of keys, in the order in which the combinations first come. */
export class GroupBy implements ClauseOperator {
  readonly keys: readonly (Transfer & { readonly collation: string })[];
  readonly kept: readonly (Transfer & { readonly keeping: Keeping })[];

  constructor(clause: GroupClause, compiler: Compiler) {
    const transfer = ({ from, to }: Rebinding): Transfer => ({
      from,
      slot: compiler.slotOf(from),
      to: new Binding(to, compiler),
    });
    this.keys = clause.keys.map((key) => ({ ...transfer(key), collation: key.collation }));
    this.kept = [
      ...clause.carried.map((each) => ({ ...transfer(each), keeping: 'items' as const })),
      ...(clause.totals ?? []).map((each) => ({ ...transfer(each), keeping: each.aggregate })),
    ];
  }

  open(input: Tuples, context: Context): Tuples {
    return new GroupedTuples(this, input, context);
  }

  describe(): PlanLine {
    const kept = this.kept.map(({ from, keeping }) => `the ${keeping} of $${from.name}`).join(', ');
    return planLine(`group by ${this.keys.map(({ to }) => to).join(', ')}${kept && `, keeping ${kept}`}`);
  }
}

class GroupedTuples implements Tuples {
  private readonly clause: GroupBy;
  private readonly input: Tuples;
  private readonly context: Context;
  /** For each key, this has its value in each group. */
  private readonly keyValues: readonly (Atomic | undefined)[][];
  private readonly accumulators: readonly Accumulator[];
  private position = 0;

  constructor(clause: GroupBy, input: Tuples, context: Context) {
    this.clause = clause;
    this.input = input;
    this.context = context;
    this.keyValues = clause.keys.map(() => []);
    this.accumulators = clause.kept.map(({ keeping }) => createAccumulator(keeping, context.execution));
  }

  next(): boolean {
    const { clause, context, keyValues, accumulators } = this;
    if (this.position === 0) this.readAll(context.execution);
    if (this.position === keyValues[0].length) return false;
    const group = this.position++;
    context.execution.guard.tick();
    for (let i = 0; i < keyValues.length; i++) {
      const key = keyValues[i][group];
      clause.keys[i].to.set(context, key === undefined ? EMPTY : [key]);
    }
    for (let i = 0; i < accumulators.length; i++)
      clause.kept[i].to.set(context, accumulators[i].result(group));
    return true;
  }

  private readAll(execution: Execution): void {
    const { clause, keyValues, accumulators } = this;
    const table = new GroupTable(clause.keys.map(({ collation }) => rulesOf(execution, collation)));
    const keys: (Atomic | undefined)[] = clause.keys.map(() => undefined);
    while (this.input.next()) {
      for (let i = 0; i < keys.length; i++) keys[i] = this.readKey(clause.keys[i]);
      const group = table.groupOf(keys);
      if (group === keyValues[0].length) {
        reserveRow(execution.guard, group, keys.length * ARRAYS_PER_TABLE + accumulators.length);
        for (let i = 0; i < keys.length; i++) keyValues[i].push(keys[i]);
        for (const accumulator of accumulators) accumulator.addGroup();
      }
      for (let i = 0; i < accumulators.length; i++) this.accumulate(i, group);
    }
  }

  private accumulate(index: number, group: number): void {
    const { from, slot } = this.clause.kept[index];
    try {
      this.accumulators[index].add(group, this.context.slots[slot]);
    } catch (thrown) {
      throw located(thrown, from.at);
    }
  }

  private readKey({ from, slot }: Transfer): Atomic | undefined {
    try {
      const values = atomize(this.context.slots[slot]);
      if (values.length <= 1) return values[0];
      throw failure(
        'XPTY0004',
        `the grouping key $${from.name} must be at most one value, but is ${describeSequence(values)}`,
        'To put a tuple in one group for each value, bind the key with "for".',
      );
    } catch (thrown) {
      throw located(thrown, from.at);
    }
  }
}
