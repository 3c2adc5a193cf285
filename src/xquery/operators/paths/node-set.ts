import { failure, located } from '../../model/errors.js';
import { compareNodes, type Sequence, XNode } from '../../model/items.js';
import { inDocumentOrder } from '../../nodes/axes.js';
import type { Context } from '../../runtime/context.js';
import { Operator, type PlanLine, planLine } from '../../runtime/operator.js';
import type { ExprOf } from '../../syntax/ast.js';
import { describeItem } from '../../values/describe.js';

/** `union`, `intersect` and `except`, as one merge of two sorted lists. */
export class NodeSet extends Operator {
  private readonly expr: ExprOf<'node-set'>;
  private readonly left: Operator;
  private readonly right: Operator;

  constructor(expr: ExprOf<'node-set'>, left: Operator, right: Operator) {
    super();
    this.expr = expr;
    this.left = left;
    this.right = right;
  }

  evaluate(context: Context): Sequence {
    const { operator } = this.expr;
    const left = this.sorted(this.left.evaluate(context));
    const right = this.sorted(this.right.evaluate(context));
    context.execution.guard.tick(left.length + right.length);
    const merged: XNode[] = [];
    let j = 0;
    for (const node of left) {
      for (; j < right.length && compareNodes(right[j], node) < 0; j++)
        if (operator === 'union') merged.push(right[j]);
      const isShared = j < right.length && compareNodes(right[j], node) === 0;
      if (isShared) j++;
      if (operator === 'union' || isShared === (operator === 'intersect')) merged.push(node);
    }
    while (operator === 'union' && j < right.length) merged.push(right[j++]);
    return merged;
  }

  describe(): PlanLine {
    return planLine(this.expr.operator, this.left, this.right);
  }

  private sorted(items: Sequence): readonly XNode[] {
    const other = items.find((item) => !(item instanceof XNode));
    if (other === undefined) return inDocumentOrder(items as readonly XNode[]);
    const error = failure(
      'XPTY0004',
      `"${this.expr.operator}" takes only nodes, but was given ${describeItem(other)}`,
      'To join sequences of other items, use a comma.',
    );
    throw located(error, this.expr.at);
  }
}
