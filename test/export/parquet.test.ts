import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parquetPieces } from '../../src/export/parquet/parquet-file.js';
import {
  type Cell,
  type Column,
  INTEGER,
  type Row,
  type Rows,
  type Shape,
  TEXT,
  VALUES,
} from '../../src/export/rows.js';
import { duckdb, savedParquet, typesOf } from '../helpers/duckdb.js';
import { buildStore, openTestStore, storeOf, temporaryFolder } from '../helpers/stores.js';

function write(columns: Column[], rows: Row[] | (() => Row[]), groupBytes?: number) {
  const source: Rows = { columns, notes: [], batches: () => [typeof rows === 'function' ? rows() : rows] };
  const pieces = parquetPieces(source, { shard: undefined, isRaw: false, groupBytes });
  return savedParquet([...pieces].map(({ bytes }) => bytes));
}

async function readColumn(values: (string | null)[]) {
  const file = write(
    [{ name: 'v', shape: TEXT }],
    values.map((value) => [value]),
  );
  const rows = await duckdb(`SELECT typeof(v), v::VARCHAR FROM ${file}`);
  return [rows[0][0], rows.map((row) => row[1])];
}

describe('types', () => {
  const INT64_ENDS = ['9223372036854775807', '-9223372036854775808'];

  test.each<[string, (string | null)[], string[]?]>([
    ['BIGINT', ['0', '-1', null, '9007199254740993', ...INT64_ENDS]],
    ['DECIMAL(38,0)', ['1', '9223372036854775808', `-${'9'.repeat(38)}`]],
    ['DOUBLE', ['50.0100000', '-0.0000001', '179.9999999'], ['50.01', '-1e-07', '179.9999999']],
    ['DOUBLE', ['21.5', '72.0', '0.25']],
    ['DECIMAL(18,4)', ['12.5000', '0.0001']],
    ['DECIMAL(18,2)', ['12.50', '3', '-0.1'], ['12.50', '3.00', '-0.10']],
    ['DECIMAL(18,1)', ['9007199254740993', '0.5'], ['9007199254740993.0', '0.5']],
    ['DECIMAL(38,20)', ['0.10000000000000000001', '-7'], ['0.10000000000000000001', `-7.${'0'.repeat(20)}`]],
    ['DOUBLE', ['1.5E3', '1e-7', '2', '0.1'], ['1500.0', '1e-07', '2.0', '0.1']],
    ['DOUBLE', ['0.30000000000000004', '123456.5']],
    ['DOUBLE', ['-0.0', '1.5']],
    ['BOOLEAN', ['true', null, 'false']],
    ['DATE', ['2024-02-29', '0001-01-01', '9999-12-31', '1969-12-31']],
    [
      'TIMESTAMP',
      ['1969-12-31T23:59:59.999999', '0001-01-01T00:00:00', '2020-01-01T10:00:00.1200000'],
      ['1969-12-31 23:59:59.999999', '0001-01-01 00:00:00', '2020-01-01 10:00:00.12'],
    ],
    [
      'TIMESTAMP WITH TIME ZONE',
      ['2013-08-03T19:00:02Z', '9999-12-31T23:59:59.000001+00:00'],
      ['2013-08-03 19:00:02+00', '9999-12-31 23:59:59.000001+00'],
    ],
  ])('%s holds %j', async (type, values, printed) => {
    expect(await readColumn(values)).toEqual([type, printed ?? values]);
  });

  const STAY_TEXT = [
    ...['007', '+1', '-0', ' 1', '1 ', '1\n', '', '-', '1.', '.5', '00.5', '1,5', '0x1F', '12E3', '١'].map(
      (odd) => ['1', odd],
    ),
    ...['NaN', 'INF', '1.0e999', '1.0e-999', '9007199254740993', 'true'].map((odd) => ['1.5e3', odd]),
    ...[
      '2023-02-29',
      '1900-02-29',
      '0000-01-01',
      '2020-13-01',
      '2020-04-31',
      '2020-01-01Z',
      '2020-1-1',
      '2020',
      '2020-01-01T00:00:00',
    ].map((odd) => ['2020-01-01', odd]),
    ...[
      '10:00:00',
      '10:00:00+02:00',
      '10:00:00-00:00',
      '24:00:00Z',
      '23:59:60Z',
      '10:00:00.1234567Z',
      '10:00Z',
    ].map((odd) => ['2020-01-01T10:00:00Z', `2020-01-01T${odd}`]),
    ['true', 'True'],
    ['true', '1'],
    ['1', `1${'0'.repeat(38)}`],
    [null, null],
  ];

  test('one value that would change keeps its column text, wherever it stands', async () => {
    const pairs = [...STAY_TEXT, ...STAY_TEXT.map((pair) => pair.toReversed())];
    const rows = [0, 1].map((row) => pairs.map((pair) => pair[row]));
    const file = write(
      pairs.map((pair, index) => ({ name: `${index} ${pair}`, shape: TEXT })),
      rows,
    );
    expect(Object.entries(await typesOf(file)).filter(([, type]) => type !== 'VARCHAR')).toEqual([]);
    expect(await duckdb(`FROM ${file}`)).toEqual(rows);
  });

  test('prices sum exactly', async () => {
    const file = write([{ name: 'v', shape: TEXT }], [['0.10'], ['0.2']]);
    expect(await duckdb(`SELECT sum(v) = 0.3 FROM ${file}`)).toEqual([[true]]);
  });

  test('coordinates can be multiplied', async () => {
    const file = write([{ name: 'v', shape: TEXT }], [['151.2500000']]);
    expect(await duckdb(`SELECT v * v FROM ${file}`)).toEqual([[22876.5625]]);
  });

  test('rows that change between the two readings are refused', () => {
    const values = ['1.50', '1.255'];
    expect(() => write([{ name: 'v', shape: TEXT }], () => [[values.shift() as string]], 1)).toThrow(
      'column v changed',
    );
  });
});

