import { sliceBatches } from '../query/batches.js';
import { check, isRecord } from '../support/checks.js';
import { parseShard, type Shard } from '../support/shard.js';
import { anywhere, looksOutside, startsAtRoot, usesSize } from '../xpath/analysis.js';
import type { Expr } from '../xpath/ast.js';
import { defaultFields, type Field } from './default-fields.js';
import { type ExportFormat, type RowWriter, rowWriter } from './formats.js';
import type { RecordSource } from './record-source.js';

const FORMATS: readonly ExportFormat[] = ['csv', 'tsv', 'jsonl'];
const DEFAULT_SEPARATOR = '; ';
const RECORDS_PER_BATCH = 8192;
const PIECE_CHARACTERS = 1 << 15;

/** The options of `Store.export` that shape the table. */
export interface TableOptions {
  fields?: Readonly<Record<string, string>> | readonly Field[];
  format?: ExportFormat;
  separator?: string;
  raw?: boolean;
  shard?: string | Shard;
  ignoreNamespaces?: boolean;
}

function givenFields(fields: TableOptions['fields']): Field[] {
  check(isRecord(fields), 'fields', 'an object, or a list of [name, xpath] pairs', fields);
  const pairs: Field[] = Array.isArray(fields) ? fields : Object.entries(fields as object);
  const names = new Set<string>();
  for (const pair of pairs) {
    check(
      Array.isArray(pair) && pair.length === 2 && pair.every((item) => typeof item === 'string'),
      'a field',
      'a name and an XPath',
      pair,
    );
    check(!names.has(pair[0]), "a field's name", 'used once', pair[0]);
    names.add(pair[0]);
  }
  return pairs;
}

/** Returns the number of rows before a share, and the number in it. Shares differ by at most one row. */
function rowsOf({ index, count }: Shard, total: number): { offset: number; limit: number } {
  const least = Math.floor(total / count);
  const longerShares = total % count;
  return {
    offset: (index - 1) * least + Math.min(index - 1, longerShares),
    limit: index <= longerShares ? least + 1 : least,
  };
}

/** Writes the matches of a query as the rows of a table. It implements the public `Table`. */
export class ExportedTable {
  readonly columns: readonly string[];
  rows = 0;
  readonly #source: RecordSource;
  readonly #fields: readonly Expr[];
  readonly #writer: RowWriter;
  readonly #shard: Shard | undefined;

  constructor(source: RecordSource, options: TableOptions) {
    const { fields = [], format = 'csv', separator = DEFAULT_SEPARATOR, raw = false } = options;
    check(FORMATS.includes(format), 'format', `one of ${FORMATS.join(', ')}`, format);
    check(typeof separator === 'string', 'separator', 'a string', separator);
    this.#source = source;
    this.#shard = parseShard(options.shard);
    const given = givenFields(fields);
    const chosen =
      given.length > 0
        ? given
        : source.recordMeter.evaluate(() => defaultFields(source, options.ignoreNamespaces === true));
    this.#fields = chosen.map(([, xpath]) => source.compileField(xpath));
    this.columns = chosen.map(([name]) => name);
    this.#writer = rowWriter(format, this.columns, separator, raw);
  }

  *[Symbol.iterator](): Iterator<string> {
    const { recordMeter, fieldMeter } = this.#source;
    const pieces = this.#pieces();
    const advance = (): IteratorResult<string> =>
      recordMeter.evaluate(() => fieldMeter.evaluate(() => pieces.next()));
    for (let next = advance(); !next.done; next = advance()) {
      if (next.value !== '') yield next.value;
    }
  }

  /** Each field is evaluated for a batch of records at once, and its values are read a row at a time. */
  *#pieces(): Generator<string> {
    const source = this.#source;
    const fields = this.#fields;
    const evaluator = source.fieldEvaluator(fields.some((field) => anywhere(field, startsAtRoot)));
    // A field that looks outside its record may read the whole document for each batch.
    const batchSize = fields.some(looksOutside) ? RECORDS_PER_BATCH * 32 : RECORDS_PER_BATCH;
    const focus = { node: 0, position: 0, size: 0 };
    const shard = this.#shard;
    if (shard || fields.some(usesSize)) for (const records of source.records()) focus.size += records.length;
    const { offset, limit } = shard
      ? rowsOf(shard, focus.size)
      : { offset: 0, limit: Number.POSITIVE_INFINITY };
    let piece = shard && shard.index > 1 ? '' : this.#writer.header;
    this.rows = 0;
    for (const records of sliceBatches(source.records(), offset, limit)) {
      for (let from = 0; from < records.length; from += batchSize) {
        const batch = records.subarray(from, from + batchSize);
        const cells = fields.map((field) => evaluator.prepareValues(field, batch));
        for (const id of batch) {
          focus.node = id;
          focus.position = offset + ++this.rows;
          piece += this.#writer.line(cells.map((cell) => cell(focus)));
          source.recordMeter.tick();
          if (piece.length < PIECE_CHARACTERS) continue;
          yield piece;
          piece = '';
        }
      }
    }
    yield piece;
  }
}
