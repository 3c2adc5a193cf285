/** The hash table of a look-up. Its keys and node lists are in typed arrays, so millions cost little memory. */

import { IntList } from '../../storage/spill/int-list.js';
import { DistinctValues } from '../../xml/bytes/distinct-values.js';
import { typeOf } from '../../xpath/analysis.js';
import type { Expr } from '../../xpath/ast.js';
import { parseNumber } from '../../xpath/number.js';
import { ExprCompiler } from '../expr/compiler.js';
import type { Prepared } from '../expr/scope.js';
import { utf8Of } from '../expr/value-test.js';
import { NO_IDS, single, unionAll } from '../ids.js';
import { ValueBytes } from '../rows/values/value-bytes.js';
import type { ValueLists } from '../rows/values/value-lists.js';
import { type LookupScope, SHORT_SET } from './batch.js';

export type Key = string | number;

const CANDIDATES_PER_READ = 8192;
const SCRATCH_BYTES = 256;

const scratch: Uint8Array = new Uint8Array(SCRATCH_BYTES);
const scratchNumber: Float64Array = new Float64Array(scratch.buffer, 0, 1);

/** Prepares the values that one side of an equality has for each of some nodes. */
export function prepareKeys(scope: LookupScope, expr: Expr, nodes: Int32Array): Prepared<readonly Key[]> {
  if (typeOf(expr) !== 'number') return scope.prepareValues(expr, nodes);
  const number = new ExprCompiler(scope, nodes).number(expr);
  return (focus) => [number(focus)];
}

/** Returns the index of a context's value if it has just one, which can be read as bytes, and otherwise -1. */
function onlyValue({ starts }: ValueLists, { from, to }: ValueBytes, context: number): number {
  const index = starts[context];
  return starts[context + 1] === index + 1 && from[index] < to[index] ? index : -1;
}

/** Lists, for each value of a key, the candidates that have it. */
export class KeyTable {
  readonly candidates: Int32Array;
  private readonly isNumeric: boolean;
  private readonly keys: DistinctValues = new DistinctValues();
  /** The nodes of key `n` are `nodes[starts[n]..starts[n + 1])`, in document order. */
  private readonly starts: Int32Array;
  private readonly nodes: Int32Array;
  /** A long list is always the same array, so that what is computed from it can be remembered. */
  private readonly longLists: Map<number, Int32Array> = new Map();
  /** `encode` leaves a key's bytes at the start of this array. */
  private encoded: Uint8Array = scratch;

  constructor(scope: LookupScope, candidates: Int32Array, key: Expr, isNumeric: boolean) {
    this.candidates = candidates;
    this.isNumeric = isNumeric;
    const { owners, numbers } = this.readKeys(scope, key);
    const starts = new Int32Array(this.keys.size + 1);
    for (let i = 0; i < numbers.length; i++) starts[numbers[i]]++;
    for (let number = 1; number < starts.length; number++) starts[number] += starts[number - 1];
    // Each list is filled from its end, which leaves its start in `starts`.
    this.nodes = new Int32Array(owners.length);
    for (let i = owners.length - 1; i >= 0; i--) this.nodes[--starts[numbers[i]]] = owners[i];
    this.starts = starts;
  }

  /** Returns the candidates that have any of these keys. */
  find(keys: readonly Key[]): Int32Array {
    return keys.length === 1 ? this.withKey(keys[0]) : unionAll(keys.map((key) => this.withKey(key)));
  }

  /** Like `find`, with the values of each context as the keys. The table must be of strings. */
  finderOf(lists: ValueLists): (context: number) => Int32Array {
    const values = lists.readBytes(new ValueBytes());
    const { bytes, from, to } = values;
    return (context) => {
      const only = onlyValue(lists, values, context);
      return only < 0
        ? this.find(lists.textsOf(context, values))
        : this.withBytes(bytes, from[only], to[only]);
    };
  }

  private withKey(key: Key): Int32Array {
    const length = this.encode(key);
    return length < 0 ? NO_IDS : this.withBytes(this.encoded, 0, length);
  }

  private withBytes(bytes: Uint8Array, start: number, end: number): Int32Array {
    const number = this.keys.find(bytes, start, end);
    if (number < 0) return NO_IDS;
    const from = this.starts[number];
    const to = this.starts[number + 1];
    if (to - from === 1) return single(this.nodes[from]) as Int32Array;
    if (to - from <= SHORT_SET) return this.nodes.slice(from, to);
    const list = this.longLists.get(number) ?? this.nodes.subarray(from, to);
    this.longLists.set(number, list);
    return list;
  }

  /** Returns each pair of a candidate and the number of one of its keys, once. */
  private readKeys(scope: LookupScope, key: Expr): { owners: Int32Array; numbers: Int32Array } {
    const { candidates } = this;
    const [owners, numbers] = [new IntList(candidates.length), new IntList(candidates.length)];
    const values = new ValueBytes();
    const addKeys = (owner: number, keys: readonly Key[]): void => {
      const seen = new Set<number>();
      for (const each of keys) {
        const length = this.encode(each);
        const number = length < 0 ? -1 : this.keys.add(this.encoded, 0, length);
        if (number < 0 || (keys.length > 1 && seen.size === seen.add(number).size)) continue;
        owners.push(owner);
        numbers.push(number);
      }
    };
    for (let first = 0; first < candidates.length; first += CANDIDATES_PER_READ) {
      const some = candidates.subarray(first, first + CANDIDATES_PER_READ);
      const lists = this.isNumeric ? undefined : scope.valueLists(key, some);
      scope.run.tick(some.length);
      if (!lists) {
        const keysOf = prepareKeys(scope, key, some);
        for (const node of some) addKeys(node, keysOf({ node, position: 1, size: 1 }));
        continue;
      }
      const { bytes, from, to } = lists.readBytes(values);
      for (let i = 0; i < some.length; i++) {
        const only = onlyValue(lists, values, i);
        if (only < 0) {
          addKeys(some[i], lists.textsOf(i, values));
        } else {
          owners.push(some[i]);
          numbers.push(this.keys.add(bytes, from[only], to[only]));
        }
      }
    }
    return { owners: owners.view(), numbers: numbers.view() };
  }

  /** Gives equal keys equal bytes, and returns their length. Returns -1 for NaN, which equals nothing. */
  private encode(key: Key): number {
    this.encoded = scratch;
    if (this.isNumeric) {
      // Adding zero turns -0 into 0.
      scratchNumber[0] = (typeof key === 'number' ? key : parseNumber(key)) + 0;
      return Number.isNaN(scratchNumber[0]) ? -1 : Float64Array.BYTES_PER_ELEMENT;
    }
    const text = key as string;
    let length = 0;
    for (const end = Math.min(text.length, SCRATCH_BYTES); length < end; length++) {
      const unit = text.charCodeAt(length);
      if (unit >= 0x80) break;
      scratch[length] = unit;
    }
    if (length === text.length) return length;
    this.encoded = utf8Of(text);
    return this.encoded.length;
  }
}
