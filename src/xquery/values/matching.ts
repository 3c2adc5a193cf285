/** Tests values against sequence types, as `instance of` does. */

import { XS } from '../model/atomic-types.js';
import { failure, type XQueryError } from '../model/errors.js';
import {
  type Atomic,
  EMPTY,
  FunctionItem,
  type Item,
  isAtomic,
  type Sequence,
  typeOfAtomic,
  XNode,
} from '../model/items.js';
import type { ItemType, Occurrence, SequenceType, Signature } from '../model/sequence-type.js';
import { formatType } from '../syntax/format-type.js';
import { describeItem, describeSequence } from './describe.js';
import type { KnownType } from './known-type.js';
import { matchesNode } from './node-test.js';
import { allowsEmpty, allowsMany, exactlyOne, isSubsignature, isSubtype } from './subtyping.js';

/** Maps and arrays convert their arguments with this module, so it knows them only by their shapes. */
interface MapItem extends FunctionItem {
  known: KnownType<readonly [Atomic, Sequence]> | undefined;
  entries(): readonly (readonly [Atomic, Sequence])[];
}

interface ArrayItem extends FunctionItem {
  known: KnownType<Sequence> | undefined;
  readonly members: readonly Sequence[];
}

function isMap(item: Item): item is MapItem {
  return typeof item === 'object' && item.kind === 'map';
}

function isArray(item: Item): item is ArrayItem {
  return typeof item === 'object' && item.kind === 'array';
}

export function matchesItem(item: Item, type: ItemType): boolean {
  switch (type.kind) {
    case 'item':
      return true;
    case 'atomic':
      return isAtomic(item) && typeOfAtomic(item).derivesFrom(type.type);
    case 'node':
      return item instanceof XNode && matchesNode(item, type);
    case 'map': {
      const { entry } = type;
      if (!isMap(item) || !entry) return isMap(item);
      return matchesParts(
        item,
        type,
        () => item.entries(),
        ([key, value]) => typeOfAtomic(key).derivesFrom(entry.key) && matchesType(value, entry.value),
      );
    }
    case 'array': {
      const { member } = type;
      if (!isArray(item) || !member) return isArray(item);
      return matchesParts(
        item,
        type,
        () => item.members,
        (each) => matchesType(each, member),
      );
    }
    case 'function':
      return item instanceof FunctionItem && (!type.signature || matchesSignature(item, type.signature));
  }
}

/** Tests the entries of a map or the members of an array, apart from those that are known to match. */
function matchesParts<Part>(
  container: { known: KnownType<Part> | undefined },
  type: ItemType,
  allParts: () => readonly Part[],
  matches: (part: Part) => boolean,
): boolean {
  const { known } = container;
  const isKnown = known && isSubtype({ item: known.type, occurrence: '1' }, { item: type, occurrence: '1' });
  if (isKnown && known.additions.length === 0) return true;
  if (!(isKnown ? known.additions : allParts()).every(matches)) return false;
  container.known = { type, additions: EMPTY };
  return true;
}

/** A map or an array has a function type if the values that it holds now have the result's type. */
function matchesSignature(item: FunctionItem, signature: Signature): boolean {
  if (item.kind === 'function') return isSubsignature(item.signature, signature);
  const { parameters, result } = signature;
  const key = exactlyOne(item.kind === 'map' ? XS.anyAtomicType : XS.integer);
  if (parameters.length !== 1 || !isSubtype(parameters[0], key)) return false;
  if (item.kind === 'array') return matchesItem(item, { kind: 'array', member: result });
  return (
    matchesType(EMPTY, result) &&
    matchesItem(item, { kind: 'map', entry: { key: XS.anyAtomicType, value: result } })
  );
}

export function matchesCount(count: number, occurrence: Occurrence): boolean {
  if (count === 1) return occurrence !== '0';
  return count === 0 ? allowsEmpty(occurrence) : allowsMany(occurrence);
}

export function matchesType(items: Sequence, type: SequenceType): boolean {
  if (!matchesCount(items.length, type.occurrence)) return false;
  if (type.item.kind === 'item') return true;
  for (let i = 0; i < items.length; i++) if (!matchesItem(items[i], type.item)) return false;
  return true;
}

/** `what` names the value in the message, as in `$price` or `argument 1 of fn:abs`. */
export function checkType(items: Sequence, type: SequenceType, what: string): void {
  if (!matchesType(items, type)) throw typeMismatch(items, type, what);
}

/** Makes the error for a value that does not match its type. */
export function typeMismatch(
  items: Sequence,
  type: SequenceType,
  what: string,
  code = 'XPTY0004',
): XQueryError {
  const start = `${what} must be ${formatType(type)}, but`;
  if (!matchesCount(items.length, type.occurrence)) {
    const hint =
      items.length > 1 && type.occurrence !== '0'
        ? 'Take the first with (...)[1], or handle each in turn with "for" or "!".'
        : undefined;
    return failure(code, `${start} is ${describeSequence(items)}`, hint);
  }
  const wrong = items.find((item) => !matchesItem(item, type.item)) ?? items[0];
  const isConvertible = type.item.kind === 'atomic' && isAtomic(wrong) && type.item.type !== XS.error;
  const hint = isConvertible
    ? `If that is the value you mean, convert it with ${formatType({ ...type, occurrence: '1' })}(...).`
    : undefined;
  return failure(code, `${start} ${items.length === 1 ? 'is' : 'holds'} ${describeItem(wrong)}`, hint);
}
