import { ExportedTable } from '../../export/export-table.js';
import { recordRows } from '../../export/record-rows.js';
import type { RecordSource } from '../../export/record-source.js';
import { sortedRecords } from '../../export/sorting/sorted-records.js';
import { asksForSort } from '../../export/sorting/sorted-rows.js';
import { sliceBatches } from '../../query/batches.js';
import { CompiledQuery } from '../compiled-query.js';
import { rootPrefixes, tagSpeller } from '../prefixes.js';
import type {
  ExportOptions,
  ParquetOptions,
  QueryOptions,
  Table,
  TableFolder,
  TableFolderOptions,
} from '../types.js';
import { matchesOf } from './node.js';

/** Makes a table whose records are the matches of a query. */
export function tableOf(
  query: CompiledQuery,
  options: ExportOptions | ParquetOptions,
): Table<string | Uint8Array> {
  const isSorted = asksForSort(options);
  // A sort reads every record, and applies the offset and the limit itself.
  const records = recordsOf(query, isSorted ? { ...options, offset: undefined, limit: undefined } : options);
  const rows = recordRows(records, options);
  return new ExportedTable(isSorted ? sortedRecords(records, rows, options) : rows, options);
}

export function isForFolder(options: object): options is TableFolderOptions {
  return (options as Partial<TableFolderOptions> | null)?.tables !== undefined;
}

/** Writes the matches of a query as linked tables. Every failure, even of `compile`, rejects the promise. */
export async function folderOf(
  compile: () => CompiledQuery,
  options: TableFolderOptions,
): Promise<TableFolder> {
  const records = recordsOf(compile(), options);
  const { writeTables } = await import('../../export/tables/write-tables.js');
  return writeTables(records, options);
}

function recordsOf(query: CompiledQuery, options: QueryOptions): RecordSource {
  // This refuses a query that selects no nodes.
  matchesOf(query);
  const { catalog } = query;
  const { offset = 0, limit = Number.POSITIVE_INFINITY } = options;
  // A forced strategy is for the records alone, so the fields use the same query under `auto`.
  const unforced: QueryOptions = { ...options, strategy: 'auto' };
  const fieldQuery = new CompiledQuery(catalog, query.text, unforced);
  return {
    recordMeter: query.run,
    fieldMeter: fieldQuery.run,
    trees: catalog.parts.map(({ tree }) => tree),
    records: () => sliceBatches(query.answer().stream(), offset, limit),
    compileField: (xpath) => new CompiledQuery(catalog, xpath, unforced, 'record').expr,
    fieldEvaluator: (isByDocument) => fieldQuery.evaluator(isByDocument),
    partOf: (id) => catalog.partOf(id),
    tagSpeller: () => tagSpeller([...rootPrefixes(catalog)].filter(([prefix]) => prefix !== '_')),
  };
}
