/** The two conversions that XQuery applies to a sequence without being asked. */

import { isZero } from '../../xsd/decimal.js';
import { failure, type XQueryError } from './errors.js';
import { type Atomic, Boxed, type Item, isAtomic, type Sequence, untyped, XNode } from './items.js';

export function typedValue(node: XNode): Atomic {
  const { kind } = node;
  const isString = kind === 'comment' || kind === 'processing-instruction' || kind === 'namespace';
  return isString ? node.stringValue() : untyped(node.stringValue());
}

/** Replaces each node by its typed value, and each array by its members' values. */
export function atomize(items: Sequence): readonly Atomic[] {
  if (items.length === 1 && items[0] instanceof XNode) return [typedValue(items[0])];
  if (items.every(isAtomic)) return items;
  const values: Atomic[] = [];
  addValues(items, values);
  return values;
}

function addValues(items: Sequence, values: Atomic[]): void {
  for (let i = 0; i < items.length; i++) {
    const item = items[i];
    if (isAtomic(item)) {
      values.push(item);
    } else if (item instanceof XNode) {
      values.push(typedValue(item));
    } else {
      const contents = item.contents();
      if (!contents) throw failure('FOTY0013', `a ${item.kind} has no atomic value`);
      addValues(contents, values);
    }
  }
}

export function effectiveBoolean(items: Sequence): boolean {
  if (items.length === 0) return false;
  if (items[0] instanceof XNode) return true;
  if (items.length > 1) throw neitherTrueNorFalse('a sequence of several values');
  return truthOf(items[0]);
}

function truthOf(item: Exclude<Item, XNode>): boolean {
  if (typeof item !== 'object') return Boolean(item);
  if (!(item instanceof Boxed))
    throw neitherTrueNorFalse(item.kind === 'array' ? 'an array' : `a ${item.kind}`);
  if (item.kind === 'decimal') return !isZero(item.value);
  if (typeof item.value !== 'object') return Boolean(item.value);
  throw neitherTrueNorFalse(`a value of type ${item.type}`);
}

function neitherTrueNorFalse(what: string): XQueryError {
  return failure(
    'FORG0006',
    `${what} is neither true nor false`,
    'Use exists() to test whether there is an item.',
  );
}
