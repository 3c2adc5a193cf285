/** The functions in the `map` namespace. */

import { failure, type XQueryError } from '../../model/errors.js';
import type { Atomic, FunctionItem, Item, Sequence } from '../../model/items.js';
import type { Guard } from '../../runtime/context.js';
import { append } from '../../runtime/sequences.js';
import { XArray } from '../../values/arrays.js';
import { describeItem } from '../../values/describe.js';
import { KeyList, XMap } from '../../values/maps.js';
import { type Call, contextual, type Definition, pure } from '../definition.js';
import { readChoice } from './options.js';

const POLICIES = ['use-first', 'use-last', 'use-any', 'combine', 'reject'] as const;
/** If the first map has more than this share of all the entries, the others are put into it. */
const SHARE_OF_FIRST = 0.75;
type Policy = (typeof POLICIES)[number];

/** The maps come in pieces, so that many small ones need not all be held. */
function merge({ context }: Call, pieces: Iterable<readonly XMap[]>, options?: XMap): XMap {
  const { guard } = context.execution;
  const policy = readChoice(options, 'duplicates', POLICIES);
  // A fold that merges a few entries into a large map must not copy that map each time, so the first maps wait.
  let waiting: XMap[] = [];
  let total = 0;
  let fresh: FreshMerge | undefined;
  for (const maps of pieces)
    for (const map of maps) {
      guard.tick();
      if (fresh) {
        fresh.add(map);
        continue;
      }
      waiting.push(map);
      total += map.size;
      if (waiting[0].size > total * SHARE_OF_FIRST) continue;
      fresh = new FreshMerge(policy, guard);
      for (const each of waiting) fresh.add(each);
      waiting = [];
    }
  if (fresh) return fresh.result();
  return waiting.length > 0 ? mergeIntoFirst(waiting, policy, guard) : XMap.from([]);
}

function mergeIntoFirst(maps: readonly XMap[], policy: Policy, guard: Guard): XMap {
  let merged = maps[0];
  for (const map of maps.slice(1))
    for (const [key, value] of map.entries()) {
      guard.tick();
      const earlier = merged.get(key);
      if (!earlier || policy === 'use-last') merged = merged.put(key, value);
      else if (policy === 'combine') merged = merged.put(key, concatenate([earlier, value], guard));
      else if (policy === 'reject') throw duplicateKey(key);
    }
  return merged;
}

/** Merges maps into a new list of keys. */
class FreshMerge {
  private readonly policy: Policy;
  private readonly guard: Guard;
  private readonly list: KeyList = new KeyList();
  private readonly values: Sequence[] = [];
  private readonly combined: Item[][] = [];

  constructor(policy: Policy, guard: Guard) {
    this.policy = policy;
    this.guard = guard;
  }

  add(map: XMap): void {
    const { list, values, combined, policy, guard } = this;
    const keys = map.keys();
    const added = map.values();
    for (let i = 0; i < keys.length; i++) {
      guard.tick();
      const position = list.add(keys[i]);
      if (position === values.length || policy === 'use-last') {
        list.keys[position] = keys[i];
        values[position] = added[i];
      } else if (policy === 'combine') {
        combined[position] ??= values[position].slice();
        append(combined[position], added[i], guard);
        values[position] = combined[position];
      } else if (policy === 'reject') {
        throw duplicateKey(keys[i]);
      }
    }
  }

  result(): XMap {
    return new XMap(this.list, this.values);
  }
}

function duplicateKey(key: Atomic): XQueryError {
  return failure('FOJS0003', `more than one of the maps has ${describeItem(key)} as a key`);
}

function concatenate(sequences: readonly Sequence[], guard: Guard): Sequence {
  const items: Item[] = [];
  for (const sequence of sequences) append(items, sequence, guard);
  return items;
}

function find({ context }: Call, input: Sequence, key: Atomic): XArray {
  const found: Sequence[] = [];
  const pending: Item[] = input.toReversed();
  for (let item = pending.pop(); item !== undefined; item = pending.pop()) {
    if (!(item instanceof XMap || item instanceof XArray)) continue;
    const value = item instanceof XMap ? item.get(key) : undefined;
    if (value) found.push(value);
    const inner = concatenate(item instanceof XMap ? item.values() : item.members, context.execution.guard);
    for (let i = inner.length - 1; i >= 0; i--) pending.push(inner[i]);
  }
  return new XArray(found);
}

function remove({ context }: Call, map: XMap, keys: readonly Atomic[]): XMap {
  let rest = map;
  for (const key of keys) {
    context.execution.guard.tick();
    rest = rest.remove(key);
  }
  return rest;
}

function forEach({ context }: Call, map: XMap, action: FunctionItem): Sequence {
  const results: Item[] = [];
  const keys = map.keys();
  const values = map.values();
  for (let i = 0; i < keys.length; i++)
    append(results, action.call([[keys[i]], values[i]]), context.execution.guard);
  return results;
}

function keysOf({ context }: Call, map: XMap): Sequence {
  context.execution.guard.tick(map.size);
  return map.keys();
}

export const MAP_FUNCTIONS: readonly Definition[] = [
  contextual('map:merge(map(*)*, [map(*)]) as map(*)', merge, { streamsInput: true }),
  pure('map:size(map(*)) as xs:integer', (map: XMap): bigint => BigInt(map.size)),
  contextual('map:keys(map(*)) as xs:anyAtomicType*', keysOf),
  pure(
    'map:contains(map(*), xs:anyAtomicType) as xs:boolean',
    (map: XMap, key: Atomic): boolean => map.get(key) !== undefined,
  ),
  pure('map:get(map(*), xs:anyAtomicType) as item()*', (map: XMap, key: Atomic): Sequence | undefined =>
    map.get(key),
  ),
  contextual('map:find(item()*, xs:anyAtomicType) as array(*)', find),
  pure(
    'map:put(map(*), xs:anyAtomicType, item()*) as map(*)',
    (map: XMap, key: Atomic, value: Sequence): XMap => map.put(key, value),
  ),
  pure(
    'map:entry(xs:anyAtomicType, item()*) as map(*)',
    (key: Atomic, value: Sequence): XMap => new XMap(new KeyList(key), [value]),
  ),
  contextual('map:remove(map(*), xs:anyAtomicType*) as map(*)', remove),
  contextual('map:for-each(map(*), function(xs:anyAtomicType, item()*) as item()*) as item()*', forEach),
];
