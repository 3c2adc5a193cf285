/** What a grouping keeps of a variable for each group: its items, or only a running total. */

import { calculate } from '../../../atomic/arithmetic.js';
import { untypedToDouble } from '../../../atomic/cast.js';
import { isNumeric } from '../../../atomic/numbers.js';
import { XS } from '../../../model/atomic-types.js';
import { atomize } from '../../../model/conversions.js';
import { failure } from '../../../model/errors.js';
import { type Atomic, EMPTY, type Item, type Sequence, typeOfAtomic } from '../../../model/items.js';
import type { Execution, Guard } from '../../../runtime/context.js';
import { reserveItems } from '../../../runtime/sequences.js';
import { describeItem } from '../../../values/describe.js';
import { reserveRow, ValueList } from './value-list.js';

export interface Accumulator {
  /** Makes room for one more group. Groups are numbered from 0. */
  addGroup(): void;
  add(group: number, value: Sequence): void;
  result(group: number): Sequence;
}

export type Keeping = 'items' | 'count' | 'sum';

export function createAccumulator(keeping: Keeping, execution: Execution): Accumulator {
  if (keeping === 'items') return new ItemAccumulator(execution.guard);
  return keeping === 'count' ? new CountAccumulator() : new SumAccumulator(execution.zoneMinutes);
}

const NODE_BYTES = 40;

/** The items of all groups are in one list, in which each item points to the one before it in its group. */
class ItemAccumulator implements Accumulator {
  private readonly guard: Guard;
  private readonly items = new ValueList();
  private readonly previous: number[] = [];
  private readonly lasts: number[] = [];
  private readonly counts: number[] = [];

  constructor(guard: Guard) {
    this.guard = guard;
  }

  addGroup(): void {
    this.lasts.push(-1);
    this.counts.push(0);
  }

  add(group: number, value: Sequence): void {
    const { items, lasts } = this;
    for (let i = 0; i < value.length; i++) {
      reserveRow(this.guard, items.length, 3);
      this.previous.push(lasts[group]);
      lasts[group] = items.length;
      items.pushItem(value[i]);
    }
    this.counts[group] += value.length;
  }

  result(group: number): Sequence {
    const count = this.counts[group];
    if (count === 0) return EMPTY;
    reserveItems(this.guard, count, NODE_BYTES);
    const items = new Array<Item>(count);
    for (let i = count - 1, row = this.lasts[group]; i >= 0; i--, row = this.previous[row])
      items[i] = this.items.itemAt(row);
    return items;
  }
}

class CountAccumulator implements Accumulator {
  private readonly counts: number[] = [];

  addGroup(): void {
    this.counts.push(0);
  }

  add(group: number, value: Sequence): void {
    this.counts[group] += value.length;
  }

  result(group: number): Sequence {
    return [BigInt(this.counts[group])];
  }
}

class SumAccumulator implements Accumulator {
  private readonly zoneMinutes: number;
  private readonly sums: (Atomic | undefined)[] = [];

  constructor(zoneMinutes: number) {
    this.zoneMinutes = zoneMinutes;
  }

  addGroup(): void {
    this.sums.push(undefined);
  }

  add(group: number, value: Sequence): void {
    for (const each of atomize(value)) {
      const term = typeof each === 'object' && each.kind === 'untyped' ? untypedToDouble(each) : each;
      const sum = this.sums[group];
      if (!canAdd(sum ?? term, term)) throw failure('FORG0006', `sum() cannot add ${describeItem(term)}`);
      this.sums[group] = sum === undefined ? term : calculate('+', sum, term, this.zoneMinutes);
    }
  }

  result(group: number): Sequence {
    return [this.sums[group] ?? 0n];
  }
}

function canAdd(sum: Atomic, term: Atomic): boolean {
  if (isNumeric(term)) return isNumeric(sum);
  const type = typeOfAtomic(term);
  return type.base === XS.duration && type === typeOfAtomic(sum);
}
