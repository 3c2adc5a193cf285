import { atomize, effectiveBoolean } from '../model/conversions.js';
import type { Atomic, Item, Sequence } from '../model/items.js';
import type { Receiver } from '../model/receiver.js';
import type { Context } from './context.js';
import { append } from './sequences.js';

/** A line of `--explain`, with the lines that are indented below it. */
export interface PlanLine {
  readonly text: string;
  readonly inputs: readonly PlanLine[];
}

/**
 * A compiled expression. Only `evaluate` has to be written. Each other method gives the same result in the form
 * that a caller needs, and an operator overrides it where it can then do less work or use less memory.
 *
 * An operator outlives an execution, so it keeps no results: those go in a slot, or in `Execution.remember`.
 */
export abstract class Operator {
  abstract evaluate(context: Context): Sequence;
  abstract describe(): PlanLine;

  /** Gives the result in pieces, each computed when it is asked for. A piece may be empty. */
  stream(context: Context): Iterable<Sequence> {
    return [this.evaluate(context)];
  }

  atomize(context: Context): readonly Atomic[] {
    return atomize(this.evaluate(context));
  }

  /** Gives the effective boolean value. */
  test(context: Context): boolean {
    return effectiveBoolean(this.evaluate(context));
  }

  count(context: Context): number {
    return this.evaluate(context).length;
  }

  exists(context: Context): boolean {
    return this.count(context) > 0;
  }

  /** Gives the items from index `from` up to but not including `to`, counted from 0, and computes no later piece. */
  itemsBetween(context: Context, from: number, to: number): Sequence {
    const found: Item[] = [];
    let seen = 0;
    for (const items of this.stream(context)) {
      if (seen + items.length > from) {
        const wanted = items.slice(Math.max(0, from - seen), to - seen);
        if (found.length === 0 && seen + items.length >= to) return wanted;
        append(found, wanted, context.execution.guard);
      }
      seen += items.length;
      if (seen >= to) break;
    }
    return found;
  }

  emit(context: Context, out: Receiver): void {
    const items = this.evaluate(context);
    for (let i = 0; i < items.length; i++) out.item(items[i]);
  }

  /** Does what `emit` does, but pauses every so often, so that the caller can pass on what has been written. */
  *emitInSteps(context: Context, out: Receiver): Generator<void> {
    for (const items of this.stream(context)) {
      for (let i = 0; i < items.length; i++) {
        out.item(items[i]);
        if (i % ITEMS_PER_STEP === ITEMS_PER_STEP - 1) yield;
      }
      yield;
    }
  }
}

const ITEMS_PER_STEP = 64;

export function planLine(text: string, ...inputs: readonly (Operator | undefined)[]): PlanLine {
  return { text, inputs: inputs.flatMap((input) => input?.describe() ?? []) };
}
