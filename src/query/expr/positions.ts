/**
 * Evaluates positional predicates. Most select a range of positions, which is found without testing any node.
 */

import { IntList } from '../../storage/spill/int-list.js';
import {
  anywhere,
  isCall,
  isPositional,
  startsAtRoot,
  typeOf,
  usesContextNode,
  usesPosition,
  usesSize,
} from '../../xpath/analysis.js';
import type { Comparison, Expr } from '../../xpath/ast.js';
import { asPredicates, call, flatList } from '../../xpath/rewrite.js';
import { type Ids, includes, keepIf } from '../ids.js';
import { ExprCompiler } from './compiler.js';
import { PositionPattern } from './position-pattern.js';
import type { Focus, Prepared, Scope } from './scope.js';

export interface PredicateGroups {
  /**
   * `counting` runs from the first positional predicate to the last. The `leading` and `trailing` predicates
   * around it can filter a whole set at once.
   */
  readonly leading: readonly Expr[];
  readonly counting: readonly Expr[];
  readonly trailing: readonly Expr[];
}

const splitPredicates: WeakMap<Expr, readonly Expr[]> = new WeakMap();

/** `[position() > 1 and a]` is `[position() > 1][a]`. The pieces are kept, because plans know them by identity. */
function positionsFirst(predicate: Expr): readonly Expr[] {
  if (predicate.kind !== 'and') return [predicate];
  let pieces = splitPredicates.get(predicate);
  if (!pieces) {
    const counting = predicate.operands.filter((operand) => usesPosition(operand) || usesSize(operand));
    const others = predicate.operands.filter((operand) => !counting.includes(operand));
    const conditions = [counting.length > 1 ? flatList('and', counting) : counting[0], ...others];
    pieces = conditions.flatMap((condition) => asPredicates(call('boolean', condition)));
    splitPredicates.set(predicate, pieces);
  }
  return pieces;
}

export function groupPredicates(predicates: readonly Expr[]): PredicateGroups {
  const first = predicates.findIndex(isPositional);
  if (first < 0) return { leading: predicates, counting: [], trailing: [] };
  const last = predicates.findLastIndex(isPositional);
  const [counted, ...others] = positionsFirst(predicates[last]);
  return {
    leading: predicates.slice(0, first),
    counting: [...predicates.slice(first, last), counted],
    trailing: [...others, ...predicates.slice(last + 1)],
  };
}

/** The test `position() operator limit`. The limit is constant or depends only on the context size. */
interface Limit {
  readonly operator: Comparison;
  readonly limit: Prepared<number>;
  readonly usesSize: boolean;
}

function limitsOf(predicate: Expr, scope: Scope): Limit[] | undefined {
  if (predicate.kind === 'and') {
    const operandLimits = predicate.operands.map(
      (operand) => operand.kind === 'compare' && limitsOf(operand, scope),
    );
    return operandLimits.every((limits) => limits) ? (operandLimits as Limit[][]).flat() : undefined;
  }
  const isComparison =
    predicate.kind === 'compare' && isCall(predicate.left, 'position') && predicate.operator !== '!=';
  const [operator, limit] = isComparison
    ? [predicate.operator, predicate.right]
    : (['=', predicate] as const);
  const isNumber = typeOf(limit) === 'number' || (isComparison && typeOf(limit) === 'string');
  if (!isNumber || usesPosition(limit) || usesContextNode(limit)) return undefined;
  if (scope.hasSeveralRoots && anywhere(limit, startsAtRoot)) return undefined;
  return [{ operator, limit: new ExprCompiler(scope).number(limit), usesSize: usesSize(limit) }];
}

/** Returns 1 for `last()`, 2 for `last() - 1`, and so on. Returns undefined for any other predicate. */
export function positionFromEnd(predicate: Expr): number | undefined {
  if (isCall(predicate, 'last')) return 1;
  if (predicate.kind !== 'arithmetic' || predicate.operator !== '-' || !isCall(predicate.left, 'last'))
    return undefined;
  const back = predicate.right.kind === 'literal' ? predicate.right.value : undefined;
  return typeof back === 'number' && Number.isInteger(back) && back >= 0 ? back + 1 : undefined;
}

/**
 * Prepares a position beyond which the predicate is false, such as 2 for `position() = 1 or position() = 2`.
 */
function ceilingOf(predicate: Expr, scope: Scope): Prepared<number> {
  if (predicate.kind === 'and' || predicate.kind === 'or') {
    const ceilings = predicate.operands.map((operand) => ceilingOf(operand, scope));
    const combine = predicate.kind === 'and' ? Math.min : Math.max;
    return (focus) => ceilings.map((ceiling) => ceiling(focus)).reduce((a, b) => combine(a, b));
  }
  const [found] = (predicate.kind === 'compare' && limitsOf(predicate, scope)) || [];
  return found && found.operator[0] !== '>'
    ? (focus) => found.limit(focus) || 0
    : () => Number.POSITIVE_INFINITY;
}

/**
 * Selects positions from sequences of nodes by a list of predicates. The first predicate must be positional.
 */
export class PositionFilter {
  /** `narrow` sets `first` and `last` to the positions that pass the leading range predicates. */
  first = 1;
  last = 0;
  /** Whether every predicate is a range. If so, `narrow` gives the whole answer. */
  readonly isRange: boolean;
  /**
   * The distance between the positions of a progression. It is undefined if the predicates have to test each
   * node, so that `forEachProgression` cannot be used.
   */
  readonly period: number | undefined;

  private readonly scope: Scope;
  private readonly ranges: Limit[][] = [];
  private readonly others: readonly Expr[];
  private readonly ceiling: Prepared<number> | undefined;
  /** Set if `others` are a pattern, and after it nothing but ranges. */
  private readonly repeating: { pattern: PositionPattern; ranks: PositionFilter } | undefined;
  private tests: Prepared<boolean>[] = [];
  private readonly focus: Focus;
  private readonly picked: IntList = new IntList();

