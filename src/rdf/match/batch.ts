/* Batches of solutions, and the helpers that query operators use to filter, combine and sort them. */

import { radixSortPairs } from '../../storage/spill/radix-sort.js';

export const UNBOUND = -1;

/**
 * A batch of solutions, with one column of term ids per variable slot. A missing column is unbound. Columns
 * are immutable.
 */
export interface Batch {
  readonly length: number;
  readonly columns: readonly (Int32Array | undefined)[];
}

/** An operator joins each input row with its own solutions. It never yields an empty batch. */
export type Operator = (input: Batch) => Iterable<Batch>;

/** The one solution that binds nothing. */
export const UNIT: Batch = { length: 1, columns: [] };

export function valueAt({ columns }: Batch, slot: number, row: number): number {
  const column = columns[slot];
  return column ? column[row] : UNBOUND;
}

/** Copies the rows listed in the first `length` items of `rows`. The caller may add columns to the result. */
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

/** Makes an operator from a function that maps one batch to another. Empty results are dropped. */
export function mapping(change: (input: Batch) => Batch): Operator {
  return (input) => {
    const output = change(input);
    return output.length > 0 ? [output] : [];
  };
}

/**
 * Runs operators in sequence. Each batch reaches the end before the next is made, so a reader that stops
 * early stops the work.
 */
export function chain(operators: readonly Operator[]): Operator {
  if (operators.length === 1) return operators[0];
  return (input) => runChain(operators, input);
}

// A generator that is declared inside a function is slow to make and to call once, as a small query would.
function* runChain(operators: readonly Operator[], input: Batch): Generator<Batch> {
  const pending: Iterator<Batch>[] = [[input].values()];
  while (pending.length > 0) {
    const next = pending[pending.length - 1].next();
    if (next.done) pending.pop();
    else if (pending.length > operators.length) yield next.value;
    else pending.push(operators[pending.length - 1](next.value)[Symbol.iterator]());
  }
}

/** Gives the same input to each operator in turn. */
export function union(operators: readonly Operator[]): Operator {
  return (input) => runUnion(operators, input);
}

function* runUnion(operators: readonly Operator[], input: Batch): Generator<Batch> {
  for (const operator of operators) yield* operator(input);
}

const MOST_KEPT_ROWS = 1 << 16;

let workspace: Int32Array = new Int32Array(0);

export function rowNumbers(length: number): Int32Array {
  const rows = new Int32Array(length);
  for (let row = 0; row < length; row++) rows[row] = row;
  return rows;
}

/**
 * Returns the numbers of the first `length` rows, sorted by each column in turn. No value may be negative.
 */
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
