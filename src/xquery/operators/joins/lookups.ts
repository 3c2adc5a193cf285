/** The two ways to find the rows whose keys match a value. The keys and the value have all been cast to one type. */

import { type Comparison, type ComparisonRules, orderValues } from '../../atomic/compare.js';
import { ValueTable } from '../../atomic/keys.js';
import { isNaNValue } from '../../atomic/numbers.js';
import { type Atomic, EMPTY } from '../../model/items.js';
import type { Guard } from '../../runtime/context.js';

export type JoinOperator = Exclude<Comparison, 'ne'>;

export interface Lookup {
  /** The value is not NaN. */
  find(value: Atomic, operator: JoinOperator): ArrayLike<number>;
}

/** Most keys have one row, which then needs no array. */
type Bucket = number | number[];

interface Buckets {
  get(key: Atomic): Bucket | undefined;
  set(key: Atomic, bucket: Bucket): void;
}

/** Finds equal keys. The rows that it gives are distinct and ascending. */
export class HashLookup implements Lookup {
  private readonly buckets: Buckets;

  /** `rows` gives each key's row, and never descends. */
  constructor(keys: readonly Atomic[], rows: readonly number[], rules: ComparisonRules, guard: Guard) {
    const isNative =
      typeof keys[0] === 'number' || (typeof keys[0] === 'string' && rules.collation.isCodepoint);
    this.buckets = isNative ? new Map<Atomic, Bucket>() : new ValueTable<Bucket>(rules);
    for (let i = 0; i < keys.length; i++) {
      guard.tick();
      const bucket = this.buckets.get(keys[i]);
      const row = rows[i];
      if (bucket === undefined) this.buckets.set(keys[i], row);
      else if (typeof bucket === 'object') {
        if (bucket[bucket.length - 1] !== row) bucket.push(row);
      } else if (bucket !== row) this.buckets.set(keys[i], [bucket, row]);
    }
  }

  find(value: Atomic): ArrayLike<number> {
    const bucket = this.buckets.get(value) ?? EMPTY;
    return typeof bucket === 'number' ? [bucket] : bucket;
  }
}

/** Finds the keys on one side of a value. The rows that it gives are in the order of their keys. */
export class SortedLookup implements Lookup {
  private readonly rules: ComparisonRules;
  private readonly keys: readonly Atomic[];
  private readonly rows: Int32Array;

  constructor(keys: readonly Atomic[], rows: readonly number[], rules: ComparisonRules, guard: Guard) {
    this.rules = rules;
    const order: number[] = [];
    for (let i = 0; i < keys.length; i++) if (!isNaNValue(keys[i])) order.push(i);
    order.sort((a, b) => {
      guard.tick();
      return orderValues(keys[a], keys[b], rules);
    });
    this.keys = order.map((index) => keys[index]);
    this.rows = new Int32Array(order.map((index) => rows[index]));
  }

  find(value: Atomic, operator: JoinOperator): ArrayLike<number> {
    const { keys } = this;
    const countsEqualAsBelow = operator === 'le' || operator === 'gt';
    let low = 0;
    for (let high = keys.length; low < high; ) {
      const middle = (low + high) >>> 1;
      const order = orderValues(keys[middle], value, this.rules);
      if (order < 0 || (order === 0 && countsEqualAsBelow)) low = middle + 1;
      else high = middle;
    }
    return operator === 'lt' || operator === 'le' ? this.rows.subarray(0, low) : this.rows.subarray(low);
  }
}
