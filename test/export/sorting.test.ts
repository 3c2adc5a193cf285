import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { EntrySorter } from '../../src/export/sorting/entry-sorter.js';
import type { ExportOptions } from '../../src/index.js';
import { Workspace } from '../cli/workspace.js';
import { storeOf } from '../helpers/stores.js';

/** Values in ascending order. Those in one group tie. */
const GROUPS = [
  ['-1e3'],
  ['-2.5'],
  ['.5', '0.50'],
  ['7', '007', ' 7 ', '+7'],
  ['10'],
  ['9007199254740992'],
  ['9007199254740993'],
  ['0x1'],
  ['10a'],
  ['Z'],
  ['a"\n'],
  ['\uff21'],
  ['\u{1f600}'],
];
const VALUES = [...GROUPS.flat(), ''];

function expectedOrder(values: string[], isDescending: boolean) {
  const groups = [...(isDescending ? GROUPS.toReversed() : GROUPS), ['']];
  return groups.flatMap((group) => values.flatMap((value, at) => (group.includes(value) ? [at] : [])));
}

const values = fc.sample(fc.constantFrom(...VALUES), { seed: 20, numRuns: 3000 });
const store = await storeOf(
  `<all>${values.map((value, n) => `<r n="${n}">${value && `<v>${value}</v><v>${-n}</v>`}</r>`).join('')}</all>`,
);

function column(name: string, options: ExportOptions) {
  const text = [...store.export('//r', { format: 'jsonl', sort: 'v', ...options })].join('');
  return text
    .split('\n')
    .filter(Boolean)
    .map((line) => Number(JSON.parse(line)[name]));
}

describe.each([false, true])('with descending %s', (descending) => {
  const expected = expectedOrder(values, descending);

  it('sorts by the first value: numbers, then text, then empty cells, and keeps the order of ties', () => {
    expect(column('n', { descending })).toEqual(expected);
  });

  it.each([
    [0, 0],
    [0, 1],
    [0, 50],
    [1234, 50],
    [2990, 50],
    [3000, 5],
    [7, undefined],
  ])('skips %i sorted rows, and gives %s', (offset, limit) => {
    expect(column('n', { descending, offset, limit })).toEqual(expected.slice(offset).slice(0, limit));
  });

  it('gives shards that join into the whole', () => {
    for (const window of [{}, { offset: 10, limit: 100 }]) {
      const shards = [1, 2, 3].flatMap((index) =>
        column('n', { descending, ...window, shard: `${index}/3` }),
      );
      expect(shards).toEqual(column('n', { descending, ...window }));
    }
  });

  it('counts position() and last() before the sort', () => {
    const fields = { v: 'v', after: 'last() - position()' };
    expect(column('after', { descending, fields, limit: 9 })).toEqual(
      expected.slice(0, 9).map((n) => 2999 - n),
    );
  });

  it('gives the same order through a temporary file', () => {
    const texts = fc.array(fc.constantFrom(...VALUES), { maxLength: 200, size: 'max' });
    const property = fc.property(
      texts,
      fc.nat(250),
      fc.integer({ min: 1, max: 3000 }),
      (all, wanted, runBytes) => {
        const sorter = new EntrySorter<number>({ isDescending: descending, wanted, runBytes });
        for (const [at, text] of all.entries()) sorter.add(text, at);
        expect([...sorter.sorted()].slice(0, wanted)).toEqual(
          expectedOrder(all, descending).slice(0, wanted),
        );
        sorter.close();
      },
    );
    fc.assert(property, { seed: 20 });
  });
});

it('says what to do when the temporary file cannot be written', () => {
  vi.stubEnv('TMPDIR', new Workspace().path('missing'));
  const sorter = new EntrySorter<number>({ isDescending: false, wanted: 5, runBytes: 1 });
  expect(() => sorter.add('a', 1)).toThrow(/the sort cannot keep rows in .*missing.*\nSet TMPDIR/);
  vi.unstubAllEnvs();
});

it('sorts nested records, and a table with no rows', () => {
  const [first] = store.export('//r', {
    nested: true,
    sort: store.export('//r', { nested: true }).columns[0],
    descending: true,
    limit: 1,
  });
  expect(first).toContain('"2999"');
  expect([...store.export('//none', { sort: 'v' })]).toEqual([]);
});

it('refuses an unknown column, and a direction with no column', () => {
  expect(() => store.export('//r', { sort: 'size' })).toThrow(
    "there is no column 'size' to sort by. Choose from n, v.",
  );
  expect(() => store.export('//r', { descending: true })).toThrow('descending needs sort');
});

it('is refused where it would be ignored', async () => {
  const tables = new Workspace().path('out');
  expect(() => store.export('map { "v": 1 }', { xquery: true, sort: 'v' })).toThrow("Use 'order by'");
  await expect(store.export('//r', { tables, ...{ sort: 'v' } })).rejects.toThrow(
    'sort must be left out with tables',
  );
});

it('takes --sort and --descending', () => {
  const flags = ['--field', '@id', '--field', 'year', '--sort', 'year', '--descending', '--limit', '2'];
  expect(new Workspace().run('export', 'library.xml', '//book[year < 1845]', ...flags).stdout).toBe(
    'id,year\r\nb7,1842\r\nb1,1818\r\n',
  );
});

it('sorts nested records by the text of a child that has attributes', async () => {
  const prices = await storeOf('<a><r><p c="AUD">100</p></r><r/><r><p c="USD">9</p></r></a>');
  expect([...prices.export('//r', { nested: true, sort: 'p' })].join('')).toBe(
    '{"p":{"c":"USD","text":"9"}}\n{"p":{"c":"AUD","text":"100"}}\n{"p":null}\n',
  );
});
