/** Runs `export --xquery`. */

import type { ExportOptions, Table } from '../../../index.js';
import { parseShard } from '../../../support/shard.js';
import type { Arguments } from '../../arguments.js';
import { ExitStatus, printDiagnostic, printHint } from '../../output.js';
import { queryOptions, withStore } from '../../stores/open.js';
import { chooseOutput, protectStore } from './export-output.js';

const FLAGS_FOR_RECORDS: readonly string[] = ['field', 'nested', 'tables', 'strategy'];

export function exportXQuery(args: Arguments): Promise<ExitStatus> {
  const conflict = FLAGS_FOR_RECORDS.find((flag) => args.has(flag));
  if (conflict)
    throw args.error(`--${conflict} does not apply with --xquery, whose maps give the rows and columns`);
  if (args.has('sort') || args.has('descending'))
    throw args.error("--sort does not apply with --xquery. Use 'order by' in the query.");
  const query = args.operands[1];
  const { variables, namespaces, ignoreNamespaces, limit, offset, timeoutMs } = queryOptions(args);
  const { file, format } = chooseOutput(args);
  const shard = parseShard(args.string('shard'));
  return withStore(args, async (store, storePath) => {
    protectStore(file, store, storePath);
    const bindings = { variables, untypedVariables: true, namespaces, ignoreNamespaces };
    const settings: ExportOptions = {
      ...bindings,
      xquery: true,
      limit,
      offset,
      timeoutMs,
      onTrace: (line) => printDiagnostic(line),
      separator: args.string('separator'),
      raw: args.has('raw'),
      excel: args.has('excel'),
      shard,
    };
    const table: Table<string | Uint8Array> =
      format === 'parquet'
        ? store.export(query, { ...settings, format })
        : store.export(query, { ...settings, format });
    await file.write(table);
    for (const note of table.notes) printDiagnostic(`xmltape: ${note}`);
    // An empty share of a table that has rows, and so columns, is a success.
    const isEmpty = table.rows === 0 && table.columns.length === 0;
    printHint(store.xquery(query, bindings).hint({ isEmpty }));
    return isEmpty ? ExitStatus.noMatch : ExitStatus.success;
  });
}
