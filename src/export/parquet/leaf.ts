/** Holds one leaf column's entries for a row group, and has hyparquet-writer encode them. */

import { isDeepStrictEqual } from 'node:util';
import type { ByteWriter, SchemaElement } from 'hyparquet-writer';
import { writeColumn } from 'hyparquet-writer/src/column.js';
import { snappyCompress } from 'hyparquet-writer/src/snappy.js';
import { XmlTapeError } from '../../support/errors.js';
import {
  type KnownType,
  SHORT_DECIMAL_DIGITS,
  type StoredValue,
  storedValue,
  TypeFinder,
  type ValueType,
} from './value-types.js';

export type ColumnChunk = ReturnType<typeof writeColumn>['chunk'];

/** A position in the schema, with the levels of an entry for which all of `path` is present. */
export interface Place {
  readonly path: readonly SchemaElement[];
  readonly definition: number;
  readonly repetition: number;
}

const PAGE_BYTES = 1 << 20;
/** About what a value costs in memory, apart from its characters. */
const VALUE_BYTES = 32;
const LEVELS_BYTES = 4;
/** A longer text gets no statistics, because they stay in memory until the file ends. */
const LONGEST_BOUND = 256;

function annotation(type: ValueType): Partial<SchemaElement> {
  switch (type.kind) {
    case 'text':
      return { type: 'BYTE_ARRAY', converted_type: 'UTF8', logical_type: { type: 'STRING' } };
    case 'boolean':
      return { type: 'BOOLEAN' };
    case 'integer':
      return { type: 'INT64' };
    case 'double':
      return { type: 'DOUBLE' };
    case 'date':
      return { type: 'INT32', converted_type: 'DATE', logical_type: { type: 'DATE' } };
    case 'timestamp':
      return {
        type: 'INT64',
        // The older annotation always means UTC.
        converted_type: type.isUtc ? 'TIMESTAMP_MICROS' : undefined,
        logical_type: { type: 'TIMESTAMP', unit: 'MICROS', isAdjustedToUTC: type.isUtc },
      };
    case 'decimal': {
      const { precision, scale } = type;
      const storage: Partial<SchemaElement> =
        precision > SHORT_DECIMAL_DIGITS
          ? { type: 'FIXED_LEN_BYTE_ARRAY', type_length: 16 }
          : { type: 'INT64' };
      return {
        ...storage,
        converted_type: 'DECIMAL',
        precision,
        scale,
        logical_type: { type: 'DECIMAL', precision, scale },
      };
    }
  }
}

export class Leaf {
  place: Place = { path: [], definition: 0, repetition: 0 };
  private readonly finder: TypeFinder;
  private type: ValueType = { kind: 'text' };
  /** Each entry has its repetition level in the high half, and its definition level in the low half. */
  private levels: Uint32Array = new Uint32Array(64);
  private count = 0;
  /** The values of the entries that have one. */
  private texts: string[] = [];

  constructor(knownType?: KnownType) {
    this.finder = new TypeFinder(knownType);
  }

  survey(text: string): number {
    this.finder.add(text);
    return VALUE_BYTES + 2 * text.length;
  }

  /** Fixes the type, and returns the leaf's element of the schema. */
  element(name: string): SchemaElement {
    this.type = this.finder.type();
    return { name, repetition_type: 'OPTIONAL', ...annotation(this.type) };
  }

  add(text: string, repetition: number): number {
    this.texts.push(text);
    return this.addLevels(repetition, this.place.definition) + VALUE_BYTES + 2 * text.length;
  }

  addLevels(repetition: number, definition: number): number {
    if (this.count === this.levels.length) {
      const longer = new Uint32Array(this.count * 2);
      longer.set(this.levels);
      this.levels = longer;
    }
    this.levels[this.count++] = (repetition << 16) | definition;
    return LEVELS_BYTES;
  }

  /** Writes the entries as a column chunk, and forgets them. */
  write(writer: ByteWriter): ColumnChunk {
    const { place, type, levels, count, texts } = this;
    this.checkType();
    const values: (StoredValue | null)[] = new Array(count);
    const definitionLevels: number[] = new Array(count);
    const repetitionLevels: number[] = new Array(place.repetition > 0 ? count : 0);
    for (let entry = 0, next = 0; entry < count; entry++) {
      const definition = levels[entry] & 0xffff;
      definitionLevels[entry] = definition;
      if (place.repetition > 0) repetitionLevels[entry] = levels[entry] >>> 16;
      values[entry] = definition === place.definition ? storedValue(texts[next++], type) : null;
    }
    this.count = 0;
    this.texts = [];
    const { chunk } = writeColumn({
      writer,
      column: {
        columnName: this.name(),
        element: place.path[place.path.length - 1],
        schemaPath: [...place.path],
        codec: 'SNAPPY',
        compressors: { SNAPPY: snappyCompress },
        stats: texts.every((text) => text.length <= LONGEST_BOUND),
        pageSize: PAGE_BYTES,
        columnIndex: false,
        offsetIndex: false,
      },
      pageData: { values, definitionLevels, repetitionLevels, maxDefinitionLevel: place.definition },
    });
    // A bound may be a slice of a long string, which the copy lets go of.
    return structuredClone(chunk);
  }

  /** The rows are computed twice, and a query that uses the time or random numbers can give other values. */
  private checkType(): void {
    const { finder, type } = this;
    if (type.kind === 'text') return;
    for (const text of this.texts) finder.add(text);
    if (isDeepStrictEqual(finder.type(), type)) return;
    throw new XmlTapeError(
      'INVALID_ARGUMENT',
      `the values of the column ${this.name()} changed after their type was chosen\n` +
        'Make the query give the same rows each time, or keep every column as text with --raw.',
    );
  }

  private name(): string {
    return this.place.path
      .slice(1)
      .map(({ name }) => name)
      .join('.');
  }
}
