/**
 * The filter for a predicate that computes with several paths, such as `count(nd) > 150` or `@a = @b`. Each path
 * is followed for a batch of rows at once, and the rest of the predicate is evaluated row by row on the results.
 */

import { typeOf } from '../../../xpath/analysis.js';
import type { Comparison, Expr } from '../../../xpath/ast.js';
import { compareNumbers, isEquality } from '../../../xpath/values.js';
import type { Scalar } from '../../expr/compiler.js';
import type { Prepared } from '../../expr/scope.js';
import type { Cluster, RowSet, RowSpace } from '../clusters.js';
import type { RowFilter, RowScope } from '../row-scope.js';
import type { Rows } from '../rows.js';
import type { RowStep } from '../steps.js';
import { CompilerWithInputs } from '../values/conditions.js';
import { describeColumn, statisticsOf } from '../values/statistics.js';
import { countsAlong, ValueLists } from '../values/value-lists.js';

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
const COST = { count: 8, value: 70 };
const GUESSED_SELECTIVITY = 1 / 3;
/** Two lists with more pairs than this are compared through a set or their bounds. */
const MOST_COMPARED_PAIRS = 64;
/** A predicate that depends only on one count is evaluated once for each count below this. */
const COMMON_COUNTS = 1024;
const UNKNOWN = -1;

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
  const statistics = (): string[] =>
    inputs
      .flatMap(pathsOfValues)
      .flatMap((path) => path.at(-1)?.targets.map((target) => target.cluster) ?? [cluster])
      .map((read) => describeColumn(space, read, statisticsOf(space, read)));
  return { cost, selectivity: GUESSED_SELECTIVITY, apply, statistics };
}

function pathsOfValues(input: Input): (readonly RowStep[])[] {
  if (input.kind === 'count') return [];
  return input.kind === 'comparison' && 'path' in input.other ? [input.path, input.other.path] : [input.path];
}

/** Evaluates the predicate for one batch after another. In its closures, `focus.node` is an index in the batch. */
class Batch {
  private readonly space: RowSpace;
  private readonly scope: RowScope;
  private readonly holds: Prepared<boolean>;
  /** Each follows one path from the batch, and keeps the result for the closures. */
  private readonly loaders: ((contexts: RowSet) => void)[] = [];
  /** This is set if the only input is a count, and `counts` then has its values in the current batch. */
  private readonly verdictsByCount: Int8Array | undefined;
  private counts: Int32Array = new Int32Array(0);

  constructor(space: RowSpace, scope: RowScope, predicate: Expr, inputs: readonly Input[]) {
    this.space = space;
    this.scope = scope;
    const prepared = new Map<Expr, Prepared<Scalar>>();
    const compiler = new CompilerWithInputs(scope, prepared);
    for (const input of inputs) prepared.set(input.expr, this.prepare(input, compiler));
    this.holds = compiler.boolean(predicate);
    const isOneCount = inputs.length === 1 && inputs[0].kind === 'count';
    this.verdictsByCount = isOneCount ? new Int8Array(COMMON_COUNTS).fill(UNKNOWN) : undefined;
  }

  judge(contexts: RowSet, marks: Int32Array): void {
    for (const load of this.loaders) load(contexts);
    const { holds, counts, verdictsByCount } = this;
    const focus = { ...this.scope.focus };
    const verdictAt = (index: number): number => {
      focus.node = index;
      return holds(focus) ? 1 : 0;
    };
    for (let i = 0; i < marks.length; i++) {
      if (!verdictsByCount || counts[i] >= COMMON_COUNTS) {
        marks[i] = verdictAt(i);
      } else {
        if (verdictsByCount[counts[i]] === UNKNOWN) verdictsByCount[counts[i]] = verdictAt(i);
        marks[i] = verdictsByCount[counts[i]];
      }
    }
    this.scope.run.tick(marks.length);
  }

