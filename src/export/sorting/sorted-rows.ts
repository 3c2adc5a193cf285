import { check, checkSwitch } from '../../support/checks.js';
import { XmlTapeError } from '../../support/errors.js';
import type { QueryMeter } from '../../support/query-meter.js';
import type { Shard } from '../../support/shard.js';
import { nearest } from '../../support/spelling.js';
import { BATCH_CHARACTERS, type Column, type Row, type Rows, rangeOfShard } from '../rows.js';
import { EntrySorter } from './entry-sorter.js';
import { sortText } from './sort-key.js';

/** The options of `Store.export` that order the rows. `offset` and `limit` apply after the sort. */
export interface SortOptions {
  sort?: string;
  descending?: boolean;
  offset?: number;
  limit?: number;
}

/** Checks the options of a sort, and returns whether they ask for one. */
export function asksForSort({ sort, descending }: SortOptions): boolean {
  checkSwitch('descending', descending);
  if (descending && sort === undefined)
    throw new XmlTapeError('INVALID_ARGUMENT', 'descending needs sort, which names the column to order by');
  check(sort === undefined || typeof sort === 'string', 'sort', "a column's name", sort);
  return sort !== undefined;
}

export function sortColumn(columns: readonly Column[], sort: string): number {
  const names = columns.map(({ name }) => name);
  if (names.includes(sort)) return names.indexOf(sort);
  const guess = nearest(sort, names);
  const advice = guess ? `Did you mean '${guess}'?` : `Choose from ${names.join(', ')}.`;
  throw new XmlTapeError('INVALID_ARGUMENT', `there is no column '${sort}' to sort by. ${advice}`);
}

/** The rows of another source, in the order of one column. Rows that tie keep their order. */
export class SortedRows implements Rows {
  readonly columns: readonly Column[];
  readonly notes: readonly string[];
  private readonly source: Rows;
  private readonly options: SortOptions;
  private readonly meter: QueryMeter;
  private readonly column: number;

  constructor(source: Rows, options: SortOptions, meter: QueryMeter) {
    this.columns = source.columns;
    this.notes = source.notes;
    this.source = source;
    this.options = options;
    this.meter = meter;
    // An empty table may have no columns at all, and is not an error.
    this.column = source.columns.length === 0 ? 0 : sortColumn(source.columns, options.sort as string);
  }

  *batches(shard?: Shard): Generator<readonly Row[]> {
    const { meter, column } = this;
    const shape = this.columns[column]?.shape;
    const { descending = false, offset = 0, limit = Number.POSITIVE_INFINITY } = this.options;
    const sorter = new EntrySorter<string>({ isDescending: descending, wanted: offset + limit });
    try {
      for (const batch of this.source.batches()) {
        meter.evaluate(() => {
          for (const row of batch) sorter.add(sortText(row[column], shape), JSON.stringify(row));
        });
      }
      const count = Math.max(0, Math.min(limit, sorter.count - offset));
      const share = shard ? rangeOfShard(shard, count) : { offset: 0, limit: count };
      const from = offset + share.offset;
      yield* meter.evaluateEach(this.parsed(sorter.sorted(), from, from + share.limit));
    } finally {
      sorter.close();
    }
  }

  private *parsed(texts: Iterable<string>, from: number, to: number): Generator<Row[]> {
    let rows: Row[] = [];
    let characters = 0;
    let position = 0;
    for (const text of texts) {
      this.meter.tick();
      if (position >= to) break;
      if (position++ < from) continue;
      rows.push(JSON.parse(text));
      characters += text.length;
      if (characters < BATCH_CHARACTERS) continue;
      yield rows;
      rows = [];
      characters = 0;
    }
    if (rows.length > 0) yield rows;
  }
}
