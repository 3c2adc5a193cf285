import type { ExportOptions, Table } from '../../../index.js';
import { parseShard } from '../../../support/shard.js';
import type { Arguments } from '../../arguments.js';
import { ExitStatus, printDiagnostic, printHint } from '../../output.js';
import type { OutputFile } from '../../output-file.js';
import { queryOptions, withStore } from '../../stores/open.js';
import { textIndexHint } from '../../stores/text-index-hint.js';
import { chooseOutput, protectStore } from './export-output.js';
import { checkLayoutFlags, exportTables } from './export-tables.js';
import { exportXQuery } from './export-xquery.js';

/** Parses `name=xpath`, or an XPath alone, which is then also the column's name. */
function parseField(field: string): [name: string, xpath: string] {
  const [, name, xpath] = /^([^=[(!<>@$'"]+)=(.*)$/s.exec(field) ?? [field, field.replace(/^@/, ''), field];
  return [name, xpath];
}

/** Returns the number of rows. */
async function writeTable(table: Table<string | Uint8Array>, file: OutputFile): Promise<number> {
  const { notes } = table;
  for (const note of notes) printDiagnostic(`xmltape: ${note}`);
  await file.write(table.pieces());
  for (const note of table.notes.slice(notes.length)) printDiagnostic(`xmltape: ${note}`);
  return table.rows;
}

export function run(args: Arguments): Promise<ExitStatus> {
  if (args.has('xquery')) return exportXQuery(args);
  checkLayoutFlags(args);
  const xpath = args.operands[1];
  const options = queryOptions(args);
  const fields = args.strings('field').map(parseField);
  const { file, format } = chooseOutput(args);
  const shard = parseShard(args.string('shard'));
  return withStore(args, async (store, storePath) => {
    protectStore(file, store, storePath);
    // cmd.exe keeps single quotes, which make the query a string. The hint must come before `export` rejects
    // it.
    if (/^'[^']*'$/.test(xpath)) printHint(store.hint(xpath, options));
    const settings: ExportOptions = {
      ...options,
      fields,
      nested: args.has('nested'),
      sort: args.string('sort'),
      descending: args.has('descending'),
      separator: args.string('separator'),
      raw: args.has('raw'),
      excel: args.has('excel'),
      shard,
    };
    const tables = args.string('tables');
    const rows =
      tables === undefined
        ? await writeTable(
            format === 'parquet'
              ? store.export(xpath, { ...settings, format })
              : store.export(xpath, { ...settings, format }),
            file,
          )
        : await exportTables(store, storePath, xpath, { ...settings, format, tables });
    printHint(textIndexHint(storePath, store.stats));
    // An empty share of a table that has rows is a success, or a scheduler would take it for a failed task.
    const isEmpty = rows === 0 && (!shard || store.query(xpath, options).count() === 0);
    printHint(store.hint(xpath, options, { isEmpty }));
    // A misspelled field gives an empty column, which is easy to miss in a long table.
    for (const [, field] of rows === 0 ? [] : fields) {
      printHint(store.hint(field, options, { records: xpath }));
    }
    return isEmpty ? ExitStatus.noMatch : ExitStatus.success;
  });
}
