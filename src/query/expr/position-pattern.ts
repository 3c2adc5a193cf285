/**
 * Analyses a predicate that depends on the position only through comparisons with limits and through `mod`, such
 * as `position() mod 2 = 0 and position() != last()`. Between two limits its answers repeat, so testing one
 * period there decides every position.
 */

import { IntList } from '../../storage/spill/int-list.js';
import {
  anywhere,
  isCall,
  operandsOf,
  startsAtRoot,
  typeOf,
  usesContextNode,
  usesPosition,
} from '../../xpath/analysis.js';
import type { Expr } from '../../xpath/ast.js';
import { ExprCompiler } from './compiler.js';
import type { Focus, Prepared, Scope } from './scope.js';

const LONGEST_PERIOD = 1 << 20;

function integerOf(expr: Expr): number | undefined {
  const isInteger = expr.kind === 'literal' && Number.isInteger(expr.value);
  return isInteger && Math.abs(expr.value as number) <= LONGEST_PERIOD ? (expr.value as number) : undefined;
}

/** Tells whether `expr` moves by 1 with the position and is never negative. `mod` keeps its operand's sign. */
function isCounter(expr: Expr): boolean {
  if (expr.kind !== 'arithmetic') return isCall(expr, 'position');
  const { operator, left, right } = expr;
  if (operator === '-') {
    return isCall(left, 'position')
      ? integerOf(right) === 1
      : isCall(left, 'last') && isCall(right, 'position');
  }
  const isShifted = (counter: Expr, by: Expr): boolean => (integerOf(by) ?? -1) >= 0 && isCounter(counter);
  return operator === '+' && (isShifted(left, right) || isShifted(right, left));
}

function greatestCommonDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestCommonDivisor(b, a % b);
}

/** Returns the period of `expr` and adds its limits to `limits`. Returns NaN if it has no period. */
function periodOf(expr: Expr, limits: Expr[]): number {
  if (!usesPosition(expr)) return 1;
  if (expr.kind === 'arithmetic' && expr.operator === 'mod' && isCounter(expr.left))
    return Math.abs(integerOf(expr.right) ?? 0) || Number.NaN;
  if (expr.kind === 'compare' && isCall(expr.left, 'position') && !usesPosition(expr.right)) {
    limits.push(expr.right);
    return typeOf(expr.right) === 'number' || typeOf(expr.right) === 'string' ? 1 : Number.NaN;
  }
  if (expr.kind === 'call' && expr.name === 'position') return Number.NaN;
  let period = 1;
  for (const operand of operandsOf(expr)) {
    const other = periodOf(operand, limits);
    if (Number.isNaN(other) || period > LONGEST_PERIOD) return Number.NaN;
    period *= other / greatestCommonDivisor(period, other);
  }
  return period;
}

export class PositionPattern {
  readonly period: number;
  private readonly scope: Scope;
  private readonly holds: Prepared<boolean>;
  private readonly limits: readonly Prepared<number>[];
  private readonly focus: Focus;
  /** Three numbers for each progression: its first position, its last, and the end of its interval. */
  private readonly found: IntList = new IntList();

  private constructor(scope: Scope, predicate: Expr, period: number, limits: readonly Expr[]) {
    const compiler = new ExprCompiler(scope);
    this.scope = scope;
    this.period = period;
    this.holds = compiler.boolean(predicate);
    this.limits = limits.map((limit) => compiler.number(limit));
    this.focus = { ...scope.focus };
  }

  static of(scope: Scope, predicate: Expr): PositionPattern | undefined {
    if (typeOf(predicate) === 'number' || usesContextNode(predicate)) return undefined;
    if (scope.hasSeveralRoots && anywhere(predicate, startsAtRoot)) return undefined;
    const limits: Expr[] = [];
    const period = periodOf(predicate, limits);
    return period <= LONGEST_PERIOD ? new PositionPattern(scope, predicate, period, limits) : undefined;
  }

  /** Finds the passing positions in a sequence of `size` nodes, and returns how many there are. */
  match(size: number): number {
    const { focus, found, period } = this;
    focus.size = size;
    found.length = 0;
    const ends = [size + 1];
    for (const limit of this.limits) {
      const value = Math.floor(limit(focus));
      if (value >= 1 && value <= size) ends.push(value, value + 1);
    }
    ends.sort((a, b) => a - b);
    let count = 0;
    let start = 1;
    for (const end of ends) {
      const tested = Math.min(end - start, period);
      for (focus.position = start; focus.position < start + tested; focus.position++) {
        if (!this.holds(focus)) continue;
        const repeats = Math.floor((end - 1 - focus.position) / period);
        found.push(focus.position);
        found.push(focus.position + repeats * period);
        found.push(end);
        count += repeats + 1;
      }
      this.scope.run.tick(tested);
      start = end;
    }
    return count;
  }

  /**
   * Of the positions that `match` found, takes those from the `firstRank`th to the `lastRank`th. It calls `use`
   * with each progression `first`, `first + period`, ... `last` among them.
   */
  forEachProgression(firstRank: number, lastRank: number, use: (first: number, last: number) => void): void {
    const { period } = this;
    const { items, length } = this.found;
    for (let from = 0, to = 0, ranksBefore = 0; from < length; from = to) {
      while (to < length && items[to + 2] === items[from + 2]) to += 3;
      // The progressions of one interval take turns, so the ranks of each are `turns` apart.
      const turns = (to - from) / 3;
      let rank = ranksBefore + 1;
      for (let at = from; at < to; at += 3, rank++) {
        const repeats = (items[at + 1] - items[at]) / period;
        const low = Math.max(0, Math.ceil((firstRank - rank) / turns));
        const high = Math.min(repeats, Math.floor((lastRank - rank) / turns));
        if (low <= high) use(items[at] + low * period, items[at] + high * period);
        ranksBefore += repeats + 1;
      }
    }
  }
}
