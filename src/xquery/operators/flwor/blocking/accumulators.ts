/** What a grouping keeps of a variable for each group: its items, or only a running total. */

import { Extreme, Total } from '../../../atomic/aggregates.js';
import { atomize } from '../../../model/conversions.js';
import { type Atomic, EMPTY, type Item, type Sequence } from '../../../model/items.js';
import type { Execution, Guard } from '../../../runtime/context.js';
import { rulesOf } from '../../../runtime/rules.js';
import { reserveItems } from '../../../runtime/sequences.js';
import { reserveRow, ValueList } from './value-list.js';

export interface Accumulator {
  /** Makes room for one more group. Groups are numbered from 0. */
  addGroup(): void;
  add(group: number, value: Sequence): void;
  result(group: number): Sequence;
}

export type Keeping = 'items' | 'count' | 'sum' | 'avg' | 'min' | 'max';

export function createAccumulator(keeping: Keeping, execution: Execution): Accumulator {
  switch (keeping) {
    case 'items':
      return new ItemAccumulator(execution.guard);
    case 'count':
      return new CountAccumulator();
    case 'sum':
      return new RunningAccumulator(
        () => new Total(),
        (total) => total.sum() ?? 0n,
      );
    case 'avg':
      return new RunningAccumulator(
        () => new Total(),
        (total) => total.average(),
      );
    default:
      return new RunningAccumulator(
        () => new Extreme(keeping, rulesOf(execution)),
        (extreme) => extreme.result(),
      );
  }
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

/** Gives each group a running value of the kind that the aggregate functions use. */
class RunningAccumulator<Running extends Total | Extreme> implements Accumulator {
  private readonly start: () => Running;
  private readonly finish: (running: Running) => Atomic | undefined;
  private readonly groups: Running[] = [];

  constructor(start: () => Running, finish: (running: Running) => Atomic | undefined) {
    this.start = start;
    this.finish = finish;
  }

  addGroup(): void {
    this.groups.push(this.start());
  }

  add(group: number, value: Sequence): void {
    const values = atomize(value);
    for (let i = 0; i < values.length; i++) this.groups[group].add(values[i]);
  }

  result(group: number): Sequence {
    const value = this.finish(this.groups[group]);
    return value === undefined ? EMPTY : [value];
  }
}
