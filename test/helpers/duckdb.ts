/** DuckDB, as the independent reader of exported tables. */

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { temporaryFolder } from './stores.js';

/** Runs statements in a new database, and returns the last one's rows. Large integers and decimals come as strings. */
export async function duckdb(sql: string) {
  const instance = await DuckDBInstance.create(':memory:', {
    autoinstall_known_extensions: 'false',
    autoload_known_extensions: 'false',
  });
  const connection = await instance.connect();
  try {
    await connection.run("SET TimeZone = 'UTC'");
    return (await connection.runAndReadAll(sql)).getRowsJson();
  } finally {
    connection.closeSync();
    instance.closeSync();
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
