/** The functions in the `array` namespace. */

import { failure } from '../../model/errors.js';
import type { FunctionItem, Sequence } from '../../model/items.js';
import { reserveItems } from '../../runtime/sequences.js';
import { XArray } from '../../values/arrays.js';
import { type Call, contextual, type Definition, pure } from '../definition.js';
import { sortSequences } from './sort.js';

/** Copies an array's members, so that they can be changed. */
function copyOf({ context }: Call, array: XArray): Sequence[] {
  reserveItems(context.execution.guard, array.size);
  return array.copyMembers();
}

function put(call: Call, array: XArray, position: bigint, member: Sequence): XArray {
  const index = array.indexOf(position);
  const members = copyOf(call, array);
  members[index] = member;
  return new XArray(members);
}

function subarray(array: XArray, start: bigint, length?: bigint): XArray {
  const index = array.indexOf(start, array.size + 1);
  if (length === undefined) return array.slice(index, array.size - index);
  if (length < 0n) throw failure('FOAY0002', `the length of a subarray cannot be ${length}`);
  if (index + Number(length) > array.size) throw array.outOfBounds(start + length - 1n);
  return array.slice(index, Number(length));
}

function remove(call: Call, array: XArray, positions: readonly bigint[]): XArray {
  const removed = new Set(positions.map((position) => array.indexOf(position)));
  if (removed.size === 1 && removed.has(0)) return tail(array);
  if (removed.size === 1 && removed.has(array.size - 1)) return array.slice(0, array.size - 1);
  return new XArray(copyOf(call, array).filter((_, index) => !removed.has(index)));
}

function insertBefore(call: Call, array: XArray, position: bigint, member: Sequence): XArray {
  const index = array.indexOf(position, array.size + 1);
  if (index === array.size) return array.append(member);
  const members = copyOf(call, array);
  members.splice(index, 0, member);
  return new XArray(members);
}

function tail(array: XArray): XArray {
  if (array.size === 0) throw failure('FOAY0001', 'an empty array has no tail');
  return array.slice(1, array.size - 1);
}

function join({ context }: Call, arrays: readonly XArray[]): XArray {
  const { guard } = context.execution;
  let joined = arrays[0] ?? new XArray([]);
  for (const array of arrays.slice(1)) {
    if (array.size > joined.size / 2) reserveItems(guard, joined.size + array.size);
    guard.tick(array.size);
    for (const member of array.members) joined = joined.append(member);
  }
  return joined;
}

/** Gives a function that calls `action`, and counts the call against the query's limits. */
function guarded({ context }: Call, action: FunctionItem): (...args: Sequence[]) => Sequence {
  const { guard } = context.execution;
  return (...args) => {
    guard.tick();
    return action.call(args);
  };
}

function forEach(call: Call, array: XArray, action: FunctionItem): XArray {
  const apply = guarded(call, action);
  return new XArray(array.members.map((member) => apply(member)));
}

function filter(call: Call, array: XArray, predicate: FunctionItem): XArray {
  const apply = guarded(call, predicate);
  return new XArray(array.members.filter((member) => apply(member)[0]));
}

function foldLeft(call: Call, array: XArray, zero: Sequence, step: FunctionItem): Sequence {
  const apply = guarded(call, step);
  return array.members.reduce((result, member) => apply(result, member), zero);
}

function foldRight(call: Call, array: XArray, zero: Sequence, step: FunctionItem): Sequence {
  const apply = guarded(call, step);
  return array.members.reduceRight((result, member) => apply(member, result), zero);
}

function forEachPair(call: Call, left: XArray, right: XArray, action: FunctionItem): XArray {
  const apply = guarded(call, action);
  const length = Math.min(left.size, right.size);
  return new XArray(Array.from({ length }, (_, i) => apply(left.members[i], right.members[i])));
}

function sort({ context }: Call, array: XArray, collation?: string, key?: FunctionItem): XArray {
  const { members } = array;
  const order = sortSequences(members.length, (i) => members[i], context.execution, collation, key);
  return new XArray(Array.from(order, (i) => members[i]));
}

function flatten({ context }: Call, input: Sequence): Sequence {
  const items = new XArray([input]).contents();
  context.execution.guard.tick(items.length);
  return items;
}

export const ARRAY_FUNCTIONS: readonly Definition[] = [
  pure('array:size(array(*)) as xs:integer', (array: XArray): bigint => BigInt(array.size)),
  pure(
    'array:get(array(*), xs:integer) as item()*',
    (array: XArray, position: bigint): Sequence => array.get(position),
  ),
  contextual('array:put(array(*), xs:integer, item()*) as array(*)', put),
  pure(
    'array:append(array(*), item()*) as array(*)',
    (array: XArray, member: Sequence): XArray => array.append(member),
  ),
  pure('array:subarray(array(*), xs:integer, [xs:integer]) as array(*)', subarray),
  contextual('array:remove(array(*), xs:integer*) as array(*)', remove),
  contextual('array:insert-before(array(*), xs:integer, item()*) as array(*)', insertBefore),
  pure('array:head(array(*)) as item()*', (array: XArray): Sequence => array.get(1n)),
  pure('array:tail(array(*)) as array(*)', tail),
  contextual(
    'array:reverse(array(*)) as array(*)',
    (call: Call, array: XArray): XArray => new XArray(copyOf(call, array).reverse()),
  ),
  contextual('array:join(array(*)*) as array(*)', join),
  contextual('array:for-each(array(*), function(item()*) as item()*) as array(*)', forEach),
  contextual('array:filter(array(*), function(item()*) as xs:boolean) as array(*)', filter),
  contextual(
    'array:fold-left(array(*), item()*, function(item()*, item()*) as item()*) as item()*',
    foldLeft,
  ),
  contextual(
    'array:fold-right(array(*), item()*, function(item()*, item()*) as item()*) as item()*',
    foldRight,
  ),
  contextual(
    'array:for-each-pair(array(*), array(*), function(item()*, item()*) as item()*) as array(*)',
    forEachPair,
  ),
  contextual(
    'array:sort(array(*), [xs:string?], [function(item()*) as xs:anyAtomicType*]) as array(*)',
    sort,
  ),
  contextual('array:flatten(item()*) as item()*', flatten),
];
