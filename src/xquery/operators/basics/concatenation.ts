import type { Atomic, Item, Sequence } from '../../model/items.js';
import type { Receiver } from '../../model/receiver.js';
import type { Context } from '../../runtime/context.js';
import { Operator, type PlanLine } from '../../runtime/operator.js';
import { append } from '../../runtime/sequences.js';

/** The comma operator. */
export class Concatenation extends Operator {
  private readonly parts: readonly Operator[];

  constructor(parts: readonly Operator[]) {
    super();
    this.parts = parts;
  }

  evaluate(context: Context): Sequence {
    const { parts } = this;
    const items: Item[] = [];
    for (let i = 0; i < parts.length; i++) append(items, parts[i].evaluate(context), context.execution.guard);
    return items;
  }

  override atomize(context: Context): readonly Atomic[] {
    const values: Atomic[] = [];
    for (const part of this.parts) append(values, part.atomize(context), context.execution.guard);
    return values;
  }

  override *stream(context: Context): Iterable<Sequence> {
    for (const part of this.parts) yield* part.stream(context);
  }

  override count(context: Context): number {
    let count = 0;
    for (const part of this.parts) count += part.count(context);
    return count;
  }

  override exists(context: Context): boolean {
    return this.parts.some((part) => part.exists(context));
  }

  override emit(context: Context, out: Receiver): void {
    const { parts } = this;
    for (let i = 0; i < parts.length; i++) parts[i].emit(context, out);
  }

  override *emitInSteps(context: Context, out: Receiver): Generator<void> {
    for (const part of this.parts) yield* part.emitInSteps(context, out);
  }

  describe(): PlanLine {
    return { text: 'sequence', inputs: this.parts.map((part) => part.describe()) };
  }
}
