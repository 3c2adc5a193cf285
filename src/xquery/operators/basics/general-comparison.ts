import type { Span } from '../../../support/query-error.js';
import { compareGeneral } from '../../atomic/compare.js';
import { located } from '../../model/errors.js';
import type { Atomic } from '../../model/items.js';
import type { Context, Execution } from '../../runtime/context.js';
import { type Operator, type PlanLine, planLine } from '../../runtime/operator.js';
import { rulesOf } from '../../runtime/rules.js';
import type { Comparison } from '../../syntax/ast.js';
import { GENERAL_SYMBOLS } from './comparisons.js';
import { Range } from './range.js';
import { Condition } from './scalar.js';

/** If either operand is shorter than this, every pair is tried. */
const FEWEST_TO_HASH = 12;
const BYTES_PER_ENTRY = 40;
/** A `Set` cannot hold more. */
const MOST_TO_HASH = 2 ** 24 - 1;

/** The operators such as `=`, which hold if any pair of values compares so. */
export class GeneralComparison extends Condition {
  private readonly operator: Comparison;
  private readonly left: Operator;
  private readonly right: Operator;
  private readonly at: Span;

  constructor(operator: Comparison, left: Operator, right: Operator, at: Span) {
    super();
    this.operator = operator;
    this.left = left;
    this.right = right;
    this.at = at;
  }

  test(context: Context): boolean {
    try {
      if (this.right instanceof Range) return this.withRange(context, this.left, this.right);
      if (this.left instanceof Range) return this.withRange(context, this.right, this.left);
      const left = this.left.atomize(context);
      if (left.length === 0) return false;
      const right = this.right.atomize(context);
      const { execution } = context;
      if (left.length === 1 && right.length === 1)
        return compareGeneral(
          this.operator,
          left[0],
          right[0],
          rulesOf(execution),
          execution.statics.namespaces,
        );
      return this.byHashing(left, right, execution) ?? this.anyPair(left, right, execution);
    } catch (error) {
      throw located(error, this.at);
    }
  }

  /** Answers `=` between two long sequences of strings and untyped values. Gives undefined for any other comparison. */
  private byHashing(
    left: readonly Atomic[],
    right: readonly Atomic[],
    execution: Execution,
  ): boolean | undefined {
    const [few, many] = left.length < right.length ? [left, right] : [right, left];
    if (this.operator !== 'eq' || few.length < FEWEST_TO_HASH || !rulesOf(execution).collation.isCodepoint)
      return undefined;
    const texts = textsOf(many, execution);
    if (!texts) return undefined;
    for (const value of few) {
      const text = textOf(value);
      if (text === undefined) return undefined;
      if (texts.has(text)) return true;
    }
    return false;
  }

  private anyPair(left: readonly Atomic[], right: readonly Atomic[], execution: Execution): boolean {
    const rules = rulesOf(execution);
    const { namespaces } = execution.statics;
    for (let i = 0; i < left.length; i++) {
      execution.guard.tick(right.length);
      for (let j = 0; j < right.length; j++)
        if (compareGeneral(this.operator, left[i], right[j], rules, namespaces)) return true;
    }
    return false;
  }

  /** Only a range's two ends can decide an inequality, and only the nearest integer can decide an equality. */
  private withRange(context: Context, other: Operator, range: Range): boolean {
    const bounds = range.bounds(context);
    if (!bounds) return false;
    const values = other.atomize(context);
    const { execution } = context;
    if (this.operator !== 'eq')
      return range === this.right
        ? this.anyPair(values, bounds, execution)
        : this.anyPair(bounds, values, execution);
    const [first, last] = bounds;
    const rules = rulesOf(execution);
    return values.some((value) => {
      execution.guard.tick();
      if (typeof value === 'bigint') return first <= value && value <= last;
      let low = first;
      for (let high = last; low < high; ) {
        const middle = (low + high) >> 1n;
        if (compareGeneral('gt', value, middle, rules)) low = middle + 1n;
        else high = middle;
      }
      return compareGeneral('eq', value, low, rules);
    });
  }

  describe(): PlanLine {
    return planLine(GENERAL_SYMBOLS[this.operator], this.left, this.right);
  }
}

function textOf(value: Atomic): string | undefined {
  if (typeof value === 'object') return value.kind === 'untyped' ? value.value : undefined;
  return typeof value === 'string' ? value : undefined;
}

/** Gives undefined unless every value is a string or untyped. */
function textsOf(values: readonly Atomic[], { guard }: Execution): ReadonlySet<string> | undefined {
  if (values.length > MOST_TO_HASH || textOf(values[0]) === undefined) return undefined;
  guard.reserve(values.length * BYTES_PER_ENTRY);
  const texts = new Set<string>();
  for (const value of values) {
    const text = textOf(value);
    if (text === undefined) return undefined;
    texts.add(text);
  }
  return texts;
}
