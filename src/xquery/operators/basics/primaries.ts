/** The operators without operands: constants, variables and the context item. */

import type { Span } from '../../../support/query-error.js';
import { located } from '../../model/errors.js';
import type { Atomic, Sequence } from '../../model/items.js';
import { type Context, noFocus } from '../../runtime/context.js';
import { Operator, type PlanLine, planLine } from '../../runtime/operator.js';
import type { Variable } from '../../syntax/ast.js';

export class Constant extends Operator {
  readonly values: readonly Atomic[];
  private readonly spell: () => string;

  constructor(values: readonly Atomic[], spell: () => string) {
    super();
    this.values = values;
    this.spell = spell;
  }

  evaluate(): Sequence {
    return this.values;
  }

  override atomize(): readonly Atomic[] {
    return this.values;
  }

  describe(): PlanLine {
    return planLine(this.spell());
  }
}

abstract class VariableReference extends Operator {
  override itemsBetween(context: Context, from: number, to: number): Sequence {
    return this.evaluate(context).slice(from, to);
  }
}

export class LocalVariable extends VariableReference {
  private readonly slot: number;
  private readonly name: string;

  constructor(slot: number, name: string) {
    super();
    this.slot = slot;
    this.name = name;
  }

  evaluate(context: Context): Sequence {
    return context.slots[this.slot];
  }

  describe(): PlanLine {
    return planLine(`$${this.name}`);
  }
}

export class GlobalVariable extends VariableReference {
  private readonly variable: Variable;

  constructor(variable: Variable) {
    super();
    this.variable = variable;
  }

  evaluate(context: Context): Sequence {
    return context.execution.global(this.variable);
  }

  describe(): PlanLine {
    return planLine(`$${this.variable.name}`);
  }
}

export class ContextItem extends Operator {
  private readonly what: string;
  private readonly at: Span | undefined;

  constructor(what: string, at: Span | undefined) {
    super();
    this.what = what;
    this.at = at;
  }

  evaluate(context: Context): Sequence {
    if (context.item !== undefined) return [context.item];
    if (context.isWholeStore) return context.execution.documents.all();
    throw this.at ? located(noFocus(this.what), this.at) : noFocus(this.what);
  }

  describe(): PlanLine {
    return planLine('.');
  }
}
