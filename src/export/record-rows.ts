import { check, checkSwitch } from '../support/checks.js';
import { defaultFields } from './default-fields.js';
import { FieldRows, givenFields } from './field-rows.js';
import { NestedRows } from './nested/nested-rows.js';
import { wholeOutline } from './outline/outline.js';
import type { RecordSource } from './record-source.js';
import type { Field, Rows } from './rows.js';

/** The options of `Store.export` that choose the columns. */
export interface ColumnOptions {
  fields?: Readonly<Record<string, string>> | readonly Field[];
  nested?: boolean;
  ignoreNamespaces?: boolean;
}

/** Makes a row of each record, with the columns that the options ask for. */
export function recordRows(source: RecordSource, options: ColumnOptions): Rows {
  const { fields = [], nested, ignoreNamespaces } = options;
  checkSwitch('nested', nested);
  const given = givenFields(fields);
  if (nested) {
    check(given.length === 0, 'fields', 'left out with nested, which gives whole records', fields);
    return new NestedRows(source, wholeOutline(source, ignoreNamespaces === true));
  }
  if (given.length > 0) return new FieldRows(source, given);
  const chosen = source.recordMeter.evaluate(() => defaultFields(source, ignoreNamespaces === true));
  return new FieldRows(source, chosen.fields, chosen.notes);
}
