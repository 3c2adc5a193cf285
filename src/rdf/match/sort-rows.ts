import { radixSortPairs } from '../../storage/spill/radix-sort.js';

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
