import type { Expr } from '../xpath/ast.js';
import type { Scalar } from './expr/compiler.js';
import type { Evaluator } from './expr/evaluator.js';
import type { Ids } from './ids.js';

/** The ways to read a query's result. Each call computes the result again. */
export interface Answer {
  scalar(): Scalar;
  count(): number;
  nodes(): Ids;
  /** Returns the first `count` nodes. */
  first(count: number): Ids;
  /** Yields the nodes in batches, in document order. A batch may be empty. */
  stream(): Iterable<Ids>;
}

export class EvaluatedAnswer implements Answer {
  private readonly expr: Expr;
  private readonly evaluator: () => Evaluator;

  constructor(expr: Expr, evaluator: () => Evaluator) {
    this.expr = expr;
    this.evaluator = evaluator;
  }

  scalar(): Scalar {
    return this.evaluator().scalar(this.expr);
  }

  count(): number {
    return this.evaluator().count(this.expr);
  }

  nodes(): Ids {
    return this.evaluator().nodes(this.expr);
  }

  first(count: number): Ids {
    return this.evaluator().prefix(this.expr, count);
  }

  stream(): Iterable<Ids> {
    return this.evaluator().stream(this.expr);
  }
}
