import { check, checkSwitch } from '../support/checks.js';
import { requireModule } from '../support/package-files.js';
import { parseShard, type Shard } from '../support/shard.js';
import { DelimitedBytes } from './delimited-bytes.js';
import { BYTE_ORDER_MARK, ExcelLimits } from './excel.js';
import { type RowWriter, rowWriter, TEXT_FORMATS, type TextFormat } from './formats.js';
import type { Field, Lines, Row, Rows } from './rows.js';

const DEFAULT_SEPARATOR = '; ';
const FORMATS: readonly string[] = [...TEXT_FORMATS, 'parquet'];

/** The options of `Store.export` that say how rows are written. */
export interface TableOptions {
  format?: TextFormat | 'parquet';
  nested?: boolean;
  separator?: string;
  raw?: boolean;
  excel?: boolean;
  shard?: string | Shard;
}

/** Writes rows as text or as Parquet. It implements the public `Table`. */
export class ExportedTable {
  readonly columns: readonly string[];
  readonly fields: readonly Field[];
  notes: readonly string[];
  rows = 0;
  readonly #source: Rows;
  readonly #format: TextFormat | 'parquet';
  readonly #separator: string;
  readonly #isRaw: boolean;
  readonly #isForExcel: boolean;
  readonly #shard: Shard | undefined;

  constructor(source: Rows, options: TableOptions) {
    const { nested, separator = DEFAULT_SEPARATOR, raw = false, excel = false } = options;
    const { format = nested && !excel ? 'jsonl' : 'csv' } = options;
    check(FORMATS.includes(format), 'format', `one of ${FORMATS.join(', ')}`, format);
    checkSwitch('excel', excel);
    check(!excel || format === 'csv', 'the format for Excel', 'csv', format);
    check(typeof separator === 'string', 'separator', 'a string', separator);
    this.#source = source;
    this.#shard = parseShard(options.shard);
    this.columns = source.columns.map(({ name }) => name);
    this.fields = source.columns.flatMap(({ name, xpath }) =>
      xpath === undefined ? [] : [[name, xpath] as const],
    );
    this.notes = source.notes;
    this.#format = format;
    this.#separator = separator;
    this.#isRaw = raw;
    this.#isForExcel = excel;
  }

  *[Symbol.iterator](): Iterator<string | Uint8Array> {
    for (const piece of this.pieces())
      if (piece.length > 0) yield this.#format === 'parquet' ? piece : piece.toString();
  }

  /**
   * Leaves text that was made as bytes as it is, in a buffer that the next piece overwrites. It also yields an empty
   * piece now and then during long work that has no output.
   */
  *pieces(): Generator<string | Uint8Array> {
    this.rows = 0;
    yield* this.#format === 'parquet' ? this.#parquet() : this.#text(this.#format);
  }

  *#parquet(): Generator<Uint8Array> {
    const { parquetPieces }: typeof import('./parquet/parquet-file.js') = requireModule(
      '../../dist/export/parquet/parquet-file.js',
      import.meta.url,
    );
    for (const { bytes, rows } of parquetPieces(this.#source, { shard: this.#shard, isRaw: this.#isRaw })) {
      this.rows += rows;
      yield bytes;
    }
  }

  *#text(format: TextFormat): Generator<string | Buffer> {
    const excel = this.#isForExcel ? new ExcelLimits(this.columns) : undefined;
    const writer = rowWriter(
      format,
      this.#source.columns,
      this.#separator,
      this.#isRaw,
      excel?.checkCell.bind(excel),
    );
    const shard = this.#shard;
    // The header waits for the first rows, so that nothing is printed if a field fails at once.
    let header = shard && shard.index > 1 ? '' : (excel ? BYTE_ORDER_MARK : '') + writer.header;
    // The watch for Excel's limits has to see every cell as a string.
    const encoder = 'cell' in writer && !excel ? new DelimitedBytes(writer) : undefined;
    const encoded = encoder && this.#source.encoded?.(shard, (batch) => encoder.lines(batch));
    for (const { text, rows } of encoded ?? linesOf(this.#source.batches(shard), writer)) {
      this.rows += rows;
      yield header === '' ? text : header + text.toString();
      header = '';
    }
    if (header !== '') yield header;
    if (excel) this.notes = [...this.#source.notes, ...excel.notes(this.rows, shard?.count ?? 1)];
  }
}

function* linesOf(batches: Iterable<readonly Row[]>, { line }: RowWriter): Generator<Lines> {
  for (const batch of batches) {
    let text = '';
    for (const row of batch) text += line(row);
    yield { text, rows: batch.length };
  }
}
