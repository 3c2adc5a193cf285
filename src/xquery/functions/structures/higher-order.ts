/** The functions that take or give functions. */

import { failure } from '../../model/errors.js';
import { type Boxed, type FunctionItem, type Item, qName, type Sequence } from '../../model/items.js';
import { append } from '../../runtime/sequences.js';
import type { XArray } from '../../values/arrays.js';
import { describeItem } from '../../values/describe.js';
import { type Call, contextual, type Definition, pure } from '../definition.js';
import { sortSequences } from './sort.js';

function forEach({ context }: Call, pieces: Iterable<Sequence>, action: FunctionItem): Sequence {
  const { guard } = context.execution;
  const results: Item[] = [];
  for (const items of pieces) for (const item of items) append(results, action.call([[item]]), guard);
  return results;
}

function filter({ context }: Call, pieces: Iterable<Sequence>, predicate: FunctionItem): Sequence {
  const { guard } = context.execution;
  const kept: Item[] = [];
  for (const items of pieces)
    for (const item of items) {
      const single = [item];
      guard.tick();
      if (predicate.call([single])[0]) append(kept, single, guard);
    }
  return kept;
}

function foldLeft(
  { context }: Call,
  pieces: Iterable<Sequence>,
  zero: Sequence,
  step: FunctionItem,
): Sequence {
  const { guard } = context.execution;
  let result = zero;
  for (const items of pieces)
    for (const item of items) {
      guard.tick();
      result = step.call([result, [item]]);
    }
  return result;
}

function foldRight({ context }: Call, items: Sequence, zero: Sequence, step: FunctionItem): Sequence {
  const { guard } = context.execution;
  let result = zero;
  for (let i = items.length - 1; i >= 0; i--) {
    guard.tick();
    result = step.call([[items[i]], result]);
  }
  return result;
}

function forEachPair({ context }: Call, left: Sequence, right: Sequence, action: FunctionItem): Sequence {
  const results: Item[] = [];
  for (let i = 0; i < left.length && i < right.length; i++)
    append(results, action.call([[left[i]], [right[i]]]), context.execution.guard);
  return results;
}

function sort({ context }: Call, items: Sequence, collation?: string, key?: FunctionItem): Sequence {
  const order = sortSequences(items.length, (i) => [items[i]], context.execution, collation, key);
  return Array.from(order, (i) => items[i]);
}

function apply(target: FunctionItem, args: XArray): Sequence {
  const arity = target.signature.parameters.length;
  if (args.size === arity) return target.call(args.members);
  throw failure(
    'FOAP0001',
    `apply() has an array of size ${args.size} for ${describeItem(target)}, whose arity is ${arity}`,
  );
}

function lookUp(
  { context, namespaces }: Call,
  name: Boxed<'QName'>,
  arity: bigint,
): FunctionItem | undefined {
  return arity < 0n
    ? undefined
    : context.execution.findFunction(name.value, Number(arity), context, namespaces);
}

const STREAMS = { streamsInput: true };

export const HIGHER_ORDER_FUNCTIONS: readonly Definition[] = [
  contextual('fn:for-each(item()*, function(item()) as item()*) as item()*', forEach, STREAMS),
  contextual('fn:filter(item()*, function(item()) as xs:boolean) as item()*', filter, STREAMS),
  contextual(
    'fn:fold-left(item()*, item()*, function(item()*, item()) as item()*) as item()*',
    foldLeft,
    STREAMS,
  ),
  contextual('fn:fold-right(item()*, item()*, function(item(), item()*) as item()*) as item()*', foldRight),
  contextual(
    'fn:for-each-pair(item()*, item()*, function(item(), item()) as item()*) as item()*',
    forEachPair,
  ),
  contextual('fn:sort(item()*, [xs:string?], [function(item()) as xs:anyAtomicType*]) as item()*', sort),
  pure('fn:apply(function(*), array(*)) as item()*', apply),
  pure(
    'fn:function-name(function(*)) as xs:QName?',
    ({ name }: FunctionItem): Item | undefined => name && qName(name),
  ),
  pure('fn:function-arity(function(*)) as xs:integer', ({ signature }: FunctionItem): bigint =>
    BigInt(signature.parameters.length),
  ),
  contextual('fn:function-lookup(xs:QName, xs:integer) as function(*)?', lookUp, { usesFocus: true }),
];
