import type { Compiler } from '../../runtime/compiler.js';
import type { Context } from '../../runtime/context.js';
import { type PlanLine, planLine } from '../../runtime/operator.js';
import type { Variable } from '../../syntax/ast.js';
import { Binding, type ClauseOperator, type Tuples } from './clause.js';

/** Numbers the tuples from 1. */
export class Count implements ClauseOperator {
  private readonly variable: Binding;

  constructor(variable: Variable, compiler: Compiler) {
    this.variable = new Binding(variable, compiler);
  }

  open(input: Tuples, context: Context): Tuples {
    let count = 0n;
    return {
      next: (): boolean => {
        if (!input.next()) return false;
        this.variable.set(context, [++count]);
        return true;
      },
    };
  }

  describe(): PlanLine {
    return planLine(`count ${this.variable}`);
  }
}