describe('an export', () => {
  const XML = `<r><p id="1" zip="007"><n>Ann</n><n>Bé</n><e/></p><p id="2" zip="8"><n>=1</n></p><p id="3.5"/></r>`;
  const fields = { id: '@id', zip: '@zip', n: 'n', e: 'e', none: 'none' };

  test('has a list where a field repeats, and tells an empty value from none', async () => {
    const table = (await storeOf(XML)).export('//p', { format: 'parquet', fields });
    expect(await duckdb(`FROM ${savedParquet(table)}`)).toEqual([
      [1, '007', ['Ann', 'Bé'], '', null],
      [2, '8', ['=1'], null, null],
      [3.5, null, [], null, null],
    ]);
    expect([table.rows, table.columns]).toEqual([3, Object.keys(fields)]);
  });

  test('has one schema in all its shards, even an empty one', async () => {
    const store = await storeOf(XML);
    const whole = savedParquet(store.export('//p', { format: 'parquet', fields }));
    const shards = [1, 2, 3, 4].map((index) =>
      savedParquet(store.export('//p', { format: 'parquet', fields, shard: `${index}/4` })),
    );
    for (const shard of shards) expect(await typesOf(shard)).toEqual(await typesOf(whole));
    expect(await duckdb(`FROM read_parquet([${shards}])`)).toEqual(await duckdb(`FROM ${whole}`));
  });

  test('keeps every value text with raw', async () => {
    const table = (await storeOf(XML)).export('//p', { format: 'parquet', fields: { id: '@id' }, raw: true });
    expect(await duckdb(`FROM ${savedParquet(table)}`)).toEqual([['1'], ['2'], ['3.5']]);
  });

  test('of nested records has structs and lists with typed members', async () => {
    const store = await storeOf('<r><o><i n="1"><p>2.50</p></i><i n="2"/></o><o/></r>');
    const file = savedParquet(store.export('//o', { format: 'parquet', nested: true }));
    expect(await typesOf(file)).toEqual({ i: 'STRUCT(n BIGINT, p DECIMAL(18,2))[]' });
    expect(await duckdb(`FROM ${file}`)).toEqual([
      [
        [
          { n: '1', p: '2.50' },
          { n: '2', p: null },
        ],
      ],
      [[]],
    ]);
  });

  test('of linked tables can be stopped while it looks for the types', async () => {
    const path = await buildStore(`<r>${`<p>${'long text '.repeat(1000)}</p>`.repeat(3000)}</r>`, {
      compress: false,
    });
    const [stopped, whole] = [openTestStore(path), openTestStore(path)];
    const folder = temporaryFolder();
    const options = { tables: join(folder, 'tables'), format: 'parquet' } as const;
    const signal = {
      get aborted() {
        return hasFile();
      },
      addEventListener() {},
      removeEventListener() {},
    };
    const hasFile = () => readdirSync(folder, { recursive: true }).some((name) => name.includes('.parquet'));
    await expect(stopped.export('//p', { ...options, signal: signal as never })).rejects.toMatchObject({
      code: 'ABORTED',
    });
    expect(readdirSync(folder)).toEqual([]);
    await whole.export('//p', options);
    expect(stopped.stats.logicalReads).toBeLessThan(whole.stats.logicalReads / 3);
  });

  test('of an XQuery has the types of its values', async () => {
    const query =
      'for $p in //p return map { "id": $p/@id * 2, "zip": $p/@zip, "has": exists($p/e), "n": array { $p/n } }';
    const file = savedParquet((await storeOf(XML)).export(query, { format: 'parquet', xquery: true }));
    expect(await typesOf(file)).toEqual({ id: 'DOUBLE', zip: 'VARCHAR', has: 'BOOLEAN', n: 'VARCHAR[]' });
    expect(await duckdb(`SELECT id, zip, has, n FROM ${file} LIMIT 1`)).toEqual([
      [2, '007', true, ['Ann', 'Bé']],
    ]);
  });

  test('of no records is a file that can be read', async () => {
    const store = await storeOf(XML);
    for (const options of [{}, { fields }]) {
      const file = savedParquet(store.export('//none', { format: 'parquet', ...options }));
      expect(await duckdb(`SELECT count(*) FROM ${file}`)).toEqual([['0']]);
    }
  });

  test('keeps names that differ in case, have dots or mean something to JavaScript', async () => {
    const names = ['id', 'ID', 'a.b', '__proto__', 'list'];
    const file = write(
      names.map((name) => ({ name, shape: TEXT })),
      [names],
    );
    expect((await duckdb(`SELECT name FROM parquet_schema(${file})`)).flat().slice(1)).toEqual(names);
    expect(await duckdb(`FROM ${file}`)).toEqual([names]);
  });

  test('ends a row group by its bytes, and by its rows', async () => {
    const groupsOf = async (file: string) =>
      (await duckdb(`SELECT row_group_num_rows::INT FROM parquet_metadata(${file})`)).flat();
    const column = [{ name: 'v', shape: TEXT }];
    expect(await groupsOf(write(column, Array(5).fill(['x'.repeat(3000)]), 10_000))).toEqual([2, 2, 1]);
    expect(await groupsOf(write(column, Array(122_881).fill([null])))).toEqual([122_880, 1]);
  });

  test('has statistics with which a filter finds every row', async () => {
    const texts = ['a', 'z'.repeat(40), '\u{1f600}', '\uffee', 'é'.repeat(300), ''];
    const rows = texts.map((text, index) => [
      text,
      `${index - 3}.50`,
      `${index - 3}${'1'.repeat(25)}`.replace(/^0/, ''),
    ]);
    const file = write(
      ['t', 'd', 'w'].map((name) => ({ name, shape: TEXT })),
      rows,
      300,
    );
    const counts = rows
      .flatMap(([t, d, w]) => [`t = '${t}'`, `d = ${d}`, `w = ${w}`])
      .map((test) => `(SELECT count(*)::INT FROM ${file} WHERE ${test})`);
    expect(await duckdb(`SELECT ${counts}`)).toEqual([counts.map(() => 1)]);
  });
});