  private prepare(input: Input, compiler: CompilerWithInputs): Prepared<Scalar> {
    if (input.kind === 'count') {
      let counts: Int32Array;
      this.loaders.push((contexts) => {
        counts = countsAlong(this.space, this.scope, contexts, input.path);
        this.counts = counts;
      });
      return ({ node }) => counts[node];
    }
    const left = this.listsAlong(input.path);
    if (input.kind !== 'comparison') {
      if (input.kind === 'sum') return ({ node }) => sumOf(left.lists, node);
      compiler.numberInputs.set(input.expr, ({ node }) => firstNumberOf(left.lists, node));
      return ({ node }) => firstTextOf(left.lists, node);
    }
    const { operator, other } = input;
    if ('path' in other) {
      const right = this.listsAlong(other.path);
      return ({ node }) => compareLists(operator, left.lists, right.lists, node);
    }
    if (isEquality(operator) && typeOf(other.scalar) === 'string') {
      const text = compiler.string(other.scalar);
      return (focus) => anyTextIs(operator, left.lists, focus.node, text(focus));
    }
    const number = compiler.number(other.scalar);
    return (focus) => anyNumberIs(operator, left.lists, focus.node, number(focus));
  }

  /** The lists in the result are replaced for each batch. */
  private listsAlong(path: readonly RowStep[]): { readonly lists: ValueLists } {
    const current = {} as { lists: ValueLists };
    this.loaders.push((contexts) => {
      current.lists = new ValueLists(this.space, this.scope, contexts, path);
    });
    return current;
  }
}

function firstTextOf(lists: ValueLists, index: number): string {
  return lists.starts[index] < lists.starts[index + 1] ? lists.texts[lists.starts[index]] : '';
}

function firstNumberOf(lists: ValueLists, index: number): number {
  return lists.starts[index] < lists.starts[index + 1] ? lists.numbers[lists.starts[index]] : Number.NaN;
}

function sumOf({ starts, numbers }: ValueLists, index: number): number {
  if (starts[index] === starts[index + 1]) return 0;
  let total = numbers[starts[index]];
  for (let at = starts[index] + 1; at < starts[index + 1]; at++) total += numbers[at];
  return total;
}

function anyTextIs(
  operator: Comparison,
  { starts, texts }: ValueLists,
  index: number,
  text: string,
): boolean {
  for (let at = starts[index]; at < starts[index + 1]; at++)
    if ((texts[at] === text) === (operator === '=')) return true;
  return false;
}

function anyNumberIs(
  operator: Comparison,
  { starts, numbers }: ValueLists,
  index: number,
  bound: number,
): boolean {
  for (let at = starts[index]; at < starts[index + 1]; at++)
    if (compareNumbers(operator, numbers[at], bound)) return true;
  return false;
}

function compareLists(operator: Comparison, left: ValueLists, right: ValueLists, index: number): boolean {
  const from = right.starts[index];
  const to = right.starts[index + 1];
  if ((to - from) * (left.starts[index + 1] - left.starts[index]) > MOST_COMPARED_PAIRS)
    return compareLongLists(operator, left, right, index);
  const isNumeric =
    !isEquality(operator) ||
    (left.numberSpelling !== undefined && left.numberSpelling === right.numberSpelling);
  for (let at = from; at < to; at++) {
    if (
      isNumeric
        ? anyNumberIs(operator, left, index, right.numbers[at])
        : anyTextIs(operator, left, index, right.texts[at])
    )
      return true;
  }
  return false;
}

function compareLongLists(operator: Comparison, left: ValueLists, right: ValueLists, index: number): boolean {
  const [from, to] = [right.starts[index], right.starts[index + 1]];
  if (!isEquality(operator)) {
    const numbers = right.numbers.subarray(from, to).filter((number) => !Number.isNaN(number));
    const pick = operator[0] === '<' ? Math.max : Math.min;
    return (
      numbers.length > 0 &&
      anyNumberIs(
        operator,
        left,
        index,
        numbers.reduce((a, b) => pick(a, b)),
      )
    );
  }
  const others = new Set(right.texts.slice(from, to));
  if (operator === '!=') return others.size > 1 || anyTextIs(operator, left, index, right.texts[from]);
  return left.texts.slice(left.starts[index], left.starts[index + 1]).some((text) => others.has(text));
}
