/** Selections of rows of the levels tape. All the rows of one selection belong to one cluster. */

import type { Column } from '../../storage/columns/column.js';
import { between, difference, intersection, keepMarked, union } from '../ids.js';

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
    return from < to ? new Rows(from | 0, to | 0, undefined) : NO_ROWS;
  }

  static empty(): Rows {
    return new Rows(0, 0, undefined);
  }

  /** `list` must ascend strictly, and must not be changed afterwards. */
  static of(list: Int32Array): Rows {
    if (list.length === 0) return NO_ROWS;
    const from = list[0];
    const to = list[list.length - 1] + 1;
    return new Rows(from, to, to - from === list.length ? undefined : list);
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

  /** Reads each row's value from a column, into a new array. */
  read(column: Column): Int32Array {
    return this.list ? column.gather(this.list) : column.slice(this.from, this.to);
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
  marked(marks: Uint8Array): Rows {
    if (this.list) return Rows.of(keepMarked(this.list, marks));
    if (!marks.includes(0)) return this;
    const kept = new Int32Array(this.count);
    let count = 0;
    for (let i = 0, { from } = this; i < kept.length; i++) {
      kept[count] = from + i;
      count += marks[i];
    }
    return Rows.of(kept.subarray(0, count));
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
    if (this.list) return Rows.of(difference(this.list, subset.toArray()));
    const marks = new Uint8Array(this.count).fill(1);
    const dropped = subset.toArray();
    for (let i = 0, { from } = this; i < dropped.length; i++) marks[dropped[i] - from] = 0;
    return this.marked(marks);
  }
}

export const NO_ROWS: Rows = Rows.empty();
