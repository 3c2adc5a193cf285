import { XQueryError } from '../../model/errors.js';
import type { Atomic, Sequence } from '../../model/items.js';
import type { Compiler } from '../../runtime/compiler.js';
import type { Context } from '../../runtime/context.js';
import { Operator, type PlanLine, planLine } from '../../runtime/operator.js';
import type { Expr } from '../../syntax/ast.js';
import { Kept } from './kept.js';

/** Each form of the result is computed when it is first asked for, so a value that is only counted is never listed. */
class Forms {
  items: Sequence | undefined = undefined;
  values: readonly Atomic[] | undefined = undefined;
  isTrue: boolean | undefined = undefined;
  count: number | undefined = undefined;
  exists: boolean | undefined = undefined;
  /** Whether listing the items has failed. A reader that stops early may still get what it needs. */
  hasFailed = false;
}

/** Evaluates an expression in a loop only when something that it reads has changed. */
export class Once extends Operator {
  private readonly value: Operator;
  private readonly kept: Kept<Forms>;

  constructor(value: Expr, compiler: Compiler) {
    super();
    this.value = compiler.compile(value);
    this.kept = new Kept(value, compiler, () => new Forms());
  }

  evaluate(context: Context): Sequence {
    const forms = this.kept.get(context);
    forms.items ??= this.value.evaluate(context);
    return forms.items;
  }

  override stream(context: Context): Iterable<Sequence> {
    const forms = this.kept.get(context);
    try {
      if (!forms.hasFailed) return [this.evaluate(context)];
    } catch (error) {
      if (!(error instanceof XQueryError)) throw error;
      forms.hasFailed = true;
    }
    return this.value.stream(context);
  }

  override atomize(context: Context): readonly Atomic[] {
    const forms = this.kept.get(context);
    forms.values ??= this.value.atomize(context);
    return forms.values;
  }

  override test(context: Context): boolean {
    const forms = this.kept.get(context);
    forms.isTrue ??= this.value.test(context);
    return forms.isTrue;
  }

  override count(context: Context): number {
    const forms = this.kept.get(context);
    forms.count ??= this.value.count(context);
    return forms.count;
  }

  override exists(context: Context): boolean {
    const forms = this.kept.get(context);
    forms.exists ??= this.value.exists(context);
    return forms.exists;
  }

  describe(): PlanLine {
    return planLine('once', this.value);
  }
}
