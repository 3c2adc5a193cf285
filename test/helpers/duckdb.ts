/** DuckDB, as the independent reader of exported tables. */

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { temporaryFolder } from './stores.js';

/** Starting DuckDB takes longer than most queries, so the tests of a file share one instance. */
let instance: Promise<DuckDBInstance> | undefined;
let databases = 0;

/** Runs statements in a new database, and returns the last one's rows. Large integers and decimals come as strings. */
export async function duckdb(sql: string) {
  instance ??= DuckDBInstance.create(':memory:', {
    autoinstall_known_extensions: 'false',
    autoload_known_extensions: 'false',
  });
  const connection = await (await instance).connect();
  const database = `test_${++databases}`;
  await connection.run(`ATTACH ':memory:' AS ${database}; USE ${database}; SET TimeZone = 'UTC'`);
  try {
    return (await connection.runAndReadAll(sql)).getRowsJson();
  } finally {
    await connection.run(`USE memory; DETACH ${database}`);
    connection.closeSync();
  }
}

export function sqlString(text: string) {
  return `'${text.replaceAll("'", "''")}'`;
}

/** Saves a Parquet file, and returns its path as an SQL string. */
export function savedParquet(pieces: Iterable<Uint8Array>) {
  const path = join(temporaryFolder(), 'table.parquet');
  writeFileSync(path, Buffer.concat([...pieces]));
  return sqlString(path);
}

/** Maps the name of each column of a file to its type. */
export async function typesOf(file: string) {
  return Object.fromEntries(await duckdb(`SELECT column_name, column_type FROM (DESCRIBE FROM ${file})`));
}
