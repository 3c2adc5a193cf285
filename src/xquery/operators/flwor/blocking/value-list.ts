/** How a clause that has to see every tuple holds their values until then. */

import { failure } from '../../../model/errors.js';
import type { Item, Sequence } from '../../../model/items.js';
import type { Guard } from '../../../runtime/context.js';
import { NodeBatch } from '../../../stored/batch.js';
import { StoredNode } from '../../../stored/stored-node.js';

/** The engine ends the process if an array grows past about twice this length. */
const MOST_ROWS = 2 ** 26;
const ROWS_PER_CHECK = 2 ** 12;
/** A full array of 8-byte slots is copied to one that is half as long again. */
const GROWTH_BYTES = 12;

/** Call this before adding a row to arrays that hold `rows` rows each, and that therefore all grow at once. */
export function reserveRow(guard: Guard, rows: number, arrays: number): void {
  if (rows % ROWS_PER_CHECK !== ROWS_PER_CHECK - 1) return;
  if (rows >= MOST_ROWS)
    throw failure(
      'XPDY0130',
      `a sort or a grouping cannot hold more than ${MOST_ROWS} values`,
      'Filter with "where" first, or keep only counts and sums of the groups.',
    );
  guard.reserve(rows * arrays * GROWTH_BYTES);
}

/** A list of sequences, in which a single item has no array around it and a stored node has no object. */
export class ValueList {
  private values: (Item | Sequence | NodeBatch)[] = [];
  /** Where a value is a batch, this has the node's index in it. It ends at the last such value. */
  private indexes: number[] = [];

  get length(): number {
    return this.values.length;
  }

  push(value: Sequence): void {
    if (value.length === 1) this.pushItem(value[0]);
    else this.values.push(value);
  }

  pushItem(item: Item): void {
    if (item instanceof StoredNode) {
      while (this.indexes.length < this.values.length) this.indexes.push(0);
      this.indexes.push(item.index);
      this.values.push(item.batch);
    } else {
      this.values.push(item);
    }
  }

  at(row: number): Sequence {
    const value = this.values[row];
    return Array.isArray(value) ? value : [this.itemAt(row)];
  }

  /** The value in `row` must be a single item. */
  itemAt(row: number): Item {
    const value = this.values[row];
    return value instanceof NodeBatch ? new StoredNode(value, this.indexes[row]) : (value as Item);
  }

  /** Keeps only the given rows, in the given order. */
  keep(rows: Uint32Array): void {
    this.values = Array.from(rows, (row) => this.values[row]);
    if (this.indexes.length > 0) this.indexes = Array.from(rows, (row) => this.indexes[row] ?? 0);
  }
}
