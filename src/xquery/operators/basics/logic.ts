/** The operators `and`, `or`, `some` and `every`. */

import type { Span } from '../../../support/query-error.js';
import { located } from '../../model/errors.js';
import type { Compiler } from '../../runtime/compiler.js';
import type { Context } from '../../runtime/context.js';
import { type Operator, type PlanLine, planLine } from '../../runtime/operator.js';
import type { ExprOf, Variable } from '../../syntax/ast.js';
import { checkType } from '../../values/matching.js';
import { Condition } from './scalar.js';

export class Logic extends Condition {
  private readonly isAnd: boolean;
  private readonly left: Operator;
  private readonly right: Operator;
  private readonly at: Span;

  constructor(expr: ExprOf<'logic'>, compiler: Compiler) {
    super();
    this.isAnd = expr.operator === 'and';
    this.left = compiler.compile(expr.left);
    this.right = compiler.compile(expr.right);
    this.at = expr.at;
  }

  test(context: Context): boolean {
    try {
      return this.left.test(context) === this.isAnd ? this.right.test(context) : !this.isAnd;
    } catch (error) {
      throw located(error, this.at);
    }
  }

  describe(): PlanLine {
    return planLine(this.isAnd ? 'and' : 'or', this.left, this.right);
  }
}

export class Quantified extends Condition {
  private readonly isSome: boolean;
  private readonly variable: Variable;
  private readonly slot: number;
  private readonly input: Operator;
  private readonly condition: Operator;
  private readonly at: Span;

  constructor(expr: ExprOf<'quantified'>, compiler: Compiler) {
    super();
    this.isSome = expr.quantifier === 'some';
    this.variable = expr.variable;
    this.slot = compiler.slotOf(expr.variable);
    this.input = compiler.compile(expr.input);
    this.condition = compiler.compile(expr.condition);
    this.at = expr.at;
  }

  test(context: Context): boolean {
    const { type, name } = this.variable;
    try {
      for (const items of this.input.stream(context))
        for (let i = 0; i < items.length; i++) {
          context.execution.guard.tick();
          const value = [items[i]];
          if (type) checkType(value, type, `$${name}`);
          context.slots[this.slot] = value;
          if (this.condition.test(context) === this.isSome) return this.isSome;
        }
    } catch (error) {
      throw located(error, this.at);
    }
    return !this.isSome;
  }

  describe(): PlanLine {
    return planLine(`${this.isSome ? 'some' : 'every'} $${this.variable.name}`, this.input, this.condition);
  }
}
