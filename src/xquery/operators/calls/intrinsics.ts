/**
 * Calls that ask their operand for less than its whole value, so that they stop early or build nothing. Each
 * function also has an ordinary definition, which serves function items and plain plans.
 */

import type { Span } from '../../../support/query-error.js';
import { checkCardinality, DistinctValues, windowOf } from '../../functions/sequences.js';
import type { BuiltIn } from '../../functions/signatures.js';
import { stringOf } from '../../functions/text/strings.js';
import { atomize } from '../../model/conversions.js';
import { located } from '../../model/errors.js';
import type { Atomic, Sequence } from '../../model/items.js';
import type { Context } from '../../runtime/context.js';
import { Operator, type PlanLine, planLine } from '../../runtime/operator.js';
import { rulesOf } from '../../runtime/rules.js';
import { collect } from '../../runtime/sequences.js';
import type { Expr, ExprOf } from '../../syntax/ast.js';
import { AtomicOperator, Condition, severalItems, testAt } from '../basics/scalar.js';
import { argumentName, builtInArgument } from './arguments.js';
import { IndexOf } from './index-of.js';
import { Subsequence, type Window } from './subsequence.js';

const HEAD: Window = [0, 1];
const TAIL: Window = [1, Number.POSITIVE_INFINITY];

/** Gives undefined if the call has no operator of its own. */
export function compileIntrinsic(
  builtIn: BuiltIn,
  { args, at }: ExprOf<'call'>,
  operands: readonly Operator[],
): Operator | undefined {
  if (operands.length === 0 || !builtIn.name.startsWith('fn:')) return undefined;
  const name = builtIn.name.slice('fn:'.length);
  const [input] = operands;
  switch (name) {
    case 'count':
      return new Count(input);
    case 'exists':
    case 'empty':
      return new Exists(input, name === 'exists');
    case 'boolean':
    case 'not':
      return new Truth(input, name === 'boolean', at);
    case 'data':
      return new Data(input, at);
    case 'string':
      return givesNodes(args[0]) ? new NodeString(input, at) : undefined;
    case 'unordered':
      return input;
    case 'zero-or-one':
    case 'exactly-one':
    case 'one-or-more':
      return new Cardinality(name, input, givesNodes(args[0]), at);
    case 'distinct-values':
      return operands.length === 1 ? new Distinct(input, at) : undefined;
    case 'index-of': {
      if (operands.length > 2) return undefined;
      const wanted = builtInArgument(
        operands[1],
        builtIn.signature.parameters[1],
        argumentName(1, 'index-of()'),
      );
      return new IndexOf(operands, wanted, at);
    }
    case 'head':
    case 'tail':
      return new Subsequence(name, operands, () => (name === 'head' ? HEAD : TAIL), at);
    case 'subsequence': {
      const [start, length] = operands
        .slice(1)
        .map((operand, i) =>
          builtInArgument(operand, builtIn.signature.parameters[1], argumentName(i + 1, 'subsequence()')),
        );
      const findWindow = (context: Context): Window =>
        windowOf(start(context) as number, length?.(context) as number | undefined);
      return new Subsequence(name, operands, findWindow, at);
    }
    default:
      return undefined;
  }
}

/** A node has exactly one atomic value, which an array need not have. */
function givesNodes(expr: Expr): boolean {
  if (expr.kind === 'path') return givesNodes(expr.step);
  if (expr.kind === 'filter') return givesNodes(expr.input);
  return expr.kind === 'step' || expr.kind === 'node-set';
}

class Count extends AtomicOperator {
  private readonly input: Operator;

  constructor(input: Operator) {
    super();
    this.input = input;
  }

  atomize(context: Context): readonly Atomic[] {
    return [BigInt(this.input.count(context))];
  }

  describe(): PlanLine {
    return planLine('count()', this.input);
  }
}

class Exists extends Condition {
  private readonly input: Operator;
  private readonly wanted: boolean;

  constructor(input: Operator, wanted: boolean) {
    super();
    this.input = input;
    this.wanted = wanted;
  }

  test(context: Context): boolean {
    return this.input.exists(context) === this.wanted;
  }

