import { check } from '../support/checks.js';
import { parseShard, type Shard } from '../support/shard.js';
import { type RowWriter, rowWriter, TEXT_FORMATS, type TextFormat } from './formats.js';
import type { Field, Rows } from './rows.js';

const DEFAULT_SEPARATOR = '; ';

/** The options of `Store.export` that say how rows are written. */
export interface TableOptions {
  format?: TextFormat;
  nested?: boolean;
  separator?: string;
  raw?: boolean;
  shard?: string | Shard;
}

/** Writes rows in a text format. It implements the public `Table`. */
export class ExportedTable {
  readonly columns: readonly string[];
  readonly fields: readonly Field[];
  readonly notes: readonly string[];
  rows = 0;
  readonly #source: Rows;
  readonly #writer: RowWriter;
  readonly #shard: Shard | undefined;

  constructor(source: Rows, options: TableOptions) {
    const { format = options.nested ? 'jsonl' : 'csv', separator = DEFAULT_SEPARATOR, raw = false } = options;
    check(TEXT_FORMATS.includes(format), 'format', `one of ${TEXT_FORMATS.join(', ')}`, format);
    check(typeof separator === 'string', 'separator', 'a string', separator);
    this.#source = source;
    this.#shard = parseShard(options.shard);
    this.columns = source.columns.map(({ name }) => name);
    this.fields = source.columns.flatMap(({ name, xpath }) =>
      xpath === undefined ? [] : [[name, xpath] as const],
    );
    this.notes = source.notes;
    this.#writer = rowWriter(format, source.columns, separator, raw);
  }

  *[Symbol.iterator](): Iterator<string> {
    const { header, line } = this.#writer;
    const shard = this.#shard;
    // The header waits for the first rows, so that nothing is printed if a field fails at once.
    let piece = shard && shard.index > 1 ? '' : header;
    this.rows = 0;
    for (const batch of this.#source.batches(shard)) {
      for (const row of batch) piece += line(row);
      this.rows += batch.length;
      yield piece;
      piece = '';
    }
    if (piece !== '') yield piece;
  }
}
