import { lowerBound } from '../../../support/lower-bound.js';
import { XQueryError } from '../../model/errors.js';
import { EMPTY, type Item, type Sequence } from '../../model/items.js';
import { isIndexPath, NOTHING } from '../../plan/expressions.js';
import { filtered } from '../../plan/joins.js';
import type { Compiler } from '../../runtime/compiler.js';
import type { Context, Guard } from '../../runtime/context.js';
import { Operator, type PlanLine, planLine } from '../../runtime/operator.js';
import type { Expr, ExprOf } from '../../syntax/ast.js';
import { Kept } from './kept.js';
import { KeyIndex } from './key-index.js';
import type { JoinOperator } from './lookups.js';

/** An input that changes gets a table only after this many probes. */
const PROBES_BEFORE_REBUILDING = 8;
/** Fewer stored nodes than this go into a table at once. */
const FEWEST_NODES_TO_DELAY = 50_000;
/** The store's index answers probes for this long for each node, which is a fraction of what a table takes to build. */
const DELAY_MS_PER_NODE = 0.0001;
/** Up to this many matches are tested on the other keys one by one. */
const FEW_ROWS = 8;
const SYMBOLS = { eq: '=', lt: '<', le: '<=', gt: '>', ge: '>=' };

class Table {
  items: Sequence = EMPTY;
  /** This is null if the input or a key has failed. A loop might not have got that far. */
  index: KeyIndex | null | undefined = undefined;
  probeCount = 0;
  buildTime = 0;
  /** The rows that have been given in long lists. The other keys get indexes once that has cost as much as they would. */
  wideRowCount = 0;
  otherIndexes: readonly (KeyIndex | null)[] | undefined = undefined;
}

interface OtherKey {
  readonly key: Operator;
  readonly isGeneral: boolean;
  readonly probe: Operator;
}

/**
 * A hash join for an equality, or a sorted join for an inequality. Until it has a table, and whenever a comparison
 * might fail, it runs the loop that it stands for.
 */
export class Join extends Operator {
  private readonly expr: ExprOf<'join'>;
  private readonly input: Operator;
  private readonly key: Operator;
  private readonly probe: Operator;
  private readonly otherEnd: { readonly operator: JoinOperator; readonly probe: Operator } | undefined;
  private readonly otherKeys: readonly OtherKey[];
  private readonly loop: Operator;
  private readonly slot: number | undefined;
  private readonly kept: Kept<Table>;
  /** Whether the loop is a path that the store's index may answer for a single value. */
  private readonly canProbeStore: boolean;

  constructor(expr: ExprOf<'join'>, compiler: Compiler) {
    super();
    const { input, variable, key, operator, probe, at } = expr;
    this.expr = expr;
    this.input = compiler.compile(input);
    this.key = compiler.compile(key);
    this.probe = compiler.compile(probe);
    this.otherEnd = expr.otherEnd && { ...expr.otherEnd, probe: compiler.compile(expr.otherEnd.probe) };
    this.otherKeys = expr.otherKeys.map((other) => ({
      key: compiler.compile(other.key),
      isGeneral: other.comparison === 'general-compare',
      probe: compiler.compile(other.probe),
    }));
    const condition: Expr = { kind: expr.comparison, operator, left: key, right: probe, at };
    this.loop = expr.isRechecked
      ? this.input
      : compiler.compile(filtered({ input, variable, conditions: [condition] }));
    this.slot = variable && compiler.slotOf(variable);
    const otherKeys = expr.otherKeys.map((other) => ({ ...other, probe: NOTHING }));
    this.kept = new Kept(
      { ...expr, probe: NOTHING, otherEnd: undefined, otherKeys },
      compiler,
      () => new Table(),
    );
    this.canProbeStore = !variable && !expr.isRechecked && isIndexPath(input);
  }

  evaluate(context: Context): Sequence {
    return this.matches(context) ?? this.loop.evaluate(context);
  }

  override stream(context: Context): Iterable<Sequence> {
    const items = this.matches(context);
    return items ? [items] : this.loop.stream(context);
  }

  override count(context: Context): number {
    return this.findRows(this.kept.get(context), context, false)?.length ?? this.loop.count(context);
  }

  override exists(context: Context): boolean {
    const rows = this.findRows(this.kept.get(context), context, false);
    return rows ? rows.length > 0 : this.loop.exists(context);
  }

