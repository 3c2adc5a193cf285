import { sliceBatches } from '../query/batches.js';
import type { Ids } from '../query/ids.js';
import { CompiledQuery } from '../store/compiled-query.js';
import { matchesOf } from '../store/node.js';
import type { ExportFormat, ExportOptions, Table } from '../store/types.js';
import { check, isRecord } from '../support/checks.js';
import { anywhere, looksOutside, startsAtRoot, usesSize } from '../xpath/analysis.js';
import type { Expr } from '../xpath/ast.js';
import { defaultFields, type Field } from './default-fields.js';
import { type RowWriter, rowWriter } from './formats.js';

const FORMATS: readonly ExportFormat[] = ['csv', 'tsv', 'jsonl'];
const DEFAULT_SEPARATOR = '; ';
const RECORDS_PER_BATCH = 8192;
const PIECE_CHARACTERS = 1 << 15;

function givenFields(fields: ExportOptions['fields']): Field[] {
  check(isRecord(fields), 'fields', 'an object, or a list of [name, xpath] pairs', fields);
  const pairs: Field[] = Array.isArray(fields) ? fields : Object.entries(fields as object);
  const names = new Set<string>();
  for (const pair of pairs) {
    check(
      Array.isArray(pair) && pair.length === 2 && pair.every((part) => typeof part === 'string'),
      'a field',
      'a name and an XPath',
      pair,
    );
    check(!names.has(pair[0]), "a field's name", 'used once', pair[0]);
    names.add(pair[0]);
  }
  return pairs;
}

/** The matches of a query as the rows of a table. */
export class ExportedTable implements Table {
  readonly columns: readonly string[];
  rows = 0;
  readonly #query: CompiledQuery;
  /** The same query under `auto`, whose evaluator answers the fields. A forced strategy is for the records alone. */
  readonly #unforced: CompiledQuery;
  readonly #fields: readonly Expr[];
  readonly #writer: RowWriter;

  constructor(query: CompiledQuery, options: ExportOptions) {
    const { fields = [], format = 'csv', separator = DEFAULT_SEPARATOR, raw = false } = options;
    check(FORMATS.includes(format), 'format', `one of ${FORMATS.join(', ')}`, format);
    check(typeof separator === 'string', 'separator', 'a string', separator);
    // Refuses a query that selects no nodes.
    matchesOf(query);
    this.#query = query;
    const unforced = (xpath: string): CompiledQuery =>
      new CompiledQuery(query.catalog, xpath, { ...options, strategy: 'auto' });
    this.#unforced = unforced(query.text);
    const given = givenFields(fields);
    const chosen =
      given.length > 0
        ? given
        : query.run.evaluate(() =>
            defaultFields(query.catalog, this.#records(), options.ignoreNamespaces === true),
          );
    this.#fields = chosen.map(([, xpath]) => unforced(xpath).expr);
    this.columns = chosen.map(([name]) => name);
    this.#writer = rowWriter(format, this.columns, separator, raw);
  }

  *[Symbol.iterator](): Iterator<string> {
    const pieces = this.#pieces();
    const advance = (): IteratorResult<string> =>
      this.#query.run.evaluate(() => this.#unforced.run.evaluate(() => pieces.next()));
    for (let next = advance(); !next.done; next = advance()) {
      if (next.value !== '') yield next.value;
    }
  }

  #records(): Iterable<Ids> {
    const query = this.#query;
    const { offset = 0, limit = Number.POSITIVE_INFINITY } = query.options;
    return sliceBatches(query.answer().stream(), offset, limit);
  }

  /** Each field is evaluated for a batch of records at once, and its values are read a row at a time. */
  *#pieces(): Generator<string> {
    const fields = this.#fields;
    const evaluator = this.#unforced.evaluator(fields.some((field) => anywhere(field, startsAtRoot)));
    // A field that looks outside its record may read the whole document for each batch.
    const batchSize = fields.some(looksOutside) ? RECORDS_PER_BATCH * 32 : RECORDS_PER_BATCH;
    const focus = { node: 0, position: 0, size: 0 };
    if (fields.some(usesSize)) for (const records of this.#records()) focus.size += records.length;
    let piece = this.#writer.header;
    this.rows = 0;
    for (const records of this.#records()) {
      for (let from = 0; from < records.length; from += batchSize) {
        const batch = records.subarray(from, from + batchSize);
        const cells = fields.map((field) => evaluator.prepareValues(field, batch));
        for (const id of batch) {
          focus.node = id;
          focus.position = ++this.rows;
          piece += this.#writer.line(cells.map((cell) => cell(focus)));
          this.#query.run.tick();
          if (piece.length < PIECE_CHARACTERS) continue;
          yield piece;
          piece = '';
        }
      }
    }
    yield piece;
  }
}
