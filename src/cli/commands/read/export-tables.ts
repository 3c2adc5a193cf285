/** The part of `export` that writes a folder of linked tables. */

import { existsSync, realpathSync } from 'node:fs';
import { basename, resolve, sep } from 'node:path';
import type { Store, TableFolderOptions } from '../../../index.js';
import { XmlTapeError } from '../../../support/errors.js';
import { counted, shellPath } from '../../../support/format.js';
import { type Arguments, usageError } from '../../arguments.js';
import { interruptibly } from '../../interrupt.js';
import { printDiagnostic } from '../../output.js';

const MOST_LISTED_TABLES = 20;

/** Refuses flags that contradict each other, before a large file is indexed. */
export function checkLayoutFlags(args: Arguments): void {
  const refuse = (flag: string, others: readonly string[]): void => {
    const other = args.has(flag) && others.find((name) => args.has(name));
    if (!other) return;
    throw usageError(`--${flag} cannot be used with ${other === 'output' ? '-o' : `--${other}`}`);
  };
  refuse('tables', ['field', 'nested', 'output', 'sort', 'descending']);
  refuse('nested', ['field']);
}

/** Returns a path, relative to the folder, where no database is yet. The script fails in one that has its tables. */
function newDatabaseBeside(folder: string): string {
  const path = realpathSync.native(folder);
  let ending = '.duckdb';
  for (let number = 2; existsSync(path + ending); number++) ending = `-${number}.duckdb`;
  return `../${basename(path)}${ending}`;
}

/** Writes the folder, reports what is in it, and returns the number of records. */
export async function exportTables(
  store: Store,
  storePath: string,
  xpath: string,
  options: TableFolderOptions,
): Promise<number> {
  const folder = options.tables;
  if (
    [resolve(storePath), realpathSync.native(storePath)].some((path) =>
      resolve(folder).startsWith(path + sep),
    )
  )
    throw new XmlTapeError(
      'OUTPUT_OCCUPIED',
      `${folder} is inside the store ${storePath}\nWrite the tables to another folder.`,
    );
  let records = 0;
  await interruptibly(`${folder} was not written.`, async (signal) => {
    const { tables, notes } = await store.export(xpath, { ...options, signal });
    if (tables.length === 0)
      return printDiagnostic(`xmltape: there are no records, so ${folder} was not written`);
    records = tables[0].rows;
    for (const note of notes) printDiagnostic(`xmltape: ${note}`);
    printDiagnostic(`Wrote ${counted(tables.length, 'table')} to ${folder}`);
    const listed = tables.slice(0, MOST_LISTED_TABLES);
    const width = Math.max(...listed.map(({ file }) => file.length));
    for (const { file, rows } of listed) printDiagnostic(`  ${file.padEnd(width)}  ${counted(rows, 'row')}`);
    if (tables.length > listed.length) printDiagnostic(`  and ${tables.length - listed.length} more`);
    const database = shellPath(newDatabaseBeside(folder));
    printDiagnostic(`To load them: cd ${shellPath(folder)} && duckdb ${database} -f load.sql`);
  });
  return records;
}
