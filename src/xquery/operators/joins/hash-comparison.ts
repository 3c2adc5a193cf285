import { atomize } from '../../model/conversions.js';
import { XQueryError } from '../../model/errors.js';
import { EMPTY, type Sequence } from '../../model/items.js';
import type { Compiler } from '../../runtime/compiler.js';
import type { Context } from '../../runtime/context.js';
import { Operator, type PlanLine, planLine } from '../../runtime/operator.js';
import { FALSE, TRUE } from '../../runtime/sequences.js';
import type { ExprOf } from '../../syntax/ast.js';
import { KeyIndex } from './key-index.js';

/** A shorter operand is compared value by value. */
const FEWEST_KEYS = 8;

interface Table {
  items: Sequence;
  index: KeyIndex | undefined;
}

function createTable(): Table {
  return { items: EMPTY, index: undefined };
}

/** Answers `A = B` from a hash table of A, once the same long A has come twice. */
export class HashComparison extends Operator {
  private readonly keys: Operator;
  private readonly probe: Operator;
  private readonly loop: Operator;

  constructor(expr: ExprOf<'general-compare'>, compiler: Compiler) {
    super();
    this.keys = compiler.compile(expr.hashed === 'left' ? expr.left : expr.right);
    this.probe = compiler.compile(expr.hashed === 'left' ? expr.right : expr.left);
    this.loop = compiler.compile({ ...expr, hashed: undefined });
  }

  evaluate(context: Context): Sequence {
    return this.test(context) ? TRUE : FALSE;
  }

  override test(context: Context): boolean {
    return this.lookUp(context) ?? this.loop.test(context);
  }

  private lookUp(context: Context): boolean | undefined {
    try {
      const items = this.keys.evaluate(context);
      const index = items.length < FEWEST_KEYS ? undefined : this.indexOf(items, context);
      const rows = index?.find(this.probe.atomize(context), false);
      return rows && rows.length > 0;
    } catch (error) {
      if (error instanceof XQueryError) return undefined;
      throw error;
    }
  }

  private indexOf(items: Sequence, { execution }: Context): KeyIndex | undefined {
    const table = execution.remember(this, createTable);
    if (table.items !== items) {
      table.items = items;
      table.index = undefined;
    } else if (!table.index) {
      const index = new KeyIndex('eq', true, execution);
      index.add(0, atomize(items));
      table.index = index;
    }
    return table.index;
  }

  describe(): PlanLine {
    return {
      text: 'hash semi-join on =',
      inputs: [planLine('table', this.keys), planLine('probe', this.probe)],
    };
  }
}
