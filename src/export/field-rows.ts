import { sliceBatches } from '../query/batches.js';
import type { Focus, Prepared } from '../query/expr/scope.js';
import type { ValueLists } from '../query/rows/values/value-lists.js';
import { check, isRecord } from '../support/checks.js';
import type { Shard } from '../support/shard.js';
import { anywhere, looksOutside, startsAtRoot, usesSize } from '../xpath/analysis.js';
import type { Expr } from '../xpath/ast.js';
import { RecordRuns } from './record-runs.js';
import { countRecords, metered, type RecordSource } from './record-source.js';
import {
  BATCH_CHARACTERS,
  type Column,
  type ColumnBatch,
  type Field,
  type Lines,
  type Row,
  type Rows,
  rangeOfShard,
  VALUES,
} from './rows.js';

const RECORDS_PER_BATCH = 8192;

/** Records whose fields are read together. */
interface Run {
  readonly count: number;
  /** The reader adds up the size of the rows here, which limits the length of the next run. */
  characters: number;
  prepare(column: number): Prepared<string[]>;
  /** Gives a column's values if they can be read straight from the store. */
  stored(column: number): ValueLists | undefined;
  /** Gives the context of the record at an index. The same object is used again for the next. */
  focusAt(index: number): Focus;
}

/** Checks the option `fields`, and returns it as a list. */
export function givenFields(fields: unknown): Field[] {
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

/** A row for each record, with a column for each field. */
export class FieldRows implements Rows {
  readonly columns: readonly Column[];
  readonly notes: readonly string[];
  private readonly source: RecordSource;
  private readonly fields: readonly Expr[];

  constructor(source: RecordSource, fields: readonly Field[], notes: readonly string[] = []) {
    this.notes = notes;
    this.source = source;
    this.fields = fields.map(([, xpath]) => source.compileField(xpath));
    this.columns = fields.map(([name, xpath]) => ({ name, shape: VALUES, xpath }));
  }

  batches(shard?: Shard): Iterable<readonly Row[]> {
    return metered(this.source, this.evaluate(shard));
  }

  encoded(shard: Shard | undefined, encode: (batch: ColumnBatch) => Iterable<Lines>): Iterable<Lines> {
    return metered(this.source, this.encodeColumns(shard, encode));
  }

  /** Each field is evaluated for many records at once, and its values are read a row at a time. */
  private *evaluate(shard: Shard | undefined): Generator<Row[]> {
    let rows: Row[] = [];
    let characters = 0;
    for (const run of this.runs(shard)) {
      const cells = this.fields.map((_, column) => run.prepare(column));
      for (let index = 0; index < run.count; index++) {
        const focus = run.focusAt(index);
        const row = cells.map((cell) => cell(focus));
        rows.push(row);
        const rowCharacters = charactersIn(row);
        characters += rowCharacters;
        run.characters += rowCharacters;
        if (characters < BATCH_CHARACTERS) continue;
        yield rows;
        rows = [];
        characters = 0;
      }
    }
    if (rows.length > 0) yield rows;
  }

  private *encodeColumns(
    shard: Shard | undefined,
    encode: (batch: ColumnBatch) => Iterable<Lines>,
  ): Generator<Lines> {
    for (const run of this.runs(shard)) {
      const stored = this.fields.map((_, column) => run.stored(column));
      const cells = stored.map((lists, column) => (lists ? undefined : run.prepare(column)));
      const computed = (column: number, row: number): string[] => cells[column]?.(run.focusAt(row)) ?? [];
      for (const lines of encode({ count: run.count, stored, computed })) {
        this.source.recordMeter.tick(lines.rows);
        run.characters += lines.text.length;
        yield lines;
      }
    }
  }

  private *runs(shard: Shard | undefined): Generator<Run> {
    const { source, fields } = this;
    const evaluator = source.fieldEvaluator(fields.some((field) => anywhere(field, startsAtRoot)));
    // A field that looks outside its record may read the whole document for each batch.
    const batchSize = fields.some(looksOutside) ? RECORDS_PER_BATCH * 32 : RECORDS_PER_BATCH;
    const size = shard || fields.some(usesSize) ? countRecords(source) : 0;
    const { offset, limit } = shard
      ? rangeOfShard(shard, size)
      : { offset: 0, limit: Number.POSITIVE_INFINITY };
    const focus = { node: 0, position: 0, size };
    const runs = new RecordRuns(source);
    let rowsBefore = offset;
    for (const records of sliceBatches(source.records(), offset, limit)) {
      for (let from = 0; from < records.length; from += batchSize) {
        const batch = records.subarray(from, from + batchSize);
        const farCells = fields.map((field) =>
          isFar(field) ? evaluator.prepareValues(field, batch) : undefined,
        );
        for (let done = 0; done < batch.length; ) {
          const ids = runs.next(batch, done);
          const run: Run = {
            count: ids.length,
            characters: 0,
            prepare: (column) => farCells[column] ?? evaluator.prepareValues(fields[column], ids),
            stored: (column) => (farCells[column] ? undefined : evaluator.valueLists(fields[column], ids)),
            focusAt(index) {
              source.recordMeter.tick();
              focus.node = ids[index];
              focus.position = rowsBefore + index + 1;
              return focus;
            },
          };
          yield run;
          runs.learn(run.count, run.characters);
          done += run.count;
          rowsBefore += run.count;
        }
      }
    }
  }
}

/** Whether a field reads outside its record, which is worth doing for many records at once. */
function isFar(field: Expr): boolean {
  return looksOutside(field) || anywhere(field, startsAtRoot);
}

/** Counts a row's characters, with one more for each value and each cell, so that empty ones count too. */
function charactersIn(row: readonly (readonly string[])[]): number {
  let characters = row.length + 1;
  for (let column = 0; column < row.length; column++) {
    const values = row[column];
    for (let index = 0; index < values.length; index++) characters += values[index].length + 1;
  }
  return characters;
}