  constructor(scope: Scope, predicates: readonly Expr[]) {
    this.scope = scope;
    this.focus = { ...scope.focus };
    for (const predicate of predicates) {
      const limits = limitsOf(predicate, scope);
      if (!limits) break;
      this.ranges.push(limits);
    }
    this.others = predicates.slice(this.ranges.length);
    this.isRange = this.others.length === 0;
    this.ceiling = this.isRange ? undefined : ceilingOf(this.others[0], scope);
    const pattern = this.isRange ? undefined : PositionPattern.of(scope, this.others[0]);
    const ranks = pattern && new PositionFilter(scope, this.others.slice(1));
    this.repeating = pattern && ranks?.isRange ? { pattern, ranks } : undefined;
    this.period = this.isRange ? 1 : this.repeating?.pattern.period;
  }

  /** Calls `use` with each progression `first`, `first + period`, ... `last` of positions that pass. */
  forEachProgression(size: number, use: (first: number, last: number) => void): void {
    this.narrow(size);
    if (this.first > this.last) return;
    if (!this.repeating) {
      use(this.first, this.last);
      return;
    }
    const { pattern, ranks } = this.repeating;
    const skipped = this.first - 1;
    ranks.narrow(pattern.match(this.last - skipped));
    pattern.forEachProgression(ranks.first, ranks.last, (first, last) =>
      use(first + skipped, last + skipped),
    );
  }

  /** Returns the last position that can pass, however long the sequence is. It may be infinite. */
  reach(): number {
    const [limits] = this.ranges;
    if (!limits || limits.some((limit) => limit.usesSize)) return Number.POSITIVE_INFINITY;
    this.narrow(Number.POSITIVE_INFINITY, 1);
    return this.last;
  }

  /** Prepares the predicates for all the nodes that `pick` may see. Call it before `pick`. */
  prepare(candidates: Ids): this {
    const { scope } = this;
    this.tests = this.others.map((predicate) => {
      if (isPositional(predicate)) return scope.preparePredicate(predicate, candidates);
      const passing = scope.filter(candidates, predicate);
      return (focus) => includes(passing, focus.node);
    });
    return this;
  }

  narrow(size: number, rangeCount: number = this.ranges.length): void {
    this.first = 1;
    this.last = size;
    for (let i = 0; i < rangeCount && this.first <= this.last; i++) {
      const offset = this.first - 1;
      this.focus.size = this.last - offset;
      for (const { operator, limit } of this.ranges[i]) {
        const value = limit(this.focus);
        const [below, above] = [Math.floor(value) + offset, Math.ceil(value) + offset];
        if (operator[0] !== '<') this.first = Math.max(this.first, operator === '>' ? below + 1 : above);
        if (operator[0] !== '>') this.last = Math.min(this.last, operator === '<' ? above - 1 : below);
      }
    }
    if (this.first <= this.last) return;
    this.first = 1;
    this.last = 0;
  }

  /** Returns the positions that pass, in order. The next call reuses the list. */
  pick(size: number, nodeAt: (position: number) => number): IntList {
    const { picked, focus } = this;
    picked.length = 0;
    if (this.repeating) {
      const { period } = this.repeating.pattern;
      this.forEachProgression(size, (first, last) => {
        for (let position = first; position <= last; position += period) picked.push(position);
      });
      picked.items.subarray(0, picked.length).sort();
      this.scope.run.tick(1 + (picked.length >> 4));
      return picked;
    }
    this.narrow(size);
    focus.size = this.last - this.first + 1;
    const last = this.ceiling ? Math.min(this.last, this.first - 1 + this.ceiling(focus)) : this.last;
    for (let position = this.first; position <= last; position++) picked.push(position);
    this.scope.run.tick(1 + (picked.length >> 4));
    for (const test of this.tests) {
      let kept = 0;
      for (let i = 0; i < picked.length; i++) {
        focus.node = nodeAt(picked.items[i]);
        focus.position = i + 1;
        if (test(focus)) picked.items[kept++] = picked.items[i];
        this.scope.run.tick();
      }
      picked.length = kept;
      focus.size = kept;
    }
    return picked;
  }
}

export function filterAll<Kind extends Ids>(scope: Scope, nodes: Kind, predicates: readonly Expr[]): Kind {
  let kept: Ids = nodes;
  for (let i = 0; i < predicates.length && kept.length > 0; i++) kept = scope.filter(kept, predicates[i]);
  return kept as Kind;
}

/**
 * Applies predicates to one node-set. Positions count in document order, or backward if `isReverse` is set.
 */
export function filterSequence(
  scope: Scope,
  nodes: Ids,
  predicates: readonly Expr[],
  isReverse = false,
): Ids {
  const { leading, counting, trailing } = groupPredicates(predicates);
  const ids = filterAll(scope, nodes, leading);
  if (counting.length === 0 || ids.length === 0) return ids;
  const indexOf = (position: number): number => (isReverse ? ids.length - position : position - 1);
  const positions = new PositionFilter(scope, counting);
  if (positions.isRange && !isReverse) {
    positions.narrow(ids.length);
    return filterAll(scope, ids.subarray(positions.first - 1, positions.last), trailing);
  }
  const picked = positions.prepare(ids).pick(ids.length, (position) => ids[indexOf(position)]);
  const isPicked = new Uint8Array(ids.length);
  for (let i = 0; i < picked.length; i++) isPicked[indexOf(picked.items[i])] = 1;
  return filterAll(
    scope,
    keepIf(ids, (_, index) => isPicked[index] === 1),
    trailing,
  );
}
