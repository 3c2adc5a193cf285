import { describe, expect, test } from 'vitest';
import type { ExportOptions } from '../../src/store/types.js';
import { storeOf } from '../helpers/stores.js';

const escaped = (text: string) => text.replace(/[<&\r]/g, (character) => `&#${character.charCodeAt(0)};`);

/** A table of one column, `v`, with these values in each row. */
async function tableOf(rows: string[][], options: ExportOptions = {}) {
  const records = rows.map(
    (values) => `<a>${values.map((value) => `<v>${escaped(value)}</v>`).join('')}</a>`,
  );
  const store = await storeOf(`<r>${records.join('')}</r>`);
  return [...store.export('/r/a', { fields: { v: 'v' }, ...options })].join('');
}

const AWKWARD = [['a,b'], ['say "x"'], ['a\nb'], ['a\r\nb'], ['a\tb\\'], [' é𝄞 '], ['007']];
const NONE_EMPTY_ONE_SEVERAL = [[], [''], ['x'], ['x', 'y']];

test('CSV quotes what RFC 4180 says it must, and ends lines with CRLF', async () => {
  expect(await tableOf(AWKWARD)).toBe(
    'v\r\n"a,b"\r\n"say ""x"""\r\n"a\nb"\r\n"a\r\nb"\r\na\tb\\\r\n é𝄞 \r\n007\r\n',
  );
});

test('TSV keeps each row on one line', async () => {
  expect(await tableOf(AWKWARD, { format: 'tsv' })).toBe(
    'v\na,b\nsay "x"\na\\nb\na\\r\\nb\na\\tb\\\\\n é𝄞 \n007\n',
  );
});

test('JSON Lines gives back each value as a string', async () => {
  const lines = (await tableOf(AWKWARD, { format: 'jsonl' })).split('\n');
  expect(lines.pop()).toBe('');
  expect(lines.map((line) => JSON.parse(line))).toEqual(AWKWARD.map(([v]) => ({ v })));
});

test.each([
  [{ format: 'csv' }, 'v\r\n""\r\n""\r\nx\r\nx; y\r\n'],
  [{ format: 'csv', separator: ',' }, 'v\r\n""\r\n""\r\nx\r\n"x,y"\r\n'],
  [{ format: 'tsv', separator: '' }, 'v\n\n\nx\nxy\n'],
  [{ format: 'jsonl' }, '{"v":null}\n{"v":""}\n{"v":"x"}\n{"v":["x","y"]}\n'],
] as const)('no value, an empty one, one and several: %o', async (options, expected) => {
  expect(await tableOf(NONE_EMPTY_ONE_SEVERAL, options)).toBe(expected);
});

test("columns' names are escaped like values, and keep their order", async () => {
  const fields = [
    ['a,"b"', 'v'],
    ['2', 'w'],
    ['=c', 'v'],
  ] as const;
  expect(await tableOf([['x']], { fields })).toBe(`"a,""b""",2,'=c\r\nx,,x\r\n`);
  expect(await tableOf([['x']], { fields, format: 'jsonl' })).toBe('{"a,\\"b\\"":"x","2":null,"=c":"x"}\n');
});

describe.each([
  { format: 'csv', end: '\r\n' },
  { format: 'tsv', end: '\n' },
] as const)('the guard against formulas in $format', ({ format, end }) => {
  const formulas = ['=1+1', '+A1', '-A1', '@SUM(A1)', '-1+1', '+0 (12) 345', '-'];
  const cells = async (values: string[], raw?: boolean) =>
    (
      await tableOf(
        values.map((value) => [value]),
        { format, raw },
      )
    )
      .split(end)
      .slice(1, -1);

  test('puts an apostrophe before text that a spreadsheet would run', async () => {
    expect(await cells(formulas)).toEqual(formulas.map((formula) => `'${formula}`));
    for (const cell of await cells(['\t=1', '\r=1', '"=1"'])) expect(cell).toMatch(/^"?'/);
  });

  test('leaves plain numbers and other text alone', async () => {
    const harmless = ['-1', '+1', '-1.5', '-.5', '-2e-3', 'a=1', '1-1'];
    expect(await cells(harmless)).toEqual(harmless);
  });

  test('judges several values once they are joined', async () => {
    expect(await tableOf([['-1', '2']], { format, separator: '+' })).toBe(`v${end}'-1+2${end}`);
  });

  test('is turned off by raw', async () => {
    expect(await cells(formulas, true)).toEqual(formulas);
  });
});

test('JSON Lines has no guard', async () => {
  expect(await tableOf([['=1']], { format: 'jsonl' })).toBe('{"v":"=1"}\n');
});
