import type { Span } from '../../../support/query-error.js';
import { XS } from '../../model/atomic-types.js';
import { failure, located } from '../../model/errors.js';
import { type Atomic, EMPTY, type Sequence } from '../../model/items.js';
import type { SequenceType } from '../../model/sequence-type.js';
import type { Context, Guard } from '../../runtime/context.js';
import { Operator, type PlanLine, planLine } from '../../runtime/operator.js';
import { reserveItems } from '../../runtime/sequences.js';
import { coerceAtomics } from '../../values/coercion.js';

const BOUND: SequenceType = { item: { kind: 'atomic', type: XS.integer }, occurrence: '?' };
const BYTES_PER_INTEGER = 24;
/** The pieces start short, for a reader that wants only the first few, and double up to the longest. */
const FIRST_PIECE = 16;
const LONGEST_PIECE = 1024;

/** The operator `to`. It makes only the integers that are asked for. */
export class Range extends Operator {
  private readonly left: Operator;
  private readonly right: Operator;
  private readonly at: Span;

  constructor(left: Operator, right: Operator, at: Span) {
    super();
    this.left = left;
    this.right = right;
    this.at = at;
  }

  /** Gives the first and the last integer, unless the range is empty. */
  bounds(context: Context): readonly [bigint, bigint] | undefined {
    try {
      const first = boundOf(this.left.atomize(context), 'the start of a range');
      const last = boundOf(this.right.atomize(context), 'the end of a range');
      return first === undefined || last === undefined || first > last ? undefined : [first, last];
    } catch (error) {
      throw located(error, this.at);
    }
  }

  evaluate(context: Context): Sequence {
    return this.atomize(context);
  }

  override atomize(context: Context): readonly Atomic[] {
    return this.itemsBetween(context, 0, Number.POSITIVE_INFINITY);
  }

  override itemsBetween(context: Context, from: number, to: number): readonly Atomic[] {
    const bounds = this.bounds(context);
    if (!bounds) return EMPTY;
    const length = Math.min(to, Number(bounds[1] - bounds[0] + 1n)) - from;
    if (!(length > 0)) return EMPTY;
    try {
      return integers(bounds[0] + BigInt(from), length, context.execution.guard);
    } catch (error) {
      throw located(error, this.at);
    }
  }

  override stream(context: Context): Iterable<Sequence> {
    return this.streamBetween(context, 0, Number.POSITIVE_INFINITY);
  }

  /** Gives what `itemsBetween` does, in pieces. */
  *streamBetween(context: Context, from: number, to: number): Iterable<Sequence> {
    const bounds = this.bounds(context);
    if (!bounds) return;
    const [first] = bounds;
    const last = to > bounds[1] - first ? bounds[1] : first + BigInt(to) - 1n;
    let next = first + BigInt(from);
    for (let size = FIRST_PIECE; next <= last; size = Math.min(size * 2, LONGEST_PIECE)) {
      yield integers(next, Math.min(size, Number(last - next + 1n)), context.execution.guard);
      next += BigInt(size);
    }
  }

  override count(context: Context): number {
    const bounds = this.bounds(context);
    const count = bounds ? Number(bounds[1] - bounds[0] + 1n) : 0;
    if (Number.isSafeInteger(count)) return count;
    throw located(failure('XPDY0130', 'the range has too many items to count'), this.at);
  }

  override exists(context: Context): boolean {
    return this.bounds(context) !== undefined;
  }

  describe(): PlanLine {
    return planLine('range', this.left, this.right);
  }
}

function boundOf(values: readonly Atomic[], what: string): bigint | undefined {
  if (values.length === 1 && typeof values[0] === 'bigint') return values[0];
  const value = coerceAtomics(values, XS.integer, BOUND, what).at(0);
  return (typeof value === 'object' ? value.value : value) as bigint | undefined;
}

function integers(first: bigint, length: number, guard: Guard): bigint[] {
  reserveItems(guard, length, BYTES_PER_INTEGER);
  const items: bigint[] = [];
  for (let next = first; items.length < length; next++) {
    items.push(next);
    guard.tick();
  }
  return items;
}
