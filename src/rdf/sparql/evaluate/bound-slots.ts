/** A column may be bound in some rows and unbound in others. These helpers give operators rows of one kind. */

import {
  type Batch,
  chain,
  keepRows,
  mapping,
  type Operator,
  UNBOUND,
  valueAt,
  withColumn,
} from '../../match/batch.js';
import type { Input } from '../../match/planner.js';
import type { SparqlRun } from './run.js';

/** Splits a batch so that in each part, every one of `slots` is bound in all rows or in none. */
export function splitByBound(batch: Batch, slots: readonly number[]): { part: Batch; bound: number[] }[] {
  const bound: number[] = [];
  for (const slot of slots) {
    const column = batch.columns[slot];
    if (!column) continue;
    if (!column.includes(UNBOUND)) bound.push(slot);
    else if (column.some((id) => id !== UNBOUND)) {
      return [false, true].flatMap((isUnbound) =>
        splitByBound(
          keepRows(batch, (row) => (column[row] === UNBOUND) === isUnbound),
          slots,
        ),
      );
    }
  }
  return [{ part: batch, bound }];
}

/**
 * Calls `make` once for each combination of bound `slots` that occurs, and reuses the operators. With
 * `dependsOnSize` it also makes one for each rough size of batch.
 */
export function byBoundSlots(
  slots: readonly number[],
  make: (input: Input) => Operator,
  dependsOnSize = true,
): Operator {
  const made = new Map<string, Operator>();
  const runPart = ({ part, bound }: { part: Batch; bound: number[] }): Iterable<Batch> => {
    const key = `${dependsOnSize ? Math.clz32(part.length) >> 2 : 0} ${bound}`;
    const operator = made.get(key) ?? make({ rows: part.length, slots: bound });
    made.set(key, operator);
    return operator(part);
  };
  function* runEach(parts: { part: Batch; bound: number[] }[]): Generator<Batch> {
    for (const each of parts) yield* runPart(each);
  }
  return (input) => {
    const parts = splitByBound(input, slots);
    return parts.length === 1 ? runPart(parts[0]) : runEach(parts);
  };
}

/** Hides the input's values of `slots` from `inner`, and joins on them afterwards. */
export function withHiddenSlots(run: SparqlRun, slots: readonly number[], inner: Operator): Operator {
  if (slots.length === 0) return inner;
  const moves = slots.map((slot) => [slot, run.spareSlot()]);
  const hide = (input: Batch): Batch =>
    moves.reduce(
      (batch, [slot, spare]) => withColumn(withColumn(batch, spare, batch.columns[slot]), slot, undefined),
      input,
    );
  const restore = (output: Batch): Batch =>
    moves.reduce((batch, [slot, spare]) => mergeColumns(batch, spare, slot), output);
  const hiding = chain([mapping(hide), inner, mapping(restore)]);
  return (input) => (slots.some((slot) => input.columns[slot]) ? hiding : inner)(input);
}

/** Moves one column into another, and drops the rows in which they disagree. */
export function mergeColumns(batch: Batch, from: number, to: number): Batch {
  if (!batch.columns[from]) return batch;
  if (!batch.columns[to]) return withColumn(withColumn(batch, to, batch.columns[from]), from, undefined);
  const agreeing = keepRows(batch, (row) => {
    const a = valueAt(batch, from, row);
    const b = valueAt(batch, to, row);
    return a === b || a === UNBOUND || b === UNBOUND;
  });
  const column = agreeing.columns[from]?.map((id, row) => Math.max(id, valueAt(agreeing, to, row)));
  return withColumn(withColumn(agreeing, to, column), from, undefined);
}

/** Returns the column of each slot, making one of unbound values where the batch has none. */
export function columnsOf(batch: Batch, slots: readonly number[]): Int32Array[] {
  return slots.map((slot) => batch.columns[slot] ?? new Int32Array(batch.length).fill(UNBOUND));
}

export function batchOf(length: number, slots: readonly number[], columns: readonly Int32Array[]): Batch {
  const bySlot: Int32Array[] = [];
  for (const [place, slot] of slots.entries()) bySlot[slot] = columns[place];
  return { length, columns: bySlot };
}
