import type { Sequence } from '../../model/items.js';
import type { Compiler } from '../../runtime/compiler.js';
import type { Context } from '../../runtime/context.js';
import { Operator, type PlanLine, planLine } from '../../runtime/operator.js';
import { collect } from '../../runtime/sequences.js';
import type { ExprOf } from '../../syntax/ast.js';
import { formatExpr } from '../../syntax/format.js';
import { Predicate } from './predicate.js';

/** A predicate on any sequence, as in `$items[2]`. It reads no more of the sequence than it must. */
export class Filter extends Operator {
  private readonly input: Operator;
  private readonly predicate: Predicate;
  /** Whether the input is taken whole, as a variable's value is, and not as a stream. */
  private readonly takesWhole: boolean;

  constructor({ input, predicate }: ExprOf<'filter'>, compiler: Compiler) {
    super();
    this.input = compiler.compile(input);
    this.predicate = new Predicate(predicate, compiler);
    this.takesWhole = compiler.isPlain || input.kind === 'variable' || input.kind === 'context-item';
  }

  evaluate(context: Context): Sequence {
    if (this.takesWhole) return this.predicate.select(this.input.evaluate(context), context);
    return collect(this.stream(context), context.execution.guard);
  }

  override stream(context: Context): Iterable<Sequence> {
    return this.takesWhole
      ? [this.evaluate(context)]
      : this.predicate.stream(this.input.stream(context), context);
  }

  override count(context: Context): number {
    let count = 0;
    for (const items of this.stream(context)) count += items.length;
    return count;
  }

  override exists(context: Context): boolean {
    for (const items of this.stream(context)) if (items.length > 0) return true;
    return false;
  }

  describe(): PlanLine {
    return planLine(`filter [${formatExpr(this.predicate.expr)}]`, this.input, this.predicate.operator);
  }
}
