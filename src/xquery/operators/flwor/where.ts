import type { Span } from '../../../support/query-error.js';
import { located } from '../../model/errors.js';
import type { Compiler } from '../../runtime/compiler.js';
import type { Context } from '../../runtime/context.js';
import { type Operator, type PlanLine, planLine } from '../../runtime/operator.js';
import type { Expr } from '../../syntax/ast.js';
import type { ClauseOperator, Tuples } from './clause.js';

/** Keeps the tuples for which a condition is true. */
export class Where implements ClauseOperator {
  private readonly condition: Operator;
  private readonly at: Span;

  constructor(condition: Expr, compiler: Compiler) {
    this.condition = compiler.compile(condition);
    this.at = condition.at;
  }

  open(input: Tuples, context: Context): Tuples {
    return {
      next: (): boolean => {
        while (input.next()) if (this.holds(context)) return true;
        return false;
      },
    };
  }

  private holds(context: Context): boolean {
    try {
      return this.condition.test(context);
    } catch (error) {
      throw located(error, this.at);
    }
  }

  describe(): PlanLine {
    return planLine('where', this.condition);
  }
}
