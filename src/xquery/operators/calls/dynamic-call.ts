/** The operators that make function items, and the one that calls them. */

import type { Span } from '../../../support/query-error.js';
import { failure, located } from '../../model/errors.js';
import { EMPTY, FunctionItem, type Sequence } from '../../model/items.js';
import type { Context } from '../../runtime/context.js';
import { Operator, type PlanLine, planLine } from '../../runtime/operator.js';
import { describeItem, describeSequence } from '../../values/describe.js';
import { Closure, PartialApplication } from './function-items.js';
import type { UserFunction } from './user-function.js';

export class FunctionReference extends Operator {
  private readonly text: string;
  private readonly make: (context: Context) => FunctionItem;

  constructor(text: string, make: (context: Context) => FunctionItem) {
    super();
    this.text = text;
    this.make = make;
  }

  evaluate(context: Context): Sequence {
    return [this.make(context)];
  }

  describe(): PlanLine {
    return planLine(this.text);
  }
}

export class InlineFunction extends Operator {
  private readonly callee: UserFunction;
  /** The slots, in the enclosing function, of the variables that the body uses. */
  private readonly capturedSlots: readonly number[];

  constructor(callee: UserFunction, capturedSlots: readonly number[]) {
    super();
    this.callee = callee;
    this.capturedSlots = capturedSlots;
  }

  evaluate({ execution, slots }: Context): Sequence {
    const captured = this.capturedSlots.map((slot) => slots[slot]);
    return [new Closure(undefined, this.callee, execution, captured)];
  }

  describe(): PlanLine {
    return planLine('inline function', this.callee.frame.body);
  }
}

export class DynamicCall extends Operator {
  private readonly target: Operator;
  /** An undefined operand is a `?`. */
  private readonly operands: readonly (Operator | undefined)[];
  private readonly isPartial: boolean;
  private readonly isTailCall: boolean;
  private readonly at: Span;

  constructor(target: Operator, operands: readonly (Operator | undefined)[], isTailCall: boolean, at: Span) {
    super();
    this.target = target;
    this.operands = operands;
    this.isPartial = operands.includes(undefined);
    this.isTailCall = isTailCall;
    this.at = at;
  }

  evaluate(context: Context): Sequence {
    try {
      const target = functionOf(this.target.evaluate(context), this.operands.length);
      const given = this.operands.map((operand) => operand?.evaluate(context));
      if (this.isPartial) return [new PartialApplication(target, given)];
      const args = given as Sequence[];
      if (!this.isTailCall || !(target instanceof Closure)) return target.call(args);
      context.tailCall = { callee: target.callee, slots: target.bind(args) };
      return EMPTY;
    } catch (error) {
      throw located(error, this.at);
    }
  }

  describe(): PlanLine {
    return planLine(this.isPartial ? 'partial application' : 'dynamic call', this.target, ...this.operands);
  }
}

function functionOf(items: Sequence, arity: number): FunctionItem {
  const [item] = items;
  if (items.length !== 1 || !(item instanceof FunctionItem))
    throw failure(
      'XPTY0004',
      `only one function, map or array can be called, but this is ${describeSequence(items)}`,
    );
  if (item.signature.parameters.length === arity) return item;
  throw failure(
    'XPTY0004',
    `${describeItem(item)} cannot be called with ${arity} argument${arity === 1 ? '' : 's'}`,
  );
}
