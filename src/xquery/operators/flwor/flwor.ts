import { EMPTY, type Item, type Sequence } from '../../model/items.js';
import type { Receiver } from '../../model/receiver.js';
import type { Context } from '../../runtime/context.js';
import { Operator, type PlanLine, planLine } from '../../runtime/operator.js';
import { append } from '../../runtime/sequences.js';
import { type ClauseOperator, SingleTuple, type Tuples } from './clause.js';

const TUPLES_PER_STEP = 32;
const MAX_PIECE_LENGTH = 1024;

/** Evaluates the `return` expression for each tuple of a chain of clauses. */
export class Flwor extends Operator {
  private readonly clauses: readonly ClauseOperator[];
  private readonly result: Operator;
  /** Whether one tuple's result may be so long that it is worth taking in pieces. */
  private readonly streamsResult: boolean;

  constructor(clauses: readonly ClauseOperator[], result: Operator, streamsResult: boolean) {
    super();
    this.clauses = clauses;
    this.result = result;
    this.streamsResult = streamsResult;
  }

  private open(context: Context): Tuples {
    let tuples: Tuples = new SingleTuple();
    for (let i = 0; i < this.clauses.length; i++) tuples = this.clauses[i].open(tuples, context);
    return tuples;
  }

  evaluate(context: Context): Sequence {
    const tuples = this.open(context);
    if (!tuples.next()) return EMPTY;
    const first = this.result.evaluate(context);
    if (!tuples.next()) return first;
    const items = first.slice();
    do this.append(context, items);
    while (tuples.next());
    return items;
  }

  private append(context: Context, items: Item[]): void {
    append(items, this.result.evaluate(context), context.execution.guard);
  }

  /** The pieces start at one tuple and double, so a reader that stops early leaves little work unused. */
  override *stream(context: Context): Iterable<Sequence> {
    const tuples = this.open(context);
    if (this.streamsResult) {
      while (tuples.next()) yield* this.result.stream(context);
      return;
    }
    for (let length = 1, hasMore = true; hasMore; length = Math.min(2 * length, MAX_PIECE_LENGTH)) {
      const items: Item[] = [];
      try {
        while (hasMore && items.length < length) {
          hasMore = tuples.next();
          if (hasMore) this.append(context, items);
        }
      } catch (error) {
        // The items before an error come first, since the reader may never ask for more.
        yield items;
        throw error;
      }
      yield items;
    }
  }

  override count(context: Context): number {
    let count = 0;
    for (const tuples = this.open(context); tuples.next(); ) count += this.result.count(context);
    return count;
  }

  override exists(context: Context): boolean {
    for (const tuples = this.open(context); tuples.next(); ) if (this.result.exists(context)) return true;
    return false;
  }

  override emit(context: Context, out: Receiver): void {
    for (const tuples = this.open(context); tuples.next(); ) this.result.emit(context, out);
  }

  override *emitInSteps(context: Context, out: Receiver): Generator<void> {
    const tuples = this.open(context);
    for (let count = 0; tuples.next(); count++) {
      if (this.streamsResult) yield* this.result.emitInSteps(context, out);
      else this.result.emit(context, out);
      if (count % TUPLES_PER_STEP === 0) yield;
    }
  }

  describe(): PlanLine {
    const clauses = this.clauses.map((clause) => clause.describe());
    return { text: 'flwor', inputs: [...clauses, planLine('return', this.result)] };
  }
}
