/** The operators that choose one of several branches: `if`, `switch` and `typeswitch`. */

import type { Span } from '../../../support/query-error.js';
import { isSameValue } from '../../atomic/compare.js';
import { located } from '../../model/errors.js';
import type { Atomic, Sequence } from '../../model/items.js';
import type { Receiver } from '../../model/receiver.js';
import type { SequenceType } from '../../model/sequence-type.js';
import type { Compiler } from '../../runtime/compiler.js';
import type { Context } from '../../runtime/context.js';
import { Operator, type PlanLine, planLine } from '../../runtime/operator.js';
import { rulesOf } from '../../runtime/rules.js';
import type { ExprOf } from '../../syntax/ast.js';
import { formatType } from '../../syntax/format-type.js';
import { matchesType } from '../../values/matching.js';
import { severalItems, testAt } from './scalar.js';

/** Passes every request on to the branch that is chosen. */
abstract class Choice extends Operator {
  protected abstract choose(context: Context): Operator;

  evaluate(context: Context): Sequence {
    return this.choose(context).evaluate(context);
  }

  override stream(context: Context): Iterable<Sequence> {
    return this.choose(context).stream(context);
  }

  override atomize(context: Context): readonly Atomic[] {
    return this.choose(context).atomize(context);
  }

  override test(context: Context): boolean {
    return this.choose(context).test(context);
  }

  override count(context: Context): number {
    return this.choose(context).count(context);
  }

  override exists(context: Context): boolean {
    return this.choose(context).exists(context);
  }

  override itemsBetween(context: Context, from: number, to: number): Sequence {
    return this.choose(context).itemsBetween(context, from, to);
  }

  override emit(context: Context, out: Receiver): void {
    this.choose(context).emit(context, out);
  }

  override emitInSteps(context: Context, out: Receiver): Generator<void> {
    return this.choose(context).emitInSteps(context, out);
  }
}

export class If extends Choice {
  private readonly condition: Operator;
  private readonly whenTrue: Operator;
  private readonly whenFalse: Operator;
  private readonly at: Span;

  constructor(expr: ExprOf<'if'>, compiler: Compiler) {
    super();
    this.condition = compiler.compile(expr.condition);
    this.whenTrue = compiler.compile(expr.whenTrue);
    this.whenFalse = compiler.compile(expr.whenFalse);
    this.at = expr.condition.at;
  }

  protected choose(context: Context): Operator {
    return testAt(this.condition, context, this.at) ? this.whenTrue : this.whenFalse;
  }

  describe(): PlanLine {
    return planLine('if', this.condition, this.whenTrue, this.whenFalse);
  }
}

export class Switch extends Choice {
  private readonly operand: Operator;
  private readonly cases: readonly { readonly values: readonly Operator[]; readonly result: Operator }[];
  private readonly otherwise: Operator;
  private readonly at: Span;

  constructor(expr: ExprOf<'switch'>, compiler: Compiler) {
    super();
    this.operand = compiler.compile(expr.operand);
    this.cases = expr.cases.map(({ values, result }) => ({
      values: values.map((value) => compiler.compile(value)),
      result: compiler.compile(result),
    }));
    this.otherwise = compiler.compile(expr.otherwise);
    this.at = expr.at;
  }

  protected choose(context: Context): Operator {
    try {
      const wanted = optionalValue(this.operand.atomize(context), '"switch"');
      const rules = rulesOf(context.execution);
      for (const { values, result } of this.cases)
        for (const operand of values) {
          const value = optionalValue(operand.atomize(context), '"case"', 'Write "case" before each value.');
          if (
            wanted === undefined || value === undefined ? wanted === value : isSameValue(wanted, value, rules)
          )
            return result;
        }
      return this.otherwise;
    } catch (error) {
      throw located(error, this.at);
    }
  }

  describe(): PlanLine {
    const cases = this.cases.map(({ values, result }) => planLine('case', ...values, result));
    return {
      text: 'switch',
      inputs: [this.operand.describe(), ...cases, planLine('default', this.otherwise)],
    };
  }
}

function optionalValue(values: readonly Atomic[], keyword: string, hint?: string): Atomic | undefined {
  if (values.length > 1) throw severalItems(values, keyword, hint);
  return values[0];
}

interface TypeBranch {
  /** The default branch has no types. */
  readonly types: readonly SequenceType[];
  readonly slot: number | undefined;
  readonly result: Operator;
}

export class Typeswitch extends Choice {
  private readonly operand: Operator;
  private readonly branches: readonly TypeBranch[];

  constructor(expr: ExprOf<'typeswitch'>, compiler: Compiler) {
    super();
    this.operand = compiler.compile(expr.operand);
    this.branches = expr.cases.map(({ types, variable, result }) => ({
      types,
      slot: variable && compiler.slotOf(variable),
      result: compiler.compile(result),
    }));
  }

  protected choose(context: Context): Operator {
    const items = this.operand.evaluate(context);
    const { branches } = this;
    let chosen = 0;
    while (chosen < branches.length - 1 && !branches[chosen].types.some((type) => matchesType(items, type)))
      chosen++;
    const { slot, result } = branches[chosen];
    if (slot !== undefined) context.slots[slot] = items;
    return result;
  }

  describe(): PlanLine {
    const branches = this.branches.map(({ types, result }) =>
      planLine(types.length > 0 ? `case ${types.map(formatType).join(' | ')}` : 'default', result),
    );
    return { text: 'typeswitch', inputs: [this.operand.describe(), ...branches] };
  }
}
