import { expect, test } from 'vitest';
import { addDocuments } from '../../src/index.js';
import { Random } from '../helpers/random.js';
import { columnDocuments } from '../helpers/random-columns.js';
import { buildStore, openTestStore, storeOf, streamOf } from '../helpers/stores.js';

test.each([1, 2, 3, 4, 5, 6])('CSV from stored bytes equals CSV from strings (seed %i)', async (seed) => {
  const [first, second] = columnDocuments(new Random(seed), [600, 100]);
  const path = await buildStore(first);
  await addDocuments(path, streamOf(second), { name: 'second' });
  const store = openTestStore(path);
  const all = ['@u', '@v', 'x', 'y', 't/@k', 'd/x', '.', 'x/text()', 'position()', '../@absent'];
  for (const records of ['/*/g/a', '/*/g/a[position() mod 3 = 0]', '//a']) {
    for (const paths of [all, ['x']]) {
      const fields = paths.map((xpath, index) => [`f${index}`, xpath] as const);
      // The export for Excel makes a string of every cell.
      const expected = [...store.export(records, { fields, excel: true })].join('').slice(1);
      expect([...store.export(records, { fields })].join(''), records).toBe(expected);
    }
  }
});

test.each([
  ['a,b', '"a,b"', 'a,b'],
  ['a&quot;', '"a"""', 'a"'],
  ['a&#9;\\', 'a\t\\', 'a\\t\\\\'],
  ['=1', "'=1", "'=1"],
  ['-1.5', '-1.5', '-1.5'],
  ['', '""', ''],
  ['é𝄞', 'é𝄞', 'é𝄞'],
  ['y'.repeat(200_000), 'y'.repeat(200_000), 'y'.repeat(200_000)],
])('a stored value is escaped and guarded (%#)', async (written, csv, tsv) => {
  const store = await storeOf(`<r>${`<a v="${written}"/><a v="x"/>`.repeat(10)}</r>`);
  const text = (format: 'csv' | 'tsv') => [...store.export('//a', { fields: { v: '@v' }, format })].join('');
  expect(text('csv')).toBe(`v\r\n${`${csv}\r\nx\r\n`.repeat(10)}`);
  expect(text('tsv')).toBe(`v\n${`${tsv}\nx\n`.repeat(10)}`);
});