describe('random tables', () => {
  /** A shape, a maker of its cells, and what DuckDB should give for a cell. */
  interface Model {
    shape: Shape;
    cells: fc.Arbitrary<Cell>;
    read(cell: Cell): unknown;
  }
  const nullable = ({ shape, cells, read }: Model): Model => ({
    shape,
    cells: fc.option(cells, { freq: 4 }),
    read: (cell) => (cell === null ? null : read(cell)),
  });
  const leaf = (cells: fc.Arbitrary<Cell>, read = (cell: Cell): unknown => cell, shape = TEXT) =>
    nullable({ shape, cells, read });
  const instants = fc
    .date({ min: new Date('0001-01-01'), max: new Date('9999-12-31'), noInvalidDate: true })
    .map((date) => date.toISOString());
  const decimals = (limit: bigint) =>
    fc
      .tuple(fc.bigInt(-limit, limit), fc.integer({ min: 1, max: 99 }))
      .map(([whole, part]) => `${whole}.${String(part).padStart(2, '0')}0`);
  const texts = fc.string({ unit: 'grapheme' }).map((text) => `x${text}`);
  const LEAVES = [
    leaf(texts),
    leaf(fc.constantFrom('', ' ', '007')),
    leaf(fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n).map(String)),
    leaf(fc.nat(), String, INTEGER),
    leaf(decimals(10n ** 14n)),
    leaf(decimals(10n ** 34n)),
    leaf(
      fc.double({ noNaN: true, noDefaultInfinity: true }).map((number) => number.toExponential()),
      Number,
    ),
    leaf(fc.boolean().map(String), (cell) => cell === 'true'),
    leaf(instants.map((text) => text.slice(0, 10))),
    leaf(
      instants.map((text) => text.slice(0, 19)),
      (cell) => String(cell).replace('T', ' '),
    ),
  ];
  const structOf = (members: Model[]): Model => ({
    shape: { kind: 'struct', members: members.map(({ shape }, index) => ({ name: `m${index}`, shape })) },
    cells: fc.tuple(...members.map(({ cells }) => cells)),
    read: (cell) =>
      members.length === 0 ||
      Object.fromEntries(members.map(({ read }, index) => [`m${index}`, read((cell as Row)[index])])),
  });
  const listOf = ({ shape, cells, read }: Model): Model => ({
    shape: { kind: 'list', item: shape },
    cells: fc.array(cells, { maxLength: 3 }),
    read: (cell) => (cell as Row).map(read),
  });
  const modelOf = (depth: number): fc.Arbitrary<Model> =>
    depth === 0
      ? fc.constantFrom(...LEAVES)
      : fc.oneof(
          modelOf(0),
          modelOf(depth - 1)
            .map(listOf)
            .map(nullable),
          fc
            .array(modelOf(depth - 1), { maxLength: 3 })
            .map(structOf)
            .map(nullable),
        );
  const matches: Model = {
    shape: VALUES,
    cells: fc.array(texts, { minLength: 2, maxLength: 3 }),
    read: (cell) => cell,
  };

  test('DuckDB reads back every value', async () => {
    const tables = fc
      .array(modelOf(4), { minLength: 1, maxLength: 5 })
      .map((members) => structOf([...members, matches]))
      .chain((model) =>
        fc.tuple(
          fc.constant(model),
          fc.array(model.cells, { maxLength: 60, size: 'max' }),
          fc.constantFrom(1, 3000, undefined),
        ),
      );
    const property = fc.asyncProperty(tables, async ([{ shape, read }, rows, groupBytes]) => {
      const file = write((shape as Shape & { members: Column[] }).members, rows as Row[], groupBytes);
      expect((await duckdb(`SELECT t FROM ${file} t`)).flat()).toEqual(rows.map(read));
    });
    await fc.assert(property, { seed: 20, numRuns: 60 });
  });
});
