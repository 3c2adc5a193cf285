import { failure, located } from '../../model/errors.js';
import { type Item, type Sequence, XNode } from '../../model/items.js';
import { inDocumentOrder } from '../../nodes/axes.js';
import { usesLast } from '../../plan/analysis.js';
import type { Compiler } from '../../runtime/compiler.js';
import type { Context } from '../../runtime/context.js';
import { Operator, type PlanLine, planLine } from '../../runtime/operator.js';
import { append, collect } from '../../runtime/sequences.js';
import type { ExprOf } from '../../syntax/ast.js';
import { requireNodes } from './focus.js';

/** `input/step`, where the step is any expression. Nodes are put in document order, and other items are not. */
export class GeneralPath extends Operator {
  private readonly expr: ExprOf<'path'>;
  private readonly input: Operator;
  private readonly step: Operator;
  /** Whether the input is taken whole, and not as a stream. */
  private readonly takesWhole: boolean;

  constructor(expr: ExprOf<'path'>, compiler: Compiler) {
    super();
    this.expr = expr;
    this.input = compiler.compile(expr.input);
    this.step = compiler.compile(expr.step);
    this.takesWhole = compiler.isPlain || usesLast(expr.step) || expr.input.kind === 'variable';
  }

  evaluate(context: Context): Sequence {
    if (!this.takesWhole) return collect(this.stream(context), context.execution.guard);
    const items = this.input.evaluate(context);
    const focus = focusBefore(context);
    focus.size = items.length;
    const found = this.map(items, focus);
    const areNodes = found[0] instanceof XNode;
    this.requireAlike(found, areNodes);
    return areNodes ? inDocumentOrder(found as XNode[]) : found;
  }

  override *stream(context: Context): Generator<Sequence> {
    if (this.takesWhole) {
      yield this.evaluate(context);
      return;
    }
    const focus = focusBefore(context);
    const nodes: XNode[] = [];
    let areNodes: boolean | undefined;
    for (const items of this.input.stream(context)) {
      const found = this.map(items, focus);
      if (found.length === 0) continue;
      areNodes ??= found[0] instanceof XNode;
      this.requireAlike(found, areNodes);
      if (areNodes) append(nodes, found as XNode[], context.execution.guard);
      else yield found;
    }
    yield inDocumentOrder(nodes);
  }

  describe(): PlanLine {
    return planLine('path, with a step that is evaluated for each node', this.input, this.step);
  }

  private map(items: Sequence, focus: Context): Item[] {
    const found: Item[] = [];
    for (const node of requireNodes(items, this.expr.input.at)) {
      focus.item = node;
      focus.position++;
      append(found, this.step.evaluate(focus), focus.execution.guard);
    }
    return found;
  }

  private requireAlike(items: Sequence, areNodes: boolean): void {
    if (items.every((item) => item instanceof XNode === areNodes)) return;
    const error = failure(
      'XPTY0018',
      'the last step of a path gave both nodes and other items',
      'Use "!" in place of "/".',
    );
    throw located(error, this.expr.step.at);
  }
}

/** Makes a focus whose position is just before the first. */
function focusBefore(context: Context): Context {
  const focus = context.forNewFocus();
  focus.position = 0;
  return focus;
}