  describe(): PlanLine {
    return planLine(this.wanted ? 'exists()' : 'empty()', this.input);
  }
}

class Truth extends Condition {
  private readonly input: Operator;
  private readonly wanted: boolean;
  private readonly at: Span;

  constructor(input: Operator, wanted: boolean, at: Span) {
    super();
    this.input = input;
    this.wanted = wanted;
    this.at = at;
  }

  test(context: Context): boolean {
    return testAt(this.input, context, this.at) === this.wanted;
  }

  describe(): PlanLine {
    return planLine(this.wanted ? 'boolean()' : 'not()', this.input);
  }
}

/** A call of a function of the atomised input. */
abstract class Atomizing extends AtomicOperator {
  protected readonly input: Operator;
  protected readonly at: Span;

  constructor(input: Operator, at: Span) {
    super();
    this.input = input;
    this.at = at;
  }

  atomize(context: Context): readonly Atomic[] {
    try {
      return this.input.atomize(context);
    } catch (error) {
      throw located(error, this.at);
    }
  }

  protected *streamValues(context: Context): Iterable<readonly Atomic[]> {
    try {
      for (const items of this.input.stream(context)) yield atomize(items);
    } catch (error) {
      throw located(error, this.at);
    }
  }
}

class Data extends Atomizing {
  override stream(context: Context): Iterable<Sequence> {
    return this.streamValues(context);
  }

  describe(): PlanLine {
    return planLine('data()', this.input);
  }
}

class NodeString extends Atomizing {
  override atomize(context: Context): readonly Atomic[] {
    const values = super.atomize(context);
    if (values.length <= 1) return [stringOf(values[0])];
    const hint = 'Use string-join() to join the values, or end the path with /string() to get each.';
    throw located(severalItems(values, 'string()', hint), this.at);
  }

  describe(): PlanLine {
    return planLine('string()', this.input);
  }
}

class Distinct extends Atomizing {
  override atomize(context: Context): readonly Atomic[] {
    return collect(this.stream(context), context.execution.guard) as readonly Atomic[];
  }

  override *stream(context: Context): Iterable<Sequence> {
    const seen = new DistinctValues(rulesOf(context.execution), context.execution.guard);
    for (const values of this.streamValues(context)) yield seen.keepNew(values);
  }

  override count(context: Context): number {
    let count = 0;
    for (const values of this.stream(context)) count += values.length;
    return count;
  }

  describe(): PlanLine {
    return planLine('distinct-values()', this.input);
  }
}

class Cardinality extends Operator {
  private readonly name: 'zero-or-one' | 'exactly-one' | 'one-or-more';
  private readonly input: Operator;
  private readonly givesNodes: boolean;
  private readonly at: Span;

  constructor(name: Cardinality['name'], input: Operator, givesNodes: boolean, at: Span) {
    super();
    this.name = name;
    this.input = input;
    this.givesNodes = givesNodes;
    this.at = at;
  }

  private check(count: number): void {
    try {
      checkCardinality(this.name, count);
    } catch (error) {
      throw located(error, this.at);
    }
  }

  evaluate(context: Context): Sequence {
    const { input } = this;
    // A second item is enough to fail on. A path from one node is short, and is quicker to take whole.
    const isWhole = this.givesNodes || this.name === 'one-or-more';
    const items = isWhole ? input.evaluate(context) : input.itemsBetween(context, 0, 2);
    this.check(items.length);
    return items;
  }

  override atomize(context: Context): readonly Atomic[] {
    if (!this.givesNodes) return super.atomize(context);
    const values = this.input.atomize(context);
    this.check(values.length);
    return values;
  }

  override stream(context: Context): Iterable<Sequence> {
    return this.name === 'one-or-more' ? this.streamSome(context) : super.stream(context);
  }

  private *streamSome(context: Context): Iterable<Sequence> {
    let count = 0;
    for (const items of this.input.stream(context)) {
      count += items.length;
      yield items;
    }
    this.check(count);
  }

  override count(context: Context): number {
    const count = this.input.count(context);
    this.check(count);
    return count;
  }

  describe(): PlanLine {
    return planLine(`${this.name}()`, this.input);
  }
}
