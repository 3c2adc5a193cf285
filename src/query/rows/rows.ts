/** Selections of rows of the levels tape. All the rows of one selection belong to one cluster. */

import type { Column } from '../../storage/columns/column.js';
import { between, difference, intersection, union } from '../ids.js';
import { Workspace } from './workspace.js';

const keptRows: Workspace = new Workspace();

/** Rows in ascending order, which is document order. A run of rows is only its bounds, and costs no memory. */
export class Rows {
  /** Every row is from `from` up to `to`. */
  readonly from: number;
  readonly to: number;
  readonly count: number;
  /** This is undefined when every row between the bounds is selected. */
  readonly list: Int32Array | undefined;

  private constructor(from: number, to: number, list: Int32Array | undefined) {
    this.from = from;
    this.to = to;
    this.count = list ? list.length : to - from;
    this.list = list;
  }

  static range(from: number, to: number): Rows {
    return from < to ? new Rows(from | 0, to | 0, undefined) : new Rows(0, 0, undefined);
  }

  /** `list` must ascend strictly, and must not be changed afterwards. */
  static of(list: Int32Array): Rows {
    if (list.length === 0) return NO_ROWS;
    const from = list[0];
    const to = list[list.length - 1] + 1;
    return new Rows(from, to, to - from === list.length ? undefined : list);
  }

  /** `bounds` has the first row and the end of each run. The runs must ascend, and none may be empty. */
  static ofRuns(bounds: Int32Array): Rows {
    let count = 0;
    for (let i = 0; i < bounds.length; i += 2) count += bounds[i + 1] - bounds[i];
    if (count === 0) return NO_ROWS;
    if (count === bounds[bounds.length - 1] - bounds[0]) return Rows.range(bounds[0], bounds[0] + count);
    const list = new Int32Array(count);
    for (let i = 0, at = 0; i < bounds.length; i += 2)
      for (let row = bounds[i]; row < bounds[i + 1]; row++) list[at++] = row;
    return Rows.of(list);
  }

  /** Takes the first `count` items of an array that will be used again. They must ascend strictly. */
  static copyOf(items: Int32Array, count: number): Rows {
    if (count === 0) return NO_ROWS;
    const from = items[0];
    const to = items[count - 1] + 1;
    return new Rows(from, to, to - from === count ? undefined : items.slice(0, count));
  }

  at(index: number): number {
    return this.list ? this.list[index] : this.from + index;
  }

  /** The caller must not change the result. */
  toArray(): Int32Array {
    if (this.list) return this.list;
    const rows = new Int32Array(this.count);
    for (let i = 0, { from } = this; i < rows.length; i++) rows[i] = from + i;
    return rows;
  }

  /** Reads each row's value from a column, into a workspace or else into a new array. */
  read(column: Column, workspace?: Workspace): Int32Array {
    return this.readInto(column, workspace ? workspace.take(this.count) : new Int32Array(this.count));
  }

  readInto(column: Column, values: Int32Array): Int32Array {
    if (this.list) column.gather(this.list, values);
    else column.copy(this.from, this.to, values, 0);
    return values;
  }

  /** Keeps the rows from `from` up to `to`. */
  between(from: number, to: number): Rows {
    if (from <= this.from && to >= this.to) return this;
    if (this.list) return Rows.of(between(this.list, from, to));
    return Rows.range(Math.max(from, this.from), Math.min(to, this.to));
  }

  /** Keeps the rows whose indexes in this selection are from `start` up to `end`. */
  slice(start: number, end: number): Rows {
    if (this.list) return Rows.of(this.list.subarray(start, end));
    return Rows.range(this.from + start, Math.min(this.to, this.from + end));
  }

  /** Keeps the rows whose mark is 1. `marks` has a 0 or a 1 for each. */
  marked(marks: Int32Array): Rows {
    const kept = keptRows.take(this.count);
    const count = this.list ? keepListed(this.list, marks, kept) : keepInRun(this.from, marks, kept);
    return count === this.count ? this : Rows.copyOf(kept, count);
  }

  intersection(other: Rows): Rows {
    if (!other.list) return this.between(other.from, other.to);
    if (!this.list) return other.between(this.from, this.to);
    const [few, many] = this.count < other.count ? [this.list, other.list] : [other.list, this.list];
    return Rows.of(intersection(few, many));
  }

  union(other: Rows): Rows {
    if (this.count === 0 || other.count === 0) return this.count === 0 ? other : this;
    if (!this.list && !other.list && this.from <= other.to && other.from <= this.to)
      return Rows.range(Math.min(this.from, other.from), Math.max(this.to, other.to));
    return Rows.of(union(this.toArray(), other.toArray()));
  }

  /** `subset` must hold only rows of this selection. */
  without(subset: Rows): Rows {
    if (subset.count === 0 || subset.count === this.count) return subset.count === 0 ? this : NO_ROWS;
    const dropped = subset.toArray();
    if (this.list) return Rows.of(difference(this.list, dropped));
    const kept = new Int32Array(this.count - subset.count);
    for (let row = this.from, next = 0, count = 0; count < kept.length; row++) {
      const isDropped = Number(next < dropped.length && dropped[next] === row);
      kept[count] = row;
      next += isDropped;
      count += 1 - isDropped;
    }
    return Rows.of(kept);
  }
}

export const NO_ROWS: Rows = Rows.range(0, 0);

// These loops write every row and count only the marked ones, because a branch would often be mispredicted.

function keepListed(list: Int32Array, marks: Int32Array, kept: Int32Array): number {
  let count = 0;
  for (let i = 0; i < list.length; i++) {
    kept[count] = list[i];
    count = (count + marks[i]) | 0;
  }
  return count;
}

function keepInRun(from: number, marks: Int32Array, kept: Int32Array): number {
  let count = 0;
  for (let i = 0; i < kept.length; i++) {
    kept[count] = from + i;
    count = (count + marks[i]) | 0;
  }
  return count;
}
