/** Running totals and extremes, which take their values one at a time. An untyped value counts as a double. */

import { XS } from '../model/atomic-types.js';
import { failure, XQueryError } from '../model/errors.js';
import { type Atomic, float, typeOfAtomic } from '../model/items.js';
import { calculate } from './arithmetic.js';
import { untypedToDouble } from './cast.js';
import { type ComparisonRules, orderValues } from './compare.js';
import { isOrderedDuration } from './date-arithmetic.js';
import { isNaNValue, isNumeric, toDouble } from './numbers.js';
import { showAtomic, spellAtomic } from './spell.js';

export class Total {
  private count = 0;
  /** The sum so far, until it becomes a double. */
  private exact: Atomic | undefined = undefined;
  private isDouble = false;
  /** This has a field of its own so that adding to it allocates nothing. */
  private double = 0;

  add(value: Atomic): void {
    this.count++;
    if (this.isDouble && typeof value === 'object' && value.kind === 'untyped')
      this.double += untypedToDouble(value);
    else if (this.isDouble && typeof value === 'number') this.double += value;
    else this.addAnyType(typed(value));
  }

  /** Gives undefined if there were no values. */
  sum(): Atomic | undefined {
    return this.isDouble ? this.double : this.exact;
  }

  average(): Atomic | undefined {
    const sum = this.sum();
    return sum === undefined ? undefined : calculate('div', sum, BigInt(this.count), 0);
  }

  private addAnyType(value: Atomic): void {
    if (!isNumeric(value) && !isOrderedDuration(value)) {
      const hint = typeof value === 'string' ? 'Convert each string with number(…) first.' : undefined;
      throw failure('FORG0006', `only numbers and durations can be added up, not ${showAtomic(value)}`, hint);
    }
    const before = this.sum();
    if (before !== undefined && !(isNumeric(value) ? isNumeric(before) : typeOfAtomic(before) === value.type))
      throw failure('FORG0006', `cannot add ${showAtomic(value)} to ${showAtomic(before)}`);
    const sum = before === undefined ? value : calculate('+', before, value, 0);
    this.isDouble = typeof sum === 'number';
    if (typeof sum === 'number') this.double = sum;
    else this.exact = sum;
  }
}

export class Extreme {
  /** This is 1 for the greatest value, and -1 for the least. */
  private readonly direction: number;
  private readonly rules: ComparisonRules;
  private best: Atomic | undefined = undefined;
  /* The result is promoted to the widest type among the values. */
  private hasDouble = false;
  private hasFloat = false;
  private hasString = false;

  constructor(which: 'min' | 'max', rules: ComparisonRules) {
    this.direction = which === 'max' ? 1 : -1;
    this.rules = rules;
  }

  add(item: Atomic): void {
    const value = typed(item);
    const { best = value } = this;
    if (typeof value === 'number') this.hasDouble = true;
    else if (typeof value === 'string') this.hasString = true;
    else if (typeof value === 'object') {
      this.hasFloat ||= value.kind === 'float';
      this.hasString ||= value.kind === 'string';
    }
    // The first value is compared with itself, which fails if its type has no order.
    const order = this.order(value, best);
    if (this.best === undefined || order * this.direction > 0 || isNaNValue(value)) this.best = value;
  }

  /** Gives undefined if there were no values. */
  result(): Atomic | undefined {
    const { best } = this;
    if (best === undefined) return undefined;
    if (!isNumeric(best))
      return this.hasString && typeOfAtomic(best) === XS.anyURI ? spellAtomic(best) : best;
    if (this.hasDouble) return toDouble(best);
    return this.hasFloat ? float(toDouble(best)) : best;
  }

  private order(a: Atomic, b: Atomic): number {
    try {
      return orderValues(a, b, this.rules);
    } catch (thrown) {
      throw thrown instanceof XQueryError ? failure('FORG0006', thrown.description, thrown.hint) : thrown;
    }
  }
}

function typed(value: Atomic): Atomic {
  return typeof value === 'object' && value.kind === 'untyped' ? untypedToDouble(value) : value;
}