  private matches(context: Context): Sequence | undefined {
    const table = this.kept.get(context);
    const rows = this.findRows(table, context, true);
    if (!rows) return undefined;
    if (rows.length <= 1) return rows.length === 0 ? EMPTY : [table.items[rows[0]]];
    context.execution.guard.tick(rows.length);
    const items = new Array<Item>(rows.length);
    for (let i = 0; i < rows.length; i++) items[i] = table.items[rows[i]];
    return items;
  }

  private findRows(table: Table, context: Context, inOrder: boolean): ArrayLike<number> | undefined {
    try {
      if (table.index === undefined && this.isTimeToBuild(table, context)) this.build(table, context);
      if (!table.index) return undefined;
      if (table.items.length === 0) return EMPTY;
      const { otherEnd } = this;
      const values = this.probe.atomize(context);
      if (otherEnd) return table.index.findInBand(values, otherEnd.operator, otherEnd.probe.atomize(context));
      const rows = table.index.find(values, inOrder);
      return rows && rows.length > FEW_ROWS && this.otherKeys.length > 0
        ? this.narrow(rows, table, context)
        : rows;
    } catch (error) {
      if (error instanceof XQueryError) return undefined;
      throw error;
    }
  }

  /** Keeps the rows that also match the other keys. A key that fails is left to the test that follows the join. */
  private narrow(rows: ArrayLike<number>, table: Table, context: Context): ArrayLike<number> {
    table.wideRowCount += rows.length;
    if (table.wideRowCount <= table.items.length) return rows;
    table.otherIndexes ??= this.otherKeys.map(({ key, isGeneral }) =>
      unlessFailing(() =>
        this.fill(new KeyIndex('eq', isGeneral, context.execution), key, table.items, context),
      ),
    );
    return table.otherIndexes.reduce((kept, index, i) => {
      const others = index && unlessFailing(() => index.find(this.otherKeys[i].probe.atomize(context), true));
      return others ? commonRows(kept, others, context.execution.guard) : kept;
    }, rows);
  }

  private isTimeToBuild(table: Table, context: Context): boolean {
    table.probeCount++;
    if (this.expr.isRebuilt) return table.probeCount > PROBES_BEFORE_REBUILDING;
    if (!this.canProbeStore || this.probe.count(context) > 1) return true;
    if (table.probeCount > 1) return performance.now() > table.buildTime;
    const nodeCount = this.input.count(context);
    table.buildTime = performance.now() + nodeCount * DELAY_MS_PER_NODE;
    return nodeCount < FEWEST_NODES_TO_DELAY;
  }

  private build(table: Table, context: Context): void {
    const { expr } = this;
    table.index = null;
    const items = this.input.evaluate(context);
    const index = new KeyIndex(expr.operator, expr.comparison === 'general-compare', context.execution);
    table.index = this.fill(index, this.key, items, context);
    table.items = items;
  }

  private fill(index: KeyIndex, key: Operator, items: Sequence, context: Context): KeyIndex {
    const { slot } = this;
    const inner = slot === undefined ? context.forNewFocus() : context;
    for (let row = 0; row < items.length; row++) {
      if (slot === undefined) inner.item = items[row];
      else inner.slots[slot] = [items[row]];
      index.add(row, key.atomize(inner));
    }
    return index;
  }

  describe(): PlanLine {
    const { operator, comparison, variable } = this.expr;
    const symbol = comparison === 'general-compare' ? SYMBOLS[operator] : operator;
    return {
      text: `${operator === 'eq' ? 'hash' : 'sorted'} join on key ${symbol} probe`,
      inputs: [
        planLine(variable ? `table of $${variable.name}` : 'table', this.input),
        planLine('key', this.key),
        planLine('probe', this.probe),
        ...(this.otherEnd ? [planLine('other end of the band', this.otherEnd.probe)] : []),
        ...this.otherKeys.map(({ key, probe }) => planLine('further key and probe', key, probe)),
      ],
    };
  }
}

function unlessFailing<Value>(compute: () => Value): Value | null {
  try {
    return compute();
  } catch (error) {
    if (error instanceof XQueryError) return null;
    throw error;
  }
}

/** Intersects two ascending lists, by searching the longer for each row of the shorter. */
function commonRows(a: ArrayLike<number>, b: ArrayLike<number>, guard: Guard): number[] {
  const [shorter, longer] = a.length <= b.length ? [a, b] : [b, a];
  guard.tick(shorter.length);
  const rows: number[] = [];
  for (let i = 0; i < shorter.length; i++)
    if (longer[lowerBound(longer, shorter[i])] === shorter[i]) rows.push(shorter[i]);
  return rows;
}
