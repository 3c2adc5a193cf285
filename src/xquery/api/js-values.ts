/** Converts between XQuery's items and the JavaScript values that a caller gives and takes. */

import { check } from '../../support/checks.js';
import { toDouble } from '../atomic/numbers.js';
import { spellAtomic } from '../atomic/spell.js';
import { failure } from '../model/errors.js';
import { type Atomic, EMPTY, type Item, isAtomic, type Sequence, XNode } from '../model/items.js';
import type { NodeKind } from '../model/sequence-type.js';
import type { StaticContext } from '../model/static-context.js';
import { createSerializer } from '../serialize/serializer.js';
import { StoredNode } from '../stored/stored-node.js';
import { XArray } from '../values/arrays.js';
import { XMap } from '../values/maps.js';
import type { ConstructedNode, ItemOf, XQueryAtomic } from './types.js';

const LARGEST_EXACT: bigint = BigInt(Number.MAX_SAFE_INTEGER);
/** A value that holds itself would otherwise be followed for ever. */
const MAX_DEPTH = 200;

class BuiltNode implements ConstructedNode {
  readonly id = undefined;
  readonly kind: NodeKind;
  readonly name: string;
  readonly #node: XNode;
  readonly #statics: StaticContext;

  constructor(node: XNode, statics: StaticContext) {
    this.kind = node.kind;
    this.name = node.name?.toString() ?? '';
    this.#node = node;
    this.#statics = statics;
  }

  text(): string {
    return this.#node.stringValue();
  }

  xml(): string {
    const out = createSerializer({ ...this.#statics, outputOptions: new Map() }, { form: 'xml', end: '' });
    out.item(this.#node);
    out.finish();
    return out.take();
  }
}

function atomicToJs(value: Atomic): XQueryAtomic {
  if (typeof value === 'bigint')
    return value >= -LARGEST_EXACT && value <= LARGEST_EXACT ? Number(value) : value;
  if (typeof value !== 'object') return value;
  if (value.kind === 'integer') return atomicToJs(value.value);
  return value.kind === 'decimal' || value.kind === 'float' ? toDouble(value) : spellAtomic(value);
}

/** Makes the function that converts each item of a result. */
export function itemConverter<Stored>(
  statics: StaticContext,
  nodeOf: (id: number) => Stored,
): (item: Item) => ItemOf<Stored> {
  const member = (items: Sequence): ItemOf<Stored> | null =>
    items.length === 0 ? null : items.length === 1 ? convert(items[0]) : items.map(convert);
  const convert = (item: Item): ItemOf<Stored> => {
    if (isAtomic(item)) return atomicToJs(item);
    if (item instanceof StoredNode) return nodeOf(item.position);
    if (item instanceof XNode) return new BuiltNode(item, statics);
    if (item instanceof XArray) return item.members.map(member);
    if (!(item instanceof XMap))
      throw failure(
        'SENR0001',
        'the result holds a function',
        'Call the function, and return what it gives.',
      );
    const map = new Map(Array.from(item.entries(), ([key, value]) => [atomicToJs(key), member(value)]));
    if (map.size === item.size) return map;
    throw failure('SERE0022', 'two keys of a map in the result are the same value in JavaScript');
  };
  return convert;
}

/** Converts the value of a variable. `storedNode` recognises the library's nodes. */
export function fromJs(
  name: string,
  value: unknown,
  storedNode: (value: object) => XNode | undefined,
  depth = 0,
): Sequence {
  if (value === null) return EMPTY;
  if (typeof value === 'number') return [Number.isSafeInteger(value) ? BigInt(value) : value];
  if (typeof value === 'string' || typeof value === 'boolean' || typeof value === 'bigint') return [value];
  const node = typeof value === 'object' ? storedNode(value) : undefined;
  if (node) return [node];
  check(depth < MAX_DEPTH, name, `nested less than ${MAX_DEPTH} deep`, value);
  const inner = (member: unknown): Sequence => fromJs(name, member, storedNode, depth + 1);
  if (Array.isArray(value)) return [new XArray(Array.from(value, inner))];
  const tag = Object.prototype.toString.call(value);
  const isMap = tag === '[object Map]';
  const expected = 'a string, number, bigint, boolean, stored node, array, Map, plain object or null';
  check(isMap || (tag === '[object Object]' && isPlain(value as object)), name, expected, value);
  const entries = isMap ? [...(value as Map<unknown, unknown>)] : Object.entries(value as object);
  return [XMap.from(entries.map(([key, member]) => [keyOf(name, inner(key), key), inner(member)]))];
}

/** A plain object of any realm has no prototype, or one that has none. */
function isPlain(value: object): boolean {
  const prototype: object | null = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

function keyOf(name: string, [key]: Sequence, given: unknown): Atomic {
  check(key !== undefined && isAtomic(key), `a key in ${name}`, 'a string, number, bigint or boolean', given);
  return key as Atomic;
}
