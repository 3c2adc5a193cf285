import { expect, test } from 'vitest';
import { ExcelLimits } from '../../src/export/excel.js';
import { Workspace } from '../cli/workspace.js';
import { storeOf } from '../helpers/stores.js';

test('the byte order mark comes once, and formulas are guarded in cells and headers', async () => {
  const store = await storeOf('<r><p>é</p><p>=1+1</p></r>');
  const text = (shard?: string) =>
    [...store.export('//p', { fields: { '=a': '.' }, excel: true, shard })].join('');
  expect(text()).toBe("\ufeff'=a\r\né\r\n'=1+1\r\n");
  expect(['1/3', '2/3', '3/3'].map(text).join('')).toBe(text());
});

test('only CSV is for Excel', async () => {
  const store = await storeOf('<p a="1"/>');
  expect(() => store.export('//p', { excel: true, format: 'jsonl' })).toThrow('must be csv');
  expect([...store.export('//p', { excel: true, nested: true })].join('')).toBe('\ufeffa\r\n1\r\n');
});

test('the command writes everything, and says what Excel would cut or change', () => {
  const workspace = new Workspace();
  const [fits, long] = ['x'.repeat(32_767), 'x'.repeat(32_768)];
  workspace.write('in.xml', `<p fits="${fits}" long="${long}" zip="01234" card="1234567890123456" n="0.5"/>`);
  const { status, stdout, stderr } = workspace.run('export', 'in.xml', '//p', '--excel');
  expect([status, stdout]).toEqual([
    0,
    `\ufefffits,long,zip,card,n\r\n${fits},${long},01234,1234567890123456,0.5\r\n`,
  ]);
  expect(stderr).toContain('1 longer cell in the column long.');
  expect(stderr).toContain('in the columns zip, card.');
});

test('rows and columns past the end of a sheet get a note', () => {
  const limits = new ExcelLimits(['a']);
  expect(limits.notes(1_048_575, 1)).toEqual([]);
  expect(limits.notes(1_048_576, 1)).toEqual([expect.stringContaining('the table has 1,048,576.')]);
  expect(limits.notes(600_000, 2)).toEqual([expect.stringContaining('the table has about 1,200,000.')]);
  expect(new ExcelLimits(Array(16_385).fill('a')).notes(1, 1)).toEqual([
    expect.stringContaining('16,385 columns'),
  ]);
});
