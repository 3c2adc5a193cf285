import { isNumeric, toDouble } from '../../atomic/numbers.js';
import { effectiveBoolean } from '../../model/conversions.js';
import { failure, located } from '../../model/errors.js';
import { type Item, type Sequence, XNode } from '../../model/items.js';
import { inDocumentOrder, walkAxis } from '../../nodes/axes.js';
import type { Compiler } from '../../runtime/compiler.js';
import type { Context } from '../../runtime/context.js';
import { Operator, type PlanLine, planLine } from '../../runtime/operator.js';
import type { ExprOf } from '../../syntax/ast.js';
import { ContextNodes, Root } from './focus.js';
import { NodeSet } from './node-set.js';

class Plain extends Operator {
  readonly evaluate: (context: Context) => Sequence;
  constructor(evaluate: (context: Context) => Sequence) {
    super();
    this.evaluate = evaluate;
  }
  describe(): PlanLine {
    return planLine('path');
  }
}

function each(items: Sequence, context: Context, action: Operator): Sequence[] {
  const inner = context.forNewFocus();
  inner.size = items.length;
  return items.map((item, index) => {
    context.execution.guard.tick();
    inner.item = item;
    inner.position = index + 1;
    return action.evaluate(inner);
  });
}

function keep(items: Sequence, context: Context, predicate: Operator): Sequence {
  const values = each(items, context, predicate);
  return items.filter((_, index) => {
    const [first] = values[index];
    return values[index].length === 1 && isNumeric(first)
      ? toDouble(first) === index + 1
      : effectiveBoolean(values[index]);
  });
}

export function compilePath(
  expr: ExprOf<'root' | 'step' | 'path' | 'filter' | 'node-set'>,
  compiler: Compiler,
): Operator {
  if (expr.kind === 'root') return new Root(expr.at);
  if (expr.kind === 'node-set')
    return new NodeSet(expr, compiler.compile(expr.left), compiler.compile(expr.right));
  if (expr.kind === 'step') {
    const start = new ContextNodes(expr.at);
    const predicates = expr.predicates.map((predicate) => compiler.compile(predicate));
    return new Plain((context) => {
      const from = (node: Item): Sequence =>
        predicates.reduce<Sequence>(
          (nodes, each) => keep(nodes, context, each),
          walkAxis(node as XNode, expr.axis, expr.test),
        );
      return inDocumentOrder(start.evaluate(context).flatMap(from) as XNode[]);
    });
  }
  const input = compiler.compile(expr.input);
  const action = compiler.compile(expr.kind === 'path' ? expr.step : expr.predicate);
  if (expr.kind === 'filter') return new Plain((context) => keep(input.evaluate(context), context, action));
  const isNode = (item: Item): item is XNode => item instanceof XNode;
  return new Plain((context) => {
    const nodes = input.evaluate(context);
    if (!nodes.every(isNode))
      throw located(failure('XPTY0019', 'a path can only continue from nodes'), expr.at);
    const items = each(nodes, context, action).flat();
    if (items.every(isNode)) return inDocumentOrder(items);
    if (items.some(isNode))
      throw located(failure('XPTY0018', 'a step gave both nodes and other items'), expr.at);
    return items;
  });
}
