import { EMPTY, type Sequence } from '../../model/items.js';
import type { Compiler } from '../../runtime/compiler.js';
import type { Context } from '../../runtime/context.js';
import { type Operator, type PlanLine, planLine } from '../../runtime/operator.js';
import type { ForClause } from '../../syntax/ast.js';
import { Binding, type ClauseOperator, type Tuples } from './clause.js';

/** Makes a tuple for each item of a sequence, which it reads a piece at a time. */
export class For implements ClauseOperator {
  readonly source: Operator;
  readonly variable: Binding;
  readonly position: Binding | undefined;
  readonly allowsEmpty: boolean;

  constructor(clause: ForClause, compiler: Compiler) {
    this.source = compiler.compile(clause.input);
    this.variable = new Binding(clause.variable, compiler);
    this.position = clause.position && new Binding(clause.position, compiler);
    this.allowsEmpty = clause.allowsEmpty;
  }

  open(input: Tuples, context: Context): Tuples {
    return new ForTuples(this, input, context);
  }

  describe(): PlanLine {
    const empty = this.allowsEmpty ? ' allowing empty' : '';
    return planLine(
      `for ${this.variable}${empty}${this.position ? ` at ${this.position}` : ''}`,
      this.source,
    );
  }
}

class ForTuples implements Tuples {
  private readonly clause: For;
  private readonly input: Tuples;
  private readonly context: Context;
  private pieces: Iterator<Sequence> | undefined = undefined;
  private piece: Sequence = EMPTY;
  private index = 0;
  /** The number of items that have been bound for the current tuple of the input. */
  private count = 0;

  constructor(clause: For, input: Tuples, context: Context) {
    this.clause = clause;
    this.input = input;
    this.context = context;
  }

  next(): boolean {
    const { clause, context } = this;
    context.execution.guard.tick();
    while (this.index === this.piece.length) {
      if (!this.pieces) {
        if (!this.input.next()) return false;
        this.pieces = clause.source.stream(context)[Symbol.iterator]();
        this.count = 0;
      }
      const step = this.pieces.next();
      if (step.done) {
        this.pieces = undefined;
        if (clause.allowsEmpty && this.count === 0) return this.bind(EMPTY);
      } else {
        this.piece = step.value;
        this.index = 0;
      }
    }
    this.count++;
    return this.bind([this.piece[this.index++]]);
  }

  private bind(value: Sequence): true {
    this.clause.variable.set(this.context, value);
    this.clause.position?.set(this.context, [BigInt(this.count)]);
    return true;
  }
}
