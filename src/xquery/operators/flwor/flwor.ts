import { EMPTY, type Sequence } from '../../model/items.js';
import type { Receiver } from '../../model/receiver.js';
import type { Context } from '../../runtime/context.js';
import { Operator, type PlanLine, planLine } from '../../runtime/operator.js';
import { append } from '../../runtime/sequences.js';
import { type ClauseOperator, SingleTuple, type Tuples } from './clause.js';

const TUPLES_PER_STEP = 32;
/** A loop with few tuples, such as one over documents, is the kind in which each tuple has a long result. */
const FIRST_TUPLES = 64;

/** Evaluates the `return` expression for each tuple of a chain of clauses. */
export class Flwor extends Operator {
  private readonly clauses: readonly ClauseOperator[];
  private readonly result: Operator;
  /** The number of tuples whose results are taken in pieces, which costs a generator for each. */
  private readonly streamedTuples: number;

  constructor(clauses: readonly ClauseOperator[], result: Operator, hasLongResults: boolean) {
    super();
    this.clauses = clauses;
    this.result = result;
    this.streamedTuples = hasLongResults ? Infinity : FIRST_TUPLES;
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
    do append(items, this.result.evaluate(context), context.execution.guard);
    while (tuples.next());
    return items;
  }

  /** No tuple is sought before it is needed, since the search for one may be long, or fail. */
  override *stream(context: Context): Iterable<Sequence> {
    const tuples = this.open(context);
    for (let count = 0; tuples.next(); count++) {
      if (count < this.streamedTuples) yield* this.result.stream(context);
      else yield this.result.evaluate(context);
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
      if (count < this.streamedTuples) yield* this.result.emitInSteps(context, out);
      else this.result.emit(context, out);
      if (count % TUPLES_PER_STEP === 0) yield;
    }
  }

  describe(): PlanLine {
    const clauses = this.clauses.map((clause) => clause.describe());
    return { text: 'flwor', inputs: [...clauses, planLine('return', this.result)] };
  }
}
