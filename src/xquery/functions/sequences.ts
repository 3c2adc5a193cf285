/** The functions on booleans and on sequences of any items. */

import { type ComparisonRules, isSameValue } from '../atomic/compare.js';
import { ValueTable } from '../atomic/keys.js';
import { isNaNValue } from '../atomic/numbers.js';
import { atomize, effectiveBoolean } from '../model/conversions.js';
import { failure } from '../model/errors.js';
import type { Atomic, Sequence } from '../model/items.js';
import type { Guard } from '../runtime/context.js';
import { rulesOf } from '../runtime/rules.js';
import { reserveItems } from '../runtime/sequences.js';
import { deepEqual } from '../values/deep-equal.js';
import { type Call, contextual, type Definition, pure } from './definition.js';

/** Turns the arguments of `fn:subsequence` into the first index, counted from 0, and the index after the last. */
export function windowOf(start: number, length: number | undefined): readonly [number, number] {
  const first = Math.round(start);
  const from = Math.max(first, 1) - 1;
  const to = length === undefined ? Number.POSITIVE_INFINITY : first + Math.round(length) - 1;
  // The test fails for NaN too.
  return from < to ? [from, to] : [0, 0];
}

const CARDINALITY_CODES = { 'zero-or-one': 'FORG0003', 'one-or-more': 'FORG0004', 'exactly-one': 'FORG0005' };

export function checkCardinality(name: keyof typeof CARDINALITY_CODES, count: number): void {
  if (count === 1 || name === (count === 0 ? 'zero-or-one' : 'one-or-more')) return;
  throw failure(CARDINALITY_CODES[name], `${name}() is given ${count === 0 ? 'no item' : 'several items'}`);
}

function cardinality(name: keyof typeof CARDINALITY_CODES, occurrence: string): Definition {
  return pure(`fn:${name}(item()*) as item()${occurrence}`, (items: Sequence): Sequence => {
    checkCardinality(name, items.length);
    return items;
  });
}

/** Remembers the values that it has seen. */
export class DistinctValues {
  private readonly seen: ValueTable<true>;
  private readonly guard: Guard;

  constructor(rules: ComparisonRules, guard: Guard) {
    this.seen = new ValueTable(rules);
    this.guard = guard;
  }

  keepNew(values: readonly Atomic[]): Atomic[] {
    const kept: Atomic[] = [];
    for (let i = 0; i < values.length; i++) {
      this.guard.tick();
      if (this.seen.get(values[i])) continue;
      this.seen.set(values[i], true);
      kept.push(values[i]);
    }
    return kept;
  }
}

function distinctValues({ context }: Call, values: readonly Atomic[], collation?: string): Sequence {
  const { execution } = context;
  return new DistinctValues(rulesOf(execution, collation), execution.guard).keepNew(values);
}

function indexOf({ context }: Call, values: readonly Atomic[], wanted: Atomic, collation?: string): Sequence {
  const { execution } = context;
  return positionsOf(values, wanted, rulesOf(execution, collation), execution.guard);
}

export function positionsOf(
  values: readonly Atomic[],
  wanted: Atomic,
  rules: ComparisonRules,
  guard: Guard,
): bigint[] {
  const positions: bigint[] = [];
  if (isNaNValue(wanted)) return positions;
  for (let i = 0; i < values.length; i++) {
    guard.tick();
    if (isSameValue(values[i], wanted, rules)) positions.push(BigInt(i + 1));
  }
  return positions;
}

function insertBefore({ context }: Call, items: Sequence, position: bigint, inserted: Sequence): Sequence {
  reserveItems(context.execution.guard, items.length + inserted.length);
  const index = Math.max(0, Number(position) - 1);
  return items.slice(0, index).concat(inserted, items.slice(index));
}

export const SEQUENCE_FUNCTIONS: readonly Definition[] = [
  pure('fn:true() as xs:boolean', () => true),
  pure('fn:false() as xs:boolean', () => false),
  pure('fn:boolean(item()*) as xs:boolean', effectiveBoolean),
  pure('fn:not(item()*) as xs:boolean', (items: Sequence) => !effectiveBoolean(items)),
  pure('fn:data(item()*) as xs:anyAtomicType*', atomize, { defaultsToContextItem: true }),
  pure('fn:empty(item()*) as xs:boolean', (items: Sequence) => items.length === 0),
  pure('fn:exists(item()*) as xs:boolean', (items: Sequence) => items.length > 0),
  pure('fn:count(item()*) as xs:integer', (items: Sequence) => BigInt(items.length)),
  pure('fn:head(item()*) as item()?', (items: Sequence) => items[0]),
  pure('fn:tail(item()*) as item()*', (items: Sequence) => items.slice(1)),
  pure('fn:reverse(item()*) as item()*', (items: Sequence) => items.toReversed()),
  pure('fn:unordered(item()*) as item()*', (items: Sequence) => items),
  pure('fn:remove(item()*, xs:integer) as item()*', (items: Sequence, position: bigint) =>
    position < 1n ? items : items.toSpliced(Number(position) - 1, 1),
  ),
  pure(
    'fn:subsequence(item()*, xs:double, [xs:double]) as item()*',
    (items: Sequence, start: number, length?: number) => items.slice(...windowOf(start, length)),
  ),
  contextual('fn:insert-before(item()*, xs:integer, item()*) as item()*', insertBefore),
  contextual('fn:distinct-values(xs:anyAtomicType*, [xs:string]) as xs:anyAtomicType*', distinctValues),
  contextual('fn:index-of(xs:anyAtomicType*, xs:anyAtomicType, [xs:string]) as xs:integer*', indexOf),
  contextual(
    'fn:deep-equal(item()*, item()*, [xs:string]) as xs:boolean',
    ({ context: { execution } }, a: Sequence, b: Sequence, collation?: string) =>
      deepEqual(a, b, rulesOf(execution, collation), execution.guard),
  ),
  cardinality('zero-or-one', '?'),
  cardinality('one-or-more', '+'),
  cardinality('exactly-one', ''),
];
