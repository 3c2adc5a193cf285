/** Static calls of the functions that a query declares. */

import type { Span } from '../../../support/query-error.js';
import { located } from '../../model/errors.js';
import { EMPTY, type Sequence } from '../../model/items.js';
import type { Receiver } from '../../model/receiver.js';
import type { Context } from '../../runtime/context.js';
import { Operator, type PlanLine, planLine } from '../../runtime/operator.js';
import { type Argument, convertedArgument } from './arguments.js';
import type { UserFunction } from './user-function.js';

abstract class StaticCall extends Operator {
  protected readonly callee: UserFunction;
  protected readonly operands: readonly Operator[];
  private readonly args: readonly Argument<Sequence>[];
  private readonly at: Span;

  constructor(callee: UserFunction, operands: readonly Operator[], at: Span) {
    super();
    this.callee = callee;
    this.operands = operands;
    this.args = operands.map((operand, i) =>
      convertedArgument(operand, callee.signature.parameters[i], callee.argumentNames[i]),
    );
    this.at = at;
  }

  /** Makes the callee's slots, with the arguments in them. */
  protected bind(context: Context): Sequence[] {
    const { args } = this;
    const slots = this.callee.newSlots();
    try {
      for (let i = 0; i < args.length; i++) slots[i] = args[i](context);
    } catch (error) {
      throw located(error, this.at);
    }
    return slots;
  }
}

export class UserCall extends StaticCall {
  evaluate(context: Context): Sequence {
    try {
      return this.callee.evaluate(context.execution, this.bind(context));
    } catch (error) {
      throw this.callee.explain(error);
    }
  }

  override *stream(context: Context): Iterable<Sequence> {
    try {
      yield* this.callee.stream(context.execution, this.bind(context));
    } catch (error) {
      throw this.callee.explain(error);
    }
  }

  override emit(context: Context, out: Receiver): void {
    try {
      this.callee.emit(context.execution, this.bind(context), out);
    } catch (error) {
      throw this.callee.explain(error);
    }
  }

  override *emitInSteps(context: Context, out: Receiver): Generator<void> {
    try {
      yield* this.callee.emitInSteps(context.execution, this.bind(context), out);
    } catch (error) {
      throw this.callee.explain(error);
    }
  }

  describe(): PlanLine {
    return planLine(`call ${this.callee.label}`, ...this.operands);
  }
}

export class UserTailCall extends StaticCall {
  evaluate(context: Context): Sequence {
    context.tailCall = { callee: this.callee, slots: this.bind(context) };
    return EMPTY;
  }

  describe(): PlanLine {
    return planLine(`tail call ${this.callee.label}`, ...this.operands);
  }
}
