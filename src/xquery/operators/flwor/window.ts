import { EMPTY, type Sequence } from '../../model/items.js';
import type { Compiler } from '../../runtime/compiler.js';
import type { Context } from '../../runtime/context.js';
import { type Operator, type PlanLine, planLine } from '../../runtime/operator.js';
import type { Variable, WindowClause, WindowCondition } from '../../syntax/ast.js';
import { Binding, type ClauseOperator, type Tuples } from './clause.js';

/** Makes a tuple for each window, which is a run of items between a start and an end. */
export class Window implements ClauseOperator {
  private readonly clause: WindowClause;
  private readonly source: Operator;
  private readonly variable: Binding;
  private readonly start: Boundary;
  private readonly end: Boundary | undefined;

  constructor(clause: WindowClause, compiler: Compiler) {
    this.clause = clause;
    this.source = compiler.compile(clause.input);
    this.variable = new Binding(clause.variable, compiler);
    this.start = new Boundary(clause.start, compiler);
    this.end = clause.end && new Boundary(clause.end, compiler);
  }

  open(input: Tuples, context: Context): Tuples {
    const windows = this.bindWindows(input, context);
    return { next: (): boolean => !windows.next().done };
  }

  private *bindWindows(input: Tuples, context: Context): Generator<void> {
    const { start, end, clause } = this;
    while (input.next()) {
      const items = this.source.evaluate(context);
      for (let first = start.find(context, items, 0); first < items.length; ) {
        // Without an end condition, a window stops just before the next one starts.
        const found = end ? end.find(context, items, first) : start.find(context, items, first + 1) - 1;
        const last = Math.min(found, items.length - 1);
        if (found === last || !clause.needsEnd) {
          start.bind(context, items, first);
          this.variable.set(context, items.slice(first, last + 1));
          context.execution.guard.tick(last - first);
          yield;
        }
        first = end ? start.find(context, items, (clause.isSliding ? first : last) + 1) : last + 1;
      }
    }
  }

  describe(): PlanLine {
    const text = `${this.clause.isSliding ? 'sliding' : 'tumbling'} window ${this.variable}`;
    return planLine(text, this.source, this.start.when, this.end?.when);
  }
}

/** The start or the end condition, with its variables. */
class Boundary {
  readonly when: Operator;
  private readonly current: Binding | undefined;
  private readonly position: Binding | undefined;
  private readonly previous: Binding | undefined;
  private readonly next: Binding | undefined;

  constructor(condition: WindowCondition, compiler: Compiler) {
    const bindingOf = (variable: Variable | undefined): Binding | undefined =>
      variable && new Binding(variable, compiler);
    this.current = bindingOf(condition.current);
    this.position = bindingOf(condition.position);
    this.previous = bindingOf(condition.previous);
    this.next = bindingOf(condition.next);
    this.when = compiler.compile(condition.when);
  }

  /** Finds the first index from `from` where the condition holds, or else the length. The last one tried stays bound. */
  find(context: Context, items: Sequence, from: number): number {
    for (let index = from; index < items.length; index++) {
      context.execution.guard.tick();
      this.bind(context, items, index);
      if (this.when.test(context)) return index;
    }
    return items.length;
  }

  bind(context: Context, items: Sequence, index: number): void {
    this.current?.set(context, [items[index]]);
    this.position?.set(context, [BigInt(index + 1)]);
    this.previous?.set(context, index > 0 ? [items[index - 1]] : EMPTY);
    this.next?.set(context, index + 1 < items.length ? [items[index + 1]] : EMPTY);
  }
}
