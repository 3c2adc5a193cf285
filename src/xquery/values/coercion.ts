/** The function conversion rules of XQuery 3.1, section 3.1.5.2. */

import { castAtomic } from '../atomic/cast.js';
import { type AtomicType, XS } from '../model/atomic-types.js';
import { atomize } from '../model/conversions.js';
import { failure } from '../model/errors.js';
import { type Atomic, FunctionItem, type Sequence, typeOfAtomic } from '../model/items.js';
import type { QName } from '../model/names.js';
import type { SequenceType, Signature } from '../model/sequence-type.js';
import { checkType, matchesCount, typeMismatch } from './matching.js';

/** Converts a value to a type. `what` names the value in a message, as in `argument 1 of fn:abs`. */
export function coerce(items: Sequence, type: SequenceType, what: string): Sequence {
  const { item } = type;
  if (item.kind === 'atomic') return coerceAtomics(atomize(items), item.type, type, what);
  if (item.kind === 'function' && item.signature) return coerceFunctions(items, item.signature, type, what);
  checkType(items, type, what);
  return items;
}

/** Converts values that are already atomised. `target` is the item type of `type`. */
export function coerceAtomics(
  values: readonly Atomic[],
  target: AtomicType,
  type: SequenceType,
  what: string,
): readonly Atomic[] {
  if (!matchesCount(values.length, type.occurrence)) throw typeMismatch(values, type, what);
  if (target === XS.anyAtomicType) return values;
  let changed: Atomic[] | undefined;
  for (let i = 0; i < values.length; i++) {
    if (typeOfAtomic(values[i]) === target) continue;
    const value = convertAtomic(values[i], target);
    if (value === undefined) throw typeMismatch([values[i]], type, what);
    if (value === values[i]) continue;
    changed ??= values.slice();
    changed[i] = value;
  }
  return changed ?? values;
}

/** Casts an untyped value, and promotes a number or a URI. Gives undefined if the value does not fit. */
export function convertAtomic(value: Atomic, target: AtomicType): Atomic | undefined {
  const type = typeOfAtomic(value);
  if (type.derivesFrom(target)) return value;
  if (type === XS.untypedAtomic) {
    if (target === XS.QName || target === XS.NOTATION)
      throw failure('XPTY0117', `an untyped value cannot be converted to ${target}`);
    return castAtomic(value, target === XS.numeric ? XS.double : target);
  }
  const { primitive } = type;
  const isPromoted =
    (target === XS.double && (primitive === XS.decimal || primitive === XS.float)) ||
    (target === XS.float && primitive === XS.decimal) ||
    (target === XS.string && primitive === XS.anyURI);
  return isPromoted ? castAtomic(value, target) : undefined;
}

function coerceFunctions(items: Sequence, signature: Signature, type: SequenceType, what: string): Sequence {
  if (!matchesCount(items.length, type.occurrence)) throw typeMismatch(items, type, what);
  return items.map((item) => {
    if (!(item instanceof FunctionItem) || item.signature.parameters.length !== signature.parameters.length)
      throw typeMismatch([item], type, what);
    // A function that a recursion passes on is wrapped only once.
    return item.signature === signature ? item : new CoercedFunction(item, signature, what);
  });
}

/** A function under another signature, which is checked when the function is called. */
class CoercedFunction extends FunctionItem {
  readonly kind = 'function';
  readonly name: QName | undefined;
  readonly signature: Signature;
  private readonly target: FunctionItem;
  private readonly argumentName: string;
  private readonly resultName: string;

  constructor(target: FunctionItem, signature: Signature, what: string) {
    super();
    this.name = target.name;
    this.signature = signature;
    this.target = target;
    this.argumentName = `a value passed to ${what}`;
    this.resultName = `the result of ${what}`;
  }

  call(args: readonly Sequence[]): Sequence {
    const { parameters, result } = this.signature;
    let converted: Sequence[] | undefined;
    for (let i = 0; i < args.length; i++) {
      const value = coerce(args[i], parameters[i], this.argumentName);
      if (value === args[i]) continue;
      converted ??= args.slice();
      converted[i] = value;
    }
    return coerce(this.target.call(converted ?? args), result, this.resultName);
  }
}
