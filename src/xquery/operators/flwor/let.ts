import type { Compiler } from '../../runtime/compiler.js';
import type { Context } from '../../runtime/context.js';
import { type Operator, type PlanLine, planLine } from '../../runtime/operator.js';
import type { LetClause } from '../../syntax/ast.js';
import { Binding, type ClauseOperator, type Tuples } from './clause.js';

/** Adds a variable to each tuple. */
export class Let implements ClauseOperator {
  private readonly value: Operator;
  private readonly variable: Binding;

  constructor(clause: LetClause, compiler: Compiler) {
    this.value = compiler.compile(clause.value);
    this.variable = new Binding(clause.variable, compiler);
  }

  open(input: Tuples, context: Context): Tuples {
    return {
      next: (): boolean => {
        if (!input.next()) return false;
        this.variable.set(context, this.value.evaluate(context));
        return true;
      },
    };
  }

  describe(): PlanLine {
    return planLine(`let ${this.variable}`, this.value);
  }
}
