/** Has DuckDB read a data set's exports, and compares its counts and sums with XPath's. */

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import type { Store } from '../../src/index.js';
import { duckdb, savedParquet, sqlString } from '../helpers/duckdb.js';
import { temporaryFolder } from '../helpers/stores.js';

interface Comparison {
  records: string;
  /** Maps each SQL query to the XPath that must give the same number. A single Parquet file is the table `t`. */
  numbers: Record<string, string>;
}

async function expectSameNumbers(store: Store, setup: string, numbers: Comparison['numbers']) {
  const queries = Object.keys(numbers).map((query) => `(SELECT ${query})::DOUBLE`);
  const [found] = await duckdb(`${setup}\nSELECT ${queries.join(', ')}`);
  for (const [index, xpath] of Object.values(numbers).entries()) {
    const expected = store.evaluate(xpath) as number;
    expect(expected, xpath).toBeGreaterThan(0);
    // The two add in different orders, and DuckDB adds prices as decimals, so their sums round differently.
    const tolerance = Number.isSafeInteger(expected) ? 0 : expected * 1e-11;
    expect(Math.abs((found[index] as number) - expected), xpath).toBeLessThanOrEqual(tolerance);
  }
}

export function testExports(
  store: () => Store,
  comparisons: Record<'flat' | 'nested' | 'linked', Comparison>,
) {
  test.each(['flat', 'nested'] as const)('DuckDB agrees with XPath on the %s Parquet', async (layout) => {
    const { records, numbers } = comparisons[layout];
    const file = savedParquet(store().export(records, { format: 'parquet', nested: layout === 'nested' }));
    await expectSameNumbers(store(), `CREATE VIEW t AS FROM ${file};`, numbers);
  });

  test.each(['csv', 'parquet'] as const)(
    'DuckDB agrees with XPath on the linked tables in %s',
    async (format) => {
      const { records, numbers } = comparisons.linked;
      const tables = join(temporaryFolder(), 'tables');
      await store().export(records, { tables, format });
      const script = readFileSync(join(tables, 'load.sql'), 'utf8');
      await expectSameNumbers(store(), `SET file_search_path = ${sqlString(tables)};\n${script}`, numbers);
    },
  );
}
