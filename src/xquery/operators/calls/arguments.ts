/** Chooses, when a call is compiled, the code that computes and converts each of its arguments. */

import { type AtomicType, XS } from '../../model/atomic-types.js';
import type { Atomic, Item, Sequence } from '../../model/items.js';
import type { SequenceType } from '../../model/sequence-type.js';
import type { Context } from '../../runtime/context.js';
import type { Operator } from '../../runtime/operator.js';
import { coerce, coerceAtomics } from '../../values/coercion.js';
import { allowsMany } from '../../values/subtyping.js';

export type Argument<Value> = (context: Context) => Value;

/** A function is taken to do one tick of work for each so many characters or items that it is given. */
const CHARACTERS_PER_TICK_BITS = 8;
const ITEMS_PER_TICK_BITS = 4;

/** Converts an operand's value by the function conversion rules. */
export function convertedArgument(operand: Operator, type: SequenceType, what: string): Argument<Sequence> {
  const { item, occurrence } = type;
  if (item.kind === 'item' && occurrence === '*') return (context) => operand.evaluate(context);
  if (item.kind !== 'atomic') return (context) => coerce(operand.evaluate(context), type, what);
  const target = item.type;
  return (context) => coerceAtomics(operand.atomize(context), target, type, what);
}

/** Gives an argument in the form that a built-in function's definition expects. */
export function builtInArgument(
  operand: Operator,
  type: SequenceType,
  what: string,
): Argument<Item | Sequence | undefined> {
  const converted = convertedArgument(operand, type, what);
  const target = type.item.kind === 'atomic' ? type.item.type : undefined;
  if (allowsMany(type.occurrence)) {
    const mayUnbox = target === XS.string || target === XS.integer;
    return (context) => {
      const items = converted(context);
      context.execution.guard.tick(items.length >> ITEMS_PER_TICK_BITS);
      return mayUnbox && items.some((item) => typeof item === 'object')
        ? (items as Atomic[]).map(unbox)
        : items;
    };
  }
  if (!target) return (context) => converted(context)[0];
  const convert = singleConverter(target, type, what);
  if (target === XS.string)
    return (context) => {
      const values = operand.atomize(context);
      if (values.length !== 1) return convert(values);
      const value = values[0];
      const text = typeof value === 'object' && value.kind === 'untyped' ? value.value : value;
      if (typeof text !== 'string') return convert(values);
      context.execution.guard.tick(text.length >> CHARACTERS_PER_TICK_BITS);
      return text;
    };
  if (target === XS.double)
    return (context) => {
      const values = operand.atomize(context);
      if (values.length !== 1) return convert(values);
      const value = values[0];
      return typeof value === 'number' ? value : typeof value === 'bigint' ? Number(value) : convert(values);
    };
  if (target === XS.anyAtomicType)
    return (context) => {
      const values = operand.atomize(context);
      return values.length === 1 ? values[0] : convert(values);
    };
  return (context) => convert(operand.atomize(context));
}

function singleConverter(
  target: AtomicType,
  type: SequenceType,
  what: string,
): (values: readonly Atomic[]) => Atomic | undefined {
  const mayUnbox = target === XS.string || target === XS.integer;
  return (values) => {
    const converted = coerceAtomics(values, target, type, what);
    if (converted.length === 0) return undefined;
    return mayUnbox ? unbox(converted[0]) : converted[0];
  };
}

/** Drops the label of a type that is derived from `xs:string` or `xs:integer`. */
function unbox(value: Atomic): Atomic {
  return typeof value === 'object' && (value.kind === 'string' || value.kind === 'integer')
    ? value.value
    : value;
}

export function argumentName(index: number, functionName: string): string {
  return `argument ${index + 1} of ${functionName}`;
}
