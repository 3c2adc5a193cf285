import { XQueryError } from '../../model/errors.js';
import { EMPTY, type Item, type Sequence } from '../../model/items.js';
import { isIndexPath, NOTHING } from '../../plan/expressions.js';
import { filtered } from '../../plan/joins.js';
import type { Compiler } from '../../runtime/compiler.js';
import type { Context } from '../../runtime/context.js';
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
const SYMBOLS = { eq: '=', lt: '<', le: '<=', gt: '>', ge: '>=' };

class Table {
  items: Sequence = EMPTY;
  /** This is null if the input or a key has failed. A loop might not have got that far. */
  index: KeyIndex | null | undefined = undefined;
  probeCount = 0;
  buildTime = 0;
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
    const condition: Expr = { kind: expr.comparison, operator, left: key, right: probe, at };
    this.loop = expr.isRechecked
      ? this.input
      : compiler.compile(filtered({ input, variable, conditions: [condition] }));
    this.slot = variable && compiler.slotOf(variable);
    this.kept = new Kept({ ...expr, probe: NOTHING, otherEnd: undefined }, compiler, () => new Table());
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
      return otherEnd
        ? table.index.findInBand(values, otherEnd.operator, otherEnd.probe.atomize(context))
        : table.index.find(values, inOrder);
    } catch (error) {
      if (error instanceof XQueryError) return undefined;
      throw error;
    }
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
    const { slot, expr } = this;
    table.index = null;
    const items = this.input.evaluate(context);
    const index = new KeyIndex(expr.operator, expr.comparison === 'general-compare', context.execution);
    const inner = slot === undefined ? context.forNewFocus() : context;
    for (let row = 0; row < items.length; row++) {
      if (slot === undefined) inner.item = items[row];
      else inner.slots[slot] = [items[row]];
      index.add(row, this.key.atomize(inner));
    }
    table.items = items;
    table.index = index;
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
      ],
    };
  }
}
