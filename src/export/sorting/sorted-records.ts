/** Sorts a table of records. For a page of it, only the sort's column is read from the other records. */

import { type Ids, keepIf } from '../../query/ids.js';
import { usesPosition, usesSize } from '../../xpath/analysis.js';
import { FieldRows } from '../field-rows.js';
import type { RecordSource } from '../record-source.js';
import { type Field, type Rows, VALUES } from '../rows.js';
import { EntrySorter } from './entry-sorter.js';
import { sortText } from './sort-key.js';
import { SortedRows, type SortOptions, sortColumn } from './sorted-rows.js';

/** A longer stretch of rows is sorted whole, because the numbers of a page's records are held in memory. */
const MOST_PAGE_ROWS = 100_000;

/** Returns the numbers, counted from 0 in document order, of the records that the sort puts on the page. */
function numbersOnPage(source: RecordSource, field: Field, options: SortOptions): Set<number> {
  const { descending = false, offset = 0, limit = 0 } = options;
  const meter = source.recordMeter;
  const sorter = new EntrySorter<number>({ isDescending: descending, wanted: offset + limit });
  try {
    for (const batch of new FieldRows(source, [field]).batches()) {
      meter.evaluate(() => {
        for (const [cell] of batch) sorter.add(sortText(cell, VALUES), sorter.count);
      });
    }
    return meter.evaluate(() => {
      const numbers = new Set<number>();
      let position = 0;
      for (const number of sorter.sorted()) {
        meter.tick();
        if (numbers.size === limit) break;
        if (position++ >= offset) numbers.add(number);
      }
      return numbers;
    });
  } finally {
    sorter.close();
  }
}

function* recordsWithNumbers(source: RecordSource, numbers: ReadonlySet<number>): Generator<Ids> {
  let before = 0;
  for (const batch of source.records()) {
    yield keepIf(batch, (_, index) => numbers.has(before + index));
    before += batch.length;
  }
}

/** Sorts `rows`, which must be made from all the records of `source`. */
export function sortedRecords(source: RecordSource, rows: Rows, options: SortOptions): Rows {
  const { sort = '', descending, limit = Number.POSITIVE_INFINITY } = options;
  const { columns, notes } = rows;
  const whole = new SortedRows(rows, options, source.recordMeter);
  if (limit > MOST_PAGE_ROWS || !(rows instanceof FieldRows) || columns.length === 0) return whole;
  const fields = columns.map(({ name, xpath }): Field => [name, xpath as string]);
  // Leaving records out would change `position()` and `last()`.
  const compiled = fields.map(([, xpath]) => source.compileField(xpath));
  if (compiled.some((field) => usesPosition(field) || usesSize(field))) return whole;
  return {
    columns,
    notes,
    batches(shard) {
      const numbers = numbersOnPage(source, fields[sortColumn(columns, sort)], options);
      const page = new FieldRows({ ...source, records: () => recordsWithNumbers(source, numbers) }, fields);
      return new SortedRows(page, { sort, descending }, source.recordMeter).batches(shard);
    },
  };
}
