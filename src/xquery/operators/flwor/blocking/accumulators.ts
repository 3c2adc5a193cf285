/** What a grouping keeps of a variable for each group: its items, or only a running total. */

import { Sum } from '../../../functions/aggregates.js';
import { atomize } from '../../../model/conversions.js';
import { EMPTY, type Item, type Sequence } from '../../../model/items.js';
import type { Execution, Guard } from '../../../runtime/context.js';
import { reserveItems } from '../../../runtime/sequences.js';
import { reserveRow, ValueList } from './value-list.js';

export interface Accumulator {
  /** Makes room for one more group. Groups are numbered from 0. */
  addGroup(): void;
  add(group: number, value: Sequence): void;
  result(group: number): Sequence;
}

const NODE_BYTES = 40;

/** The items of all groups are in one list, in which each item points to the one before it in its group. */
export class ItemAccumulator implements Accumulator {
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

export class CountAccumulator implements Accumulator {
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
