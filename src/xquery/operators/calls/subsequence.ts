import type { Span } from '../../../support/query-error.js';
import { effectiveBoolean } from '../../model/conversions.js';
import { located } from '../../model/errors.js';
import { EMPTY, type Sequence } from '../../model/items.js';
import type { Context } from '../../runtime/context.js';
import { Operator, type PlanLine, planLine } from '../../runtime/operator.js';
import { Range } from '../basics/range.js';
import type { Argument } from './arguments.js';

/** The index of the first item wanted, counted from 0, and the index after the last. */
export type Window = readonly [from: number, to: number];

/** Calls of `head`, `tail` and `subsequence`, which compute no more of their input than they need. */
export class Subsequence extends Operator {
  private readonly name: string;
  private readonly input: Operator;
  private readonly operands: readonly Operator[];
  private readonly findWindow: Argument<Window>;
  private readonly at: Span;

  constructor(name: string, operands: readonly Operator[], findWindow: Argument<Window>, at: Span) {
    super();
    this.name = name;
    this.input = operands[0];
    this.operands = operands;
    this.findWindow = findWindow;
    this.at = at;
  }

  private window(context: Context): Window {
    try {
      return this.findWindow(context);
    } catch (error) {
      throw located(error, this.at);
    }
  }

  evaluate(context: Context): Sequence {
    return this.itemsBetween(context, 0, Number.POSITIVE_INFINITY);
  }

  override itemsBetween(context: Context, from: number, to: number): Sequence {
    const [start, end] = this.window(context);
    const last = Math.min(end, start + to);
    if (start + from >= last) return EMPTY;
    const items = this.input.itemsBetween(context, start + from, last);
    context.execution.guard.reserve(items.length * 8);
    return items;
  }

  override *stream(context: Context): Iterable<Sequence> {
    const [from, to] = this.window(context);
    if (from >= to) return;
    if (this.input instanceof Range) {
      yield* this.input.streamBetween(context, from, to);
      return;
    }
    let seen = 0;
    for (const items of this.input.stream(context)) {
      const end = seen + items.length;
      if (end > from)
        yield seen >= from && end <= to ? items : items.slice(Math.max(0, from - seen), to - seen);
      if (end >= to) return;
      seen = end;
    }
  }

  override count(context: Context): number {
    const [from, to] = this.window(context);
    if (from >= to) return 0;
    if (to === Number.POSITIVE_INFINITY || this.input instanceof Range)
      return Math.max(0, Math.min(to, this.input.count(context)) - from);
    return this.input.itemsBetween(context, from, to).length;
  }

  override test(context: Context): boolean {
    return effectiveBoolean(this.itemsBetween(context, 0, 2));
  }

  override exists(context: Context): boolean {
    return this.itemsBetween(context, 0, 1).length > 0;
  }

  describe(): PlanLine {
    return planLine(`${this.name}()`, ...this.operands);
  }
}
