import { IntList } from '../../../../storage/spill/int-list.js';
import { type Batch, gather, type Operator, sortRows } from '../../../match/batch.js';
import { batchOf, byBoundSlots, columnsOf, splitByBound } from '../bound-slots.js';
import type { SparqlRun } from '../run.js';
import { NO_ROW, RowTable } from './row-table.js';

const BATCH_ROWS = 1 << 14;

/** Reads batches into one, which has only the columns of `slots`. */
export function collect(run: SparqlRun, batches: Iterable<Batch>, slots: readonly number[]): Batch {
  const lists = slots.map(() => new IntList());
  let length = 0;
  for (const batch of batches) {
    run.memory.holdInArrays(batch.length * slots.length * 8);
    for (const [place, column] of columnsOf(batch, slots).entries())
      lists[place].append(run.lastingIds(column));
    length += batch.length;
  }
  return batchOf(
    length,
    slots,
    lists.map((list) => list.view()),
  );
}

/**
 * Joins its input by hash with rows that are in memory, on those of `slots` that both sides bind. An unbound
 * variable matches anything, so the rows of each side are first split by what they bind.
 */
export function relationOperator(run: SparqlRun, rows: Batch, slots: readonly number[]): Operator {
  if (rows.length === 0) return () => [];
  const make = ({ slots: given }: { slots: readonly number[] }): Operator => {
    const added = slots.filter((slot) => !given.includes(slot));
    const joins = splitByBound(rows, given).map(({ part, bound }) => hashJoin(run, part, bound, added));
    return function* (input) {
      for (const join of joins) yield* join(input);
    };
  };
  return byBoundSlots(slots, make, false);
}

function hashJoin(
  run: SparqlRun,
  rows: Batch,
  keySlots: readonly number[],
  added: readonly number[],
): Operator {
  const table = new RowTable(keySlots.length, run.memory);
  run.memory.holdInArrays(rows.length * 8);
  run.tick(rows.length);
  // The rows of each key form a list, in their order: `firsts` has its head, and `nexts` its links.
  const nexts = table.addAll(columnsOf(rows, keySlots), rows.length);
  const firsts = new Int32Array(table.size).fill(NO_ROW);
  for (let row = rows.length - 1; row >= 0; row--) {
    const key = nexts[row];
    nexts[row] = firsts[key];
    firsts[key] = row;
  }
  const addedColumns = batchOf(rows.length, added, columnsOf(rows, added));
  return function* (input) {
    const keys = columnsOf(input, keySlots);
    const [origins, matches] = [new IntList(), new IntList()];
    const flush = (): Batch => {
      const output = gather(input, origins.items, origins.length);
      const { columns } = gather(addedColumns, matches.items, matches.length);
      for (const slot of added) output.columns[slot] = columns[slot];
      origins.length = matches.length = 0;
      run.tick(output.length);
      return output;
    };
    run.tick(input.length);
    for (let row = 0; row < input.length; row++) {
      const key = table.find(keys, row);
      for (let match = key === NO_ROW ? NO_ROW : firsts[key]; match !== NO_ROW; match = nexts[match]) {
        origins.push(row);
        matches.push(match);
        if (origins.length === BATCH_ROWS) yield flush();
      }
    }
    if (origins.length > 0) yield flush();
  };
}

/**
 * Joins its input with solutions that cannot use the input for lookups, such as those of a subquery. `solve` is
 * called once for each combination of the `parameters`' values, with a row that holds them.
 */
export function evaluatedOnce(
  run: SparqlRun,
  parameters: readonly number[],
  slots: readonly number[],
  solve: Operator,
): Operator {
  const seen = new RowTable(parameters.length, run.memory);
  const joins: Operator[] = [];
  const joinFor = (number: number): Operator => {
    if (!joins[number]) {
      const given = batchOf(1, parameters, seen.slice(number, number + 1));
      run.memory.holdObject(2000);
      joins[number] = relationOperator(run, collect(run, solve(given), slots), slots);
    }
    return joins[number];
  };
  return function* (input) {
    const numbers = seen.addAll(columnsOf(input, parameters), input.length);
    if (seen.size === 1) return yield* joinFor(0)(input);
    const order = sortRows([numbers], input.length);
    for (let from = 0, to = 0; from < input.length; from = to) {
      while (to < input.length && numbers[order[to]] === numbers[order[from]]) to++;
      yield* joinFor(numbers[order[from]])(gather(input, order.subarray(from), to - from));
    }
  };
}
