import type { Span } from '../../../support/query-error.js';
import { applySign, calculate } from '../../atomic/arithmetic.js';
import { located } from '../../model/errors.js';
import { type Atomic, EMPTY } from '../../model/items.js';
import type { Context } from '../../runtime/context.js';
import { type Operator, type PlanLine, planLine } from '../../runtime/operator.js';
import type { Arithmetic } from '../../syntax/ast.js';
import { AtomicOperator, severalItems } from './scalar.js';

export class Calculation extends AtomicOperator {
  private readonly operator: Arithmetic;
  private readonly left: Operator;
  private readonly right: Operator;
  private readonly at: Span;

  constructor(operator: Arithmetic, left: Operator, right: Operator, at: Span) {
    super();
    this.operator = operator;
    this.left = left;
    this.right = right;
    this.at = at;
  }

  atomize(context: Context): readonly Atomic[] {
    try {
      const left = this.left.atomize(context);
      if (left.length === 0) return EMPTY;
      const right = this.right.atomize(context);
      if (right.length === 0) return EMPTY;
      if (left.length + right.length > 2)
        throw severalItems(left.length > 1 ? left : right, `each side of "${this.operator}"`);
      return [calculate(this.operator, left[0], right[0], context.execution.zoneMinutes)];
    } catch (error) {
      throw located(error, this.at);
    }
  }

  describe(): PlanLine {
    return planLine(this.operator, this.left, this.right);
  }
}

export class Sign extends AtomicOperator {
  private readonly operator: '+' | '-';
  private readonly operand: Operator;
  private readonly at: Span;

  constructor(operator: '+' | '-', operand: Operator, at: Span) {
    super();
    this.operator = operator;
    this.operand = operand;
    this.at = at;
  }

  atomize(context: Context): readonly Atomic[] {
    try {
      const values = this.operand.atomize(context);
      if (values.length > 1) throw severalItems(values, `"${this.operator}"`);
      return values.length === 0 ? EMPTY : [applySign(this.operator, values[0])];
    } catch (error) {
      throw located(error, this.at);
    }
  }

  describe(): PlanLine {
    return planLine(this.operator, this.operand);
  }
}
