import { defaultFields, type Field } from './default-fields.js';
import { FieldRows, givenFields } from './field-rows.js';
import type { RecordSource } from './record-source.js';
import type { Rows } from './rows.js';

/** The options of `Store.export` that choose the columns. */
export interface ColumnOptions {
  fields?: Readonly<Record<string, string>> | readonly Field[];
  ignoreNamespaces?: boolean;
}

/** Makes a row of each record, with the columns that the options ask for. */
export function recordRows(source: RecordSource, options: ColumnOptions): Rows {
  const { fields = [], ignoreNamespaces } = options;
  const given = givenFields(fields);
  if (given.length > 0) return new FieldRows(source, given);
  return new FieldRows(
    source,
    source.recordMeter.evaluate(() => defaultFields(source, ignoreNamespaces === true)),
  );
}
