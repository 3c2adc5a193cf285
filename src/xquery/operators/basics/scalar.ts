/** Base classes for the operators that give at most one atomic value. */

import type { Span } from '../../../support/query-error.js';
import { failure, located, type XQueryError } from '../../model/errors.js';
import type { Atomic, Sequence } from '../../model/items.js';
import type { Context } from '../../runtime/context.js';
import { Operator } from '../../runtime/operator.js';
import { FALSE, TRUE } from '../../runtime/sequences.js';
import { describeSequence } from '../../values/describe.js';

/** An operator whose result is always one boolean. */
export abstract class Condition extends Operator {
  abstract override test(context: Context): boolean;

  evaluate(context: Context): Sequence {
    return this.test(context) ? TRUE : FALSE;
  }

  override atomize(context: Context): readonly Atomic[] {
    return this.test(context) ? TRUE : FALSE;
  }
}

/** An operator whose result is already atomic. */
export abstract class AtomicOperator extends Operator {
  abstract override atomize(context: Context): readonly Atomic[];

  evaluate(context: Context): Sequence {
    return this.atomize(context);
  }
}

/** Makes the error for an operand that has several items, where `operator` takes at most one. */
export function severalItems(items: Sequence, operator: string, hint?: string): XQueryError {
  return failure(
    'XPTY0004',
    `${operator} takes one value, but is given ${describeSequence(items)}`,
    hint ?? 'Take the first with (...)[1], or handle each in turn with "for" or "!".',
  );
}

/** Gives an operand's effective boolean value, and blames `at` if it has none. */
export function testAt(operand: Operator, context: Context, at: Span): boolean {
  try {
    return operand.test(context);
  } catch (error) {
    throw located(error, at);
  }
}
