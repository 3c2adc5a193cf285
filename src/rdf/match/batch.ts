import { radixSortPairs } from '../../storage/spill/radix-sort.js';

export const UNBOUND = -1;

/** Some solutions, as a column of term ids for each slot. A missing column is unbound. Columns never change. */
export interface Batch {
  readonly length: number;
  readonly columns: readonly (Int32Array | undefined)[];
}

/** Joins each row that it is given with its own solutions. It gives no empty batch. */
export type Operator = (input: Batch) => Iterable<Batch>;

/** The one solution that binds nothing. */
export const UNIT: Batch = { length: 1, columns: [] };

export function valueAt({ columns }: Batch, slot: number, row: number): number {
  const column = columns[slot];
  return column ? column[row] : UNBOUND;
}

/** The first `length` of `rows`, with a list of columns that the caller may add to. */
export function gather(
  batch: Batch,
  rows: Int32Array,
  length: number,
): { length: number; columns: (Int32Array | undefined)[] } {
  const columns = batch.columns.map((column) => {
    if (!column) return undefined;
    const gathered = new Int32Array(length);
    for (let i = 0; i < length; i++) gathered[i] = column[rows[i]];
    return gathered;
  });
  return { length, columns };
}

export function keepRows(batch: Batch, holds: (row: number) => boolean): Batch {
  const rows = new Int32Array(batch.length);
  let length = 0;
  for (let row = 0; row < batch.length; row++) if (holds(row)) rows[length++] = row;
  return length === batch.length ? batch : gather(batch, rows, length);
}

export function withColumn({ length, columns }: Batch, slot: number, column: Int32Array | undefined): Batch {
  const changed = columns.slice();
  changed[slot] = column;
  return { length, columns: changed };
}

const SMALL_BATCH = 512;

function concatenated(batches: readonly Batch[], length: number): Batch {
  if (batches.length === 1) return batches[0];
  const columns: (Int32Array | undefined)[] = [];
  let at = 0;
  for (const batch of batches) {
    for (const [slot, column] of batch.columns.entries()) {
      if (!column) continue;
      columns[slot] ??= new Int32Array(length).fill(UNBOUND);
      columns[slot].set(column, at);
    }
    at += batch.length;
  }
  return { length, columns };
}

/** Joins small batches, which would otherwise be split again by each operator that follows. */
export function* coalesced(batches: Iterable<Batch>): Generator<Batch> {
  let [held, length]: [Batch[], number] = [[], 0];
  for (const batch of batches) {
    if (batch.length >= SMALL_BATCH) {
      yield batch;
      continue;
    }
    held.push(batch);
    length += batch.length;
    if (length < SMALL_BATCH) continue;
    yield concatenated(held, length);
    [held, length] = [[], 0];
  }
  if (length > 0) yield concatenated(held, length);
}

/** An operator that gives at most one batch for each. */
export function mapping(change: (input: Batch) => Batch): Operator {
  return (input) => {
    const output = change(input);
    return output.length > 0 ? [output] : [];
  };
}

/** Each batch goes all the way before the next is made, so a reader that stops early stops the work. */
export function chain(operators: readonly Operator[]): Operator {
  if (operators.length === 1) return operators[0];
  return function* (input) {
    const pending: Iterator<Batch>[] = [[input].values()];
    while (pending.length > 0) {
      const next = pending[pending.length - 1].next();
      if (next.done) pending.pop();
      else if (pending.length > operators.length) yield next.value;
      else pending.push(operators[pending.length - 1](next.value)[Symbol.iterator]());
    }
  };
}

const MOST_KEPT_ROWS = 1 << 16;

let workspace: Int32Array = new Int32Array(0);

export function rowNumbers(length: number): Int32Array {
  const rows = new Int32Array(length);
  for (let row = 0; row < length; row++) rows[row] = row;
  return rows;
}

/** The numbers of the first `length` rows, by the first column, then the second, and so on. No value may be negative. */
export function sortRows(columns: readonly Int32Array[], length: number): Int32Array {
  const order = rowNumbers(length);
  if (length < 2) return order;
  const keys = workspace.length >= length * 3 ? workspace : new Int32Array(length * 4);
  if (length <= MOST_KEPT_ROWS) workspace = keys;
  const [spareKeys, spareRows] = [keys.subarray(length), keys.subarray(length * 2)];
  for (let index = columns.length - 1; index >= 0; index--) {
    const column = columns[index];
    for (let i = 0; i < length; i++) keys[i] = column[order[i]];
    radixSortPairs(keys, order, length, spareKeys, spareRows);
  }
  return order;
}
