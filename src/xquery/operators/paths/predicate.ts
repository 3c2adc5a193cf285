import { compareValues } from '../../atomic/compare.js';
import { isNumeric, toDouble } from '../../atomic/numbers.js';
import { effectiveBoolean } from '../../model/conversions.js';
import { located } from '../../model/errors.js';
import { EMPTY, type Item, type Sequence, type XNode } from '../../model/items.js';
import type { Candidates } from '../../nodes/axes.js';
import { usesFocus, usesLast } from '../../plan/analysis.js';
import type { Compiler } from '../../runtime/compiler.js';
import type { Context } from '../../runtime/context.js';
import type { Operator } from '../../runtime/operator.js';
import { rulesOf } from '../../runtime/rules.js';
import { collect } from '../../runtime/sequences.js';
import type { Comparison, Expr } from '../../syntax/ast.js';
import { argumentsOf, conjunctsOf, isPositional, isSimpleValue, mayBeNumber } from './shapes.js';
import { MIRRORED } from './translate.js';

/** A predicate holds only where `position()` compares so with the value. */
interface Bound {
  readonly comparison: Comparison;
  readonly value: Operator;
}

/** No position outside `first` to `last` passes. If the range is exact, every position inside it does. */
interface Range {
  first: number;
  last: number;
  isExact: boolean;
}

const PIECE_NODES = { first: 4, most: 2048 };
const UNBOUNDED: Readonly<Range> = { first: 1, last: Number.POSITIVE_INFINITY, isExact: false };

/** A predicate in square brackets, evaluated as XQuery. */
export class Predicate {
  readonly expr: Expr;
  readonly operator: Operator;
  readonly isPositional: boolean;
  /** Whether only its effective boolean value counts, so that a number is no position. */
  readonly isCondition: boolean;
  private readonly needsSize: boolean;
  /** Whether it has the same value for every item, as `[1]`, `[$i]` and `[last() - 1]` have. */
  private readonly isUniform: boolean;
  private readonly bounds: readonly Bound[];

  constructor(expr: Expr, compiler: Compiler, isConjunct = false) {
    const { isPlain } = compiler;
    this.expr = expr;
    this.operator = compiler.compile(expr);
    this.isPositional = isPlain || (!isConjunct && isPositional(expr));
    this.isCondition = isConjunct || (!isPlain && !mayBeNumber(expr));
    this.needsSize = isPlain || usesLast(expr);
    this.isUniform = !isPlain && isUniform(expr);
    this.bounds = isPlain ? [] : boundsOf(expr, compiler);
  }

  /** Whether it may rule out positions without seeing their items. */
  get narrowsPositions(): boolean {
    return this.isUniform || this.bounds.length > 0;
  }

  select<Each extends Item>(items: readonly Each[], context: Context): readonly Each[] {
    if (items.length === 0) return items;
    const focus = context.forNewFocus();
    focus.size = items.length;
    return this.keep(items, 0, this.rangeOf(focus), focus);
  }

  /** Asks for no piece after the last that can pass. */
  *stream<Each extends Item>(
    pieces: Iterable<readonly Each[]>,
    context: Context,
  ): Generator<readonly Each[]> {
    if (this.needsSize) {
      yield this.select(this.itemsNeeded(pieces, context), context);
      return;
    }
    const focus = context.forNewFocus();
    let range: Range | undefined;
    let seen = 0;
    for (const items of pieces) {
      if (items.length === 0) continue;
      range ??= this.rangeOf(focus);
      yield this.keep(items, seen, range, focus);
      seen += items.length;
      if (seen >= range.last) return;
    }
  }

  /** Makes only the candidates whose positions can pass, in growing pieces. */
  *streamAmong(candidates: Candidates, context: Context): Generator<readonly XNode[]> {
    if (candidates.size === 0) return;
    const focus = context.forNewFocus();
    focus.size = candidates.size;
    const range = this.rangeOf(focus);
    const end = Math.min(candidates.size, range.last);
    let seen = Math.max(0, range.first - 1);
    for (let length = PIECE_NODES.first; seen < end; length = Math.min(length * 2, PIECE_NODES.most)) {
      const to = Math.min(end, seen + length);
      yield this.keep(candidates.slice(seen, to), seen, range, focus);
      seen = to;
    }
  }

