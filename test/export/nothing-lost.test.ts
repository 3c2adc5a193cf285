import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import type { Table, TableFolder } from '../../src/index.js';
import { duckdb, sqlString } from '../helpers/duckdb.js';
import { Random } from '../helpers/random.js';
import { storeOf, temporaryFolder } from '../helpers/stores.js';
import { twoParts } from './collection.js';
import { randomRecords } from './random-records.js';

const SEEDS = Array.from({ length: 12 }, (_, seed) => seed);

const objectsIn = (text: string) =>
  text
    .split('\n')
    .slice(0, -1)
    .map((line) => JSON.parse(line));
const objectsOf = (table: Table) => objectsIn([...table].join(''));
const stringsIn = (value): string[] =>
  typeof value === 'string' ? [value] : Object.values(value ?? {}).flatMap(stringsIn);

const isEmpty = (member) => member === null || (Array.isArray(member) && member.length === 0);

/** The shapes of the objects that sometimes hold nothing. A column of their own says whether they are there. */
const sometimesEmpty = new WeakSet();

/** The one shape of some JSON values: 'text', a list of a shape, or a Map of shapes. It fails if they have none. */
function shapeOf(values) {
  const present = values.filter((value) => value !== null);
  if (present.every((value) => typeof value === 'string')) return 'text';
  if (values.every(Array.isArray)) return [shapeOf(values.flat())];
  const keys = Object.keys(present[0]);
  for (const value of present) expect([Array.isArray(value), Object.keys(value)]).toEqual([false, keys]);
  const shape = new Map(keys.map((key) => [key, shapeOf(present.map((value) => value[key]))]));
  if (present.some((value) => Object.values(value).every(isEmpty))) sometimesEmpty.add(shape);
  return shape;
}

/** Joins tables, each a list of rows, into records again. Tables and columns are in the order of the members. */
function rebuild(shape, tables) {
  let nextTable = 0;
  const tableReader = (item, isTop = false) => {
    const number = nextTable++;
    let nextColumn = isTop ? 1 : 2;
    const reader = (shape, isRow) => {
      if (shape === 'text') {
        const column = nextColumn++;
        return (row) => row[column];
      }
      if (Array.isArray(shape)) {
        const below = tableReader(shape[0]);
        return (row) => below(row[0]);
      }
      const marker = !isRow && sometimesEmpty.has(shape) ? nextColumn++ : undefined;
      const members = [...shape].map(([key, member]) => [key, reader(member, false)]);
      return (row) => {
        const entries = members.map(([key, read]) => [key, read(row)]);
        const isThere = entries.some(([, value]) => !isEmpty(value));
        return isRow || isThere || (marker !== undefined && row[marker] !== null)
          ? Object.fromEntries(entries)
          : null;
      };
    };
    const read = reader(item, true);
    return (parent) => tables[number].filter((row) => isTop || row[1] === parent).map(read);
  };
  const records = tableReader(shape, true)(undefined);
  expect(nextTable).toBe(tables.length);
  return records;
}

async function loaded(folder: string, { tables }: TableFolder) {
  const script = readFileSync(join(folder, 'load.sql'), 'utf8');
  const lists = tables.map(({ name, columns }) => {
    const cells = columns.map((column) => `"${column}"::VARCHAR`);
    return `(SELECT coalesce(list([${cells}] ORDER BY _key), []) FROM "${name}")`;
  });
  return (await duckdb(`SET file_search_path = ${sqlString(folder)};\n${script}\nSELECT ${lists}`))[0];
}

test.each(SEEDS)(
  'seed %i: every value is in the columns and the records, and the tables rebuild them',
  async (seed) => {
    const random = new Random(seed);
    const { records, values, marks, document } = randomRecords(random, 12);
    const ignoreNamespaces = seed % 5 === 4;
    const store = await (seed % 4 === 3
      ? twoParts({
          first: document(records.slice(0, 4)),
          removed: document(randomRecords(random, 4).records),
          second: document(records.slice(4, 8)),
          added: document(records.slice(8)),
        })
      : storeOf(document(records)));

    for (const nested of [false, true]) {
      const table = store.export('/r/*', { format: 'jsonl', nested, ignoreNamespaces });
      // What is kept as XML has its special characters escaped.
      const wanted = table.notes.length > 0 ? marks : values;
      const missing = objectsOf(table).map((row, index) => {
        const cells = stringsIn(row);
        return wanted[index].filter((value) => !cells.some((cell) => cell.includes(value)));
      });
      expect(missing).toEqual(records.map(() => []));
    }

    const xpath = seed % 3 === 0 ? '//rec' : '/r/*';
    const nested = objectsOf(store.export(xpath, { nested: true, ignoreNamespaces }));
    const format = (['csv', 'jsonl', 'parquet'] as const)[(seed >> 1) % 3];
    const tables = join(temporaryFolder(), 'tables');
    const written = await store.export(xpath, { tables, format, ignoreNamespaces });
    expect(JSON.stringify(rebuild(shapeOf(nested), await loaded(tables, written)))).toBe(
      JSON.stringify(nested),
    );
  },
);
