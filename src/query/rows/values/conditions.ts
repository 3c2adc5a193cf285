/** Tests of one value, in the forms that a scan of a column can use. */

import { Slice } from '../../../storage/pages/tape.js';
import type { Comparison, Expr } from '../../../xpath/ast.js';
import { parseNumber, parseNumberBytes } from '../../../xpath/number.js';
import { compareNumbers } from '../../../xpath/values.js';
import { ExprCompiler, type Scalar } from '../../expr/compiler.js';
import type { Prepared, Scope } from '../../expr/scope.js';
import { hasBytesAt, type Operand, utf8Of, ValueSet } from '../../expr/value-test.js';

export interface ValueCondition {
  /** Tests a value in UTF-8. It must not read from the store. */
  passes(bytes: Buffer, from: number, to: number): boolean;
  /** What else is known of the values that pass. It lets a scan use sorted entries, codes or the index. */
  readonly form: ConditionForm;
}

export type ConditionForm =
  | { readonly kind: 'number'; readonly operator: Exclude<Comparison, '!='>; readonly bound: number }
  | {
      readonly kind: 'one-of';
      readonly count: number;
      values(): Iterable<Buffer>;
      hasNumber(number: number): boolean;
    }
  | { readonly kind: 'prefix' | 'infix'; readonly needle: Buffer }
  | { readonly kind: 'any' };

const ANY_FORM: ConditionForm = { kind: 'any' };
/** A loop finds a needle in a shorter value sooner than a call into Node does. */
const SHORT_VALUE_BYTES = 128;

/** No XML text holds a zero byte, so a needle with one becomes a byte that not even OUTSIDE matches. */
function needleOf(text: string): Buffer {
  return text.includes('\0') ? Buffer.of(0xff) : utf8Of(text);
}

/** Makes the test `value operator operand`. The operator `!=` is only for an operand that is a set. */
export function comparedWith(operator: Comparison, operand: Operand): ValueCondition {
  if (operand instanceof ValueSet && (operator === '=' || operator === '!=')) {
    const value = new Slice();
    return {
      passes: (bytes, from, to) => operand.matchesValue(operator, value.set(bytes, from, to)),
      form:
        operator === '='
          ? {
              kind: 'one-of',
              count: operand.size,
              values: () => operand.values(),
              hasNumber: (number) => operand.hasNumber(number),
            }
          : ANY_FORM,
    };
  }
  if (typeof operand === 'string' && operator === '=') {
    const wanted = needleOf(operand);
    return {
      passes: (bytes, from, to) => to - from === wanted.length && hasBytesAt(bytes, from, wanted),
      form: {
        kind: 'one-of',
        count: 1,
        values: () => [wanted],
        hasNumber: (number) => number === parseNumber(operand),
      },
    };
  }
  const bound =
    operand instanceof ValueSet
      ? operand.bound(operator)
      : typeof operand === 'string'
        ? parseNumber(operand)
        : operand;
  return {
    passes: (bytes, from, to) => compareNumbers(operator, parseNumberBytes(bytes, from, to), bound),
    form: operator === '!=' ? ANY_FORM : { kind: 'number', operator, bound },
  };
}

export function startingWith(text: string): ValueCondition {
  const needle = needleOf(text);
  return {
    passes: (bytes, from, to) => to - from >= needle.length && hasBytesAt(bytes, from, needle),
    form: needle.length > 0 ? { kind: 'prefix', needle } : ANY_FORM,
  };
}

export function containing(text: string): ValueCondition {
  const needle = needleOf(text);
  if (needle.length === 0) return startingWith(text);
  const passes = (bytes: Buffer, from: number, to: number): boolean => {
    if (to - from > SHORT_VALUE_BYTES) return bytes.subarray(from, to).includes(needle);
    for (let at = from, lead = needle[0]; at <= to - needle.length; at++)
      if (bytes[at] === lead && hasBytesAt(bytes, at, needle)) return true;
    return false;
  };
  return { passes, form: { kind: 'infix', needle } };
}

export const ANY_VALUE: ValueCondition = { passes: () => true, form: ANY_FORM };

/** Tells whether the empty string passes. */
export function passesEmpty(condition: ValueCondition): boolean {
  return condition.passes(Buffer.alloc(0), 0, 0);
}

/** An empty leaf has a value but no text node, so it fails every comparison of `text()`. */
export function unlessEmpty(condition: ValueCondition): ValueCondition {
  if (!passesEmpty(condition)) return condition;
  return { passes: (bytes, from, to) => to > from && condition.passes(bytes, from, to), form: ANY_FORM };
}

/** Compiles an expression in which some subexpressions, known by identity, are given from outside. */
export class CompilerWithInputs extends ExprCompiler {
  private readonly inputs: ReadonlyMap<Expr, Prepared<Scalar>>;
  /** Some of the inputs that are strings can be had as numbers without parsing them. */
  readonly numberInputs: Map<Expr, Prepared<number>> = new Map();

  constructor(scope: Scope, inputs: ReadonlyMap<Expr, Prepared<Scalar>>) {
    super(scope);
    this.inputs = inputs;
  }

  override number(expr: Expr): Prepared<number> {
    return this.numberInputs.get(expr) ?? super.number(expr);
  }

  override scalar(expr: Expr): Prepared<Scalar> {
    return this.inputs.get(expr) ?? super.scalar(expr);
  }
}

/** Makes the test that `predicate` is true when its subexpression `input` has the value. */
export function satisfying(scope: Scope, predicate: Expr, input: Expr): ValueCondition {
  let text = '';
  const holds = new CompilerWithInputs(scope, new Map([[input, (): string => text]])).boolean(predicate);
  const passes = (bytes: Buffer, from: number, to: number): boolean => {
    text = bytes.toString('utf8', from, to);
    scope.run.tick();
    return holds(scope.focus);
  };
  return { passes, form: ANY_FORM };
}
