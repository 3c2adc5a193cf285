/** Converts the maps of a result into plain values, from which `export/` makes a table. */

import { XmlTapeError } from '../../support/errors.js';
import { spellAtomic } from '../atomic/spell.js';
import { type Atomic, type Item, isAtomic, type Sequence, XNode } from '../model/items.js';
import { XArray } from '../values/arrays.js';
import { describeItem } from '../values/describe.js';
import { XMap } from '../values/maps.js';

const MAX_DEPTH = 50;

/**
 * `text` is for a node, an untyped value, a date and the like. `exact` is for integers and decimals. A double is
 * written as JavaScript writes it.
 */
export type ScalarKind = 'text' | 'string' | 'exact' | 'double' | 'boolean';

export interface MapValue {
  readonly kind: 'map';
  readonly keys: readonly string[];
  /** Each key has a sequence. */
  readonly members: readonly (readonly Value[])[];
}

export type Value =
  | { readonly kind: ScalarKind; readonly text: string }
  | { readonly kind: 'array'; readonly members: readonly (readonly Value[])[] }
  | MapValue;

export function rowOf(item: Item): MapValue {
  if (item instanceof XMap) return mapValue(item, 0);
  const advice =
    item instanceof XArray
      ? 'Put ?* after the array, to make a row of each member.'
      : "Return a map for each row, as in: for $e in /*/* return map { 'name': name($e), 'text': $e }";
  throw new XmlTapeError(
    'XQUERY_FAILED',
    `a row must be a map, but the query gave ${describeItem(item)}\n${advice}`,
  );
}

function mapValue(map: XMap, depth: number): MapValue {
  const given = map.keys();
  const keys = given.every((key) => typeof key === 'string') ? (given as string[]) : spelledKeys(given);
  return { kind: 'map', keys, members: map.values().map((items) => sequenceValues(items, depth)) };
}

function spelledKeys(keys: readonly Atomic[]): string[] {
  const names = keys.map((key) => spellAtomic(key));
  const seen = new Set<string>();
  const repeated = names.find((name) => seen.size === seen.add(name).size);
  if (repeated === undefined) return names;
  throw new XmlTapeError(
    'XQUERY_FAILED',
    `two keys of a map both name the column "${repeated.slice(0, 60)}"\nGive the keys distinct strings.`,
  );
}

function sequenceValues(items: Sequence, depth: number): Value[] {
  if (depth < MAX_DEPTH) return items.map((item) => itemValue(item, depth + 1));
  throw new XmlTapeError(
    'LIMIT_EXCEEDED',
    `a row has maps or arrays nested more than ${MAX_DEPTH} deep\nTurn the inner ones into text with serialize().`,
  );
}

function itemValue(item: Item, depth: number): Value {
  if (isAtomic(item)) return atomicValue(item);
  if (item instanceof XNode) return { kind: 'text', text: item.stringValue() };
  if (item instanceof XMap) return mapValue(item, depth);
  if (item instanceof XArray)
    return { kind: 'array', members: item.members.map((items) => sequenceValues(items, depth)) };
  throw new XmlTapeError(
    'XQUERY_FAILED',
    `a row holds ${describeItem(item)}\nCall the function, and return what it gives.`,
  );
}

function atomicValue(value: Atomic): Value {
  if (typeof value === 'string') return { kind: 'string', text: value };
  if (typeof value === 'boolean') return { kind: 'boolean', text: String(value) };
  if (typeof value === 'bigint') return { kind: 'exact', text: String(value) };
  if (typeof value === 'number') return doubleValue(value);
  const text = spellAtomic(value);
  // A float's own spelling has fewer digits than the double that holds it.
  if (value.kind === 'float') return doubleValue(Number.isFinite(value.value) ? Number(text) : value.value);
  if (value.kind === 'integer' || value.kind === 'decimal') return { kind: 'exact', text };
  return { kind: value.kind === 'untyped' || value.kind === 'moment' ? 'text' : 'string', text };
}

function doubleValue(value: number): Value {
  return { kind: 'double', text: Object.is(value, -0) ? '-0' : String(value) };
}