  private itemsNeeded<Each extends Item>(
    pieces: Iterable<readonly Each[]>,
    { execution }: Context,
  ): readonly Each[] {
    if (!argumentsOf(this.expr, 'last', 0)) return collect(pieces, execution.guard) as readonly Each[];
    let latest: readonly Each[] = EMPTY;
    for (const items of pieces) {
      execution.guard.tick(1 + (items.length >> 3));
      if (items.length > 0) latest = items;
    }
    return latest;
  }

  /** `seen` items came before these. */
  private keep<Each extends Item>(
    items: readonly Each[],
    seen: number,
    range: Range,
    focus: Context,
  ): readonly Each[] {
    const { guard } = focus.execution;
    const from = Math.max(0, range.first - 1 - seen);
    const to = Math.min(items.length, range.last - seen);
    guard.tick();
    if (from >= to) return EMPTY;
    if (range.isExact) return to - from === items.length ? items : items.slice(from, to);
    const kept: Each[] = [];
    try {
      for (let i = from; i < to; i++) {
        guard.tick();
        focus.item = items[i];
        focus.position = seen + i + 1;
        if (this.isCondition ? this.operator.test(focus) : this.holdsAt(focus)) kept.push(items[i]);
      }
    } catch (error) {
      throw located(error, this.expr.at);
    }
    return kept;
  }

  private holdsAt(focus: Context): boolean {
    const value = this.operator.evaluate(focus);
    const position = positionIn(value, focus);
    return position === undefined ? effectiveBoolean(value) : position === focus.position;
  }

  private rangeOf(focus: Context): Range {
    if (this.isUniform) return this.uniformRange(focus);
    if (this.bounds.length === 0) return UNBOUNDED;
    const range = { ...UNBOUNDED };
    for (const { comparison, value } of this.bounds) {
      const items = value.evaluate(focus);
      if (items.length !== 1 || typeof items[0] !== 'bigint') break;
      const bound = Number(items[0]);
      if (comparison !== 'lt' && comparison !== 'le')
        range.first = Math.max(range.first, bound + Number(comparison === 'gt'));
      if (comparison !== 'gt' && comparison !== 'ge')
        range.last = Math.min(range.last, bound - Number(comparison === 'lt'));
    }
    return range;
  }

  private uniformRange(focus: Context): Range {
    // `last()` asks whether there is a focus, though the item does not matter.
    focus.item = true;
    try {
      const value = this.operator.evaluate(focus);
      const position = this.isCondition ? undefined : positionIn(value, focus);
      if (position !== undefined) return { first: position, last: position, isExact: true };
      return { first: 1, last: effectiveBoolean(value) ? Number.POSITIVE_INFINITY : 0, isExact: true };
    } catch (error) {
      throw located(error, this.expr.at);
    }
  }
}

/** Gives the position that a predicate's value names, which is 0 for a fraction, or undefined if it is no number. */
function positionIn(value: Sequence, { execution }: Context): number | undefined {
  const item = value[0];
  if (value.length !== 1 || !isNumeric(item)) return undefined;
  if (typeof item === 'bigint') return Number(item);
  const position = toDouble(item);
  return Number.isInteger(position) && compareValues('eq', item, BigInt(position), rulesOf(execution))
    ? position
    : 0;
}

function isUniform(expr: Expr): boolean {
  if (expr.kind === 'arithmetic') return isUniform(expr.left) && isUniform(expr.right);
  return !usesFocus(expr) || argumentsOf(expr, 'last', 0) !== undefined;
}

/** Finds the comparisons of `position()` with which a predicate starts. */
function boundsOf(expr: Expr, compiler: Compiler): Bound[] {
  const bounds: Bound[] = [];
  const add = (comparison: Comparison, value: Expr): void => {
    bounds.push({ comparison, value: compiler.compile(value) });
  };
  for (const each of conjunctsOf(expr)) {
    if ((each.kind !== 'general-compare' && each.kind !== 'value-compare') || each.operator === 'ne') break;
    const isBackward = argumentsOf(each.right, 'position', 0) !== undefined;
    const [position, value] = isBackward ? [each.right, each.left] : [each.left, each.right];
    if (!argumentsOf(position, 'position', 0)) break;
    if (isSimpleValue(value)) {
      add(isBackward ? MIRRORED[each.operator] : each.operator, value);
      continue;
    }
    const isInRange = each.kind === 'general-compare' && each.operator === 'eq' && value.kind === 'range';
    if (!isInRange || !isSimpleValue(value.left) || !isSimpleValue(value.right)) break;
    add('ge', value.left);
    add('le', value.right);
  }
  return bounds;
}
