/** Writes records as a folder of linked tables, with the SQL that loads them. */

import type { Ids } from '../../query/ids.js';
import { check, checkPath, checkSignal } from '../../support/checks.js';
import { toXmlTapeError } from '../../support/errors.js';
import { parseShard, type Shard } from '../../support/shard.js';
import { ExportedTable, type TableOptions } from '../export-table.js';
import { givenFields } from '../field-rows.js';
import { notesOn } from '../nested/members.js';
import { wholeOutline } from '../outline/outline.js';
import type { ColumnOptions } from '../record-rows.js';
import type { RecordSource } from '../record-source.js';
import type { Rows } from '../rows.js';
import { asksForSort, type SortOptions } from '../sorting/sorted-rows.js';
import type { TableFolder } from '../types.js';
import { NewFolder } from './folder.js';
import { linkedRows } from './linked-rows.js';
import { type LoadedTable, loadScript, SCRIPT_NAME } from './load-script.js';
import { tableNames } from './table-names.js';
import { TextSurvey } from './text-survey.js';

/** Each table is a pass over the records. Up to this many ids are kept, so that their query runs only once. */
const MOST_KEPT_RECORDS = 1 << 22;

export interface FolderOptions extends SortOptions, TableOptions, ColumnOptions {
  tables: string;
  signal?: AbortSignal;
}

function hasRecords(source: RecordSource): boolean {
  for (const batch of source.records()) if (batch.length > 0) return true;
  return false;
}

function withKeptRecords(source: RecordSource): RecordSource {
  const keep = (): Ids[] | undefined => {
    const batches: Ids[] = [];
    let count = 0;
    for (const batch of source.records()) {
      count += batch.length;
      if (count > MOST_KEPT_RECORDS) return undefined;
      batches.push(batch.slice());
    }
    return batches;
  };
  const kept = source.recordMeter.evaluate(keep);
  return kept ? { ...source, records: () => kept } : source;
}

/**
 * Passes one share of the rows through a survey, as if it were a whole table, so that its file has a header.
 * The other shares are surveyed too, so that every share's columns get the same types.
 */
function surveyed(rows: Rows, survey: TextSurvey, shard: Shard | undefined): Rows {
  return {
    columns: rows.columns,
    notes: rows.notes,
    *batches() {
      if (shard) for (const batch of rows.batches()) for (const row of batch) survey.add(row);
      for (const batch of rows.batches(shard)) yield batch.map((row) => survey.add(row));
    },
  };
}

export async function writeTables(records: RecordSource, options: FolderOptions): Promise<TableFolder> {
  const { format = 'csv', raw = false, fields = [], nested } = options;
  checkPath('tables', options.tables);
  checkSignal(options.signal);
  check(givenFields(fields).length === 0, 'fields', 'left out with tables, which hold whole records', fields);
  check(!nested, 'nested', 'left out with tables', nested);
  check(!asksForSort(options), 'sort', 'left out with tables', options.sort);
  const shard = parseShard(options.shard);
  try {
    const folder = new NewFolder(options.tables, options.signal);
    const source = withKeptRecords(records);
    // Without records there are no columns either, and a mistyped query must not wipe out an earlier export.
    if (!source.recordMeter.evaluate(() => hasRecords(source))) return { tables: [], notes: [] };
    const outline = wholeOutline(source, options.ignoreNamespaces === true);
    const names = tableNames(linkedRows(source, outline));
    const notes = notesOn(outline, 'columns');
    return await folder.write(async () => {
      const written: (LoadedTable & TableFolder['tables'][number])[] = [];
      for (const [table, name] of names) {
        const file = `${name}.${format}`;
        const survey = format === 'parquet' ? undefined : new TextSurvey(table.columns, format, raw);
        const encoded = survey
          ? new ExportedTable(surveyed(table, survey, shard), { ...options, shard: undefined })
          : new ExportedTable(table, options);
        await folder.addFile(file, encoded.pieces());
        notes.push(...encoded.notes.map((note) => `${file}: ${note}`));
        const columns = table.columns.map((column) => column.name);
        written.push({
          name,
          file,
          parent: table.parent && names.get(table.parent),
          columns,
          rows: encoded.rows,
          survey,
        });
      }
      await folder.addFile(SCRIPT_NAME, [loadScript(written)]);
      return { tables: written.map(({ survey, ...table }) => table), notes };
    });
  } catch (error) {
    throw toXmlTapeError(error, `write ${options.tables}`);
  }
}
