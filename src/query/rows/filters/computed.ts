/**
 * The filter for a predicate that computes with several paths, such as `count(nd) > 150` or `@a = @b`. Each path
 * is followed for a batch of rows at once, and the rest of the predicate is evaluated row by row on the results.
 */

import type { Comparison, Expr } from '../../../xpath/ast.js';
import { parseNumber } from '../../../xpath/number.js';
import { compareNumbers, isEquality } from '../../../xpath/values.js';
import type { Scalar } from '../../expr/compiler.js';
import type { Prepared } from '../../expr/scope.js';
import type { Cluster, RowSet, RowSpace } from '../clusters.js';
import type { RowFilter, RowScope } from '../row-scope.js';
import type { Rows } from '../rows.js';
import type { RowStep } from '../steps.js';
import { CompilerWithInputs } from '../values/conditions.js';
import { countsAlong, type ValueLists, valuesAlong } from '../values/value-lists.js';

/** A subexpression whose value comes from following paths. `expr` is its node in the predicate's tree. */
export type Input =
  | { readonly kind: 'count' | 'string' | 'sum'; readonly expr: Expr; readonly path: readonly RowStep[] }
  | {
      readonly kind: 'comparison';
      readonly expr: Expr;
      readonly operator: Comparison;
      readonly path: readonly RowStep[];
      /** The right side, which is another path or a string or a number. */
      readonly other: { readonly path: readonly RowStep[] } | { readonly scalar: Expr };
    };

const BATCH_ROWS = 4096;
/** Rough nanoseconds for each row. */
const COST = { count: 15, value: 70 };
const GUESSED_SELECTIVITY = 1 / 3;
/** Two lists with more pairs than this are compared through a set or their bounds. */
const MOST_COMPARED_PAIRS = 64;

/** An input must come after those that its own right side holds. */
export function computedFilter(
  space: RowSpace,
  cluster: Cluster,
  predicate: Expr,
  inputs: readonly Input[],
): RowFilter {
  const apply = (scope: RowScope, rows: Rows): Rows => {
    const batch = scope.remember(inputs, () => new Batch(space, scope, predicate, inputs));
    const marks = new Int32Array(rows.count);
    for (let start = 0; start < rows.count; start += BATCH_ROWS)
      batch.judge(
        { cluster, rows: rows.slice(start, start + BATCH_ROWS) },
        marks.subarray(start, start + BATCH_ROWS),
      );
    return rows.marked(marks);
  };
  const cost = inputs.reduce((total, { kind }) => total + (kind === 'count' ? COST.count : COST.value), 0);
  return { cost, selectivity: GUESSED_SELECTIVITY, apply, statistics: () => [] };
}

/** Evaluates the predicate for one batch after another. In its closures, `focus.node` is an index in the batch. */
class Batch {
  private readonly space: RowSpace;
  private readonly scope: RowScope;
  private readonly holds: Prepared<boolean>;
  /** Each follows one path from the batch, and keeps the result for the closures. */
  private readonly loaders: ((contexts: RowSet) => void)[] = [];

  constructor(space: RowSpace, scope: RowScope, predicate: Expr, inputs: readonly Input[]) {
    this.space = space;
    this.scope = scope;
    const prepared = new Map<Expr, Prepared<Scalar>>();
    const compiler = new CompilerWithInputs(scope, prepared);
    for (const input of inputs) prepared.set(input.expr, this.prepare(input, compiler));
    this.holds = compiler.boolean(predicate);
  }

  judge(contexts: RowSet, marks: Int32Array): void {
    for (const load of this.loaders) load(contexts);
    const { holds } = this;
    const focus = { ...this.scope.focus };
    for (let i = 0; i < marks.length; i++) {
      focus.node = i;
      marks[i] = holds(focus) ? 1 : 0;
    }
    this.scope.run.tick(marks.length);
  }

  private prepare(input: Input, compiler: CompilerWithInputs): Prepared<Scalar> {
    if (input.kind === 'count') {
      let counts: Int32Array;
      this.loaders.push((contexts) => {
        counts = countsAlong(this.space, this.scope, contexts, input.path);
      });
      return ({ node }) => counts[node];
    }
    const lists = this.listsAlong(input.path);
    if (input.kind !== 'comparison') {
      const summarize = input.kind === 'sum' ? sumOf : firstOf;
      return ({ node }) => summarize(lists, node);
    }
    const { operator, other } = input;
    if ('path' in other) {
      const others = this.listsAlong(other.path);
      return ({ node }) => compareLists(operator, lists, others, node);
    }
    const scalar = compiler.scalar(other.scalar);
    return (focus) => compareWithScalar(operator, lists, focus.node, scalar(focus) as string | number);
  }

  /** The result is filled anew for each batch. */
  private listsAlong(path: readonly RowStep[]): ValueLists {
    const lists: ValueLists = { starts: new Int32Array(0), texts: [] };
    this.loaders.push((contexts) =>
      Object.assign(lists, valuesAlong(this.space, this.scope, contexts, path)),
    );
    return lists;
  }
}

function firstOf({ starts, texts }: ValueLists, index: number): string {
  return starts[index] < starts[index + 1] ? texts[starts[index]] : '';
}

function sumOf({ starts, texts }: ValueLists, index: number): number {
  if (starts[index] === starts[index + 1]) return 0;
  let total = parseNumber(texts[starts[index]]);
  for (let at = starts[index] + 1; at < starts[index + 1]; at++) total += parseNumber(texts[at]);
  return total;
}

function compareWithScalar(
  operator: Comparison,
  { starts, texts }: ValueLists,
  index: number,
  scalar: string | number,
): boolean {
  const isTextual = typeof scalar === 'string' && isEquality(operator);
  const bound = typeof scalar === 'string' && !isTextual ? parseNumber(scalar) : scalar;
  for (let at = starts[index]; at < starts[index + 1]; at++) {
    const holds = isTextual
      ? (texts[at] === bound) === (operator === '=')
      : compareNumbers(operator, parseNumber(texts[at]), bound as number);
    if (holds) return true;
  }
  return false;
}

function compareLists(operator: Comparison, left: ValueLists, right: ValueLists, index: number): boolean {
  const [from, to] = [right.starts[index], right.starts[index + 1]];
  if ((to - from) * (left.starts[index + 1] - left.starts[index]) <= MOST_COMPARED_PAIRS) {
    for (let at = from; at < to; at++)
      if (compareWithScalar(operator, left, index, right.texts[at])) return true;
    return false;
  }
  const others = new Set(right.texts.slice(from, to));
  if (operator === '=')
    return left.texts.slice(left.starts[index], left.starts[index + 1]).some((text) => others.has(text));
  if (operator === '!=')
    return others.size > 1 || compareWithScalar(operator, left, index, right.texts[from]);
  const numbers = Array.from(others, parseNumber).filter((number) => !Number.isNaN(number));
  const pick = operator[0] === '<' ? Math.max : Math.min;
  return (
    numbers.length > 0 &&
    compareWithScalar(
      operator,
      left,
      index,
      numbers.reduce((a, b) => pick(a, b)),
    )
  );
}
