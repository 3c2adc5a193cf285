import { once } from 'node:events';
import { createWriteStream, readFileSync } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { beforeAll, expect, test } from 'vitest';
import { Workspace } from '../cli/workspace.js';
import { openTestStore } from '../helpers/stores.js';

const ROWS = 60_000;
const workspace = new Workspace();
const numbers = Array.from({ length: ROWS }, (_, index) => index + 1);
const open = () => openTestStore(workspace.path('rows'));

beforeAll(() => {
  const rows = numbers.map((n) => `<row n="${n}"><label>row ${n}</label></row>`);
  expect(workspace.feed(`<rows>${rows.join('')}</rows>`, 'index', '-', '-o', 'rows').status).toBe(0);
});

test('a table comes in bounded pieces of whole lines, and can be piped', async () => {
  const table = open().export('//row', { fields: { n: '@n', row: 'position()', label: 'label' } });
  const pieces = [...table];
  expect(pieces.filter((piece) => piece.length > 100_000 || !piece.endsWith('\r\n'))).toEqual([]);
  await pipeline(table, createWriteStream(workspace.path('rows.csv')));
  const expected = `n,row,label\r\n${numbers.map((n) => `${n},${n},row ${n}\r\n`).join('')}`;
  expect(readFileSync(workspace.path('rows.csv'), 'utf8') === expected).toBe(true);
  expect(table.rows).toBe(ROWS);
});

test('leaving the loop stops the work', () => {
  const [early, whole] = [open(), open()];
  const options = { fields: { n: '@n', label: 'label' } };
  const table = early.export('//row', options);
  const [first] = table;
  expect(table.rows).toBe(first.split('\n').length - 2);
  Array.from(whole.export('//row', options));
  expect(early.stats.physicalReads).toBeLessThan(whole.stats.physicalReads / 2);
});

test('the time limit covers the fields', () => {
  const table = open().export('//row', { fields: { slow: 'sum(preceding-sibling::row/@n)' }, timeoutMs: 50 });
  expect(() => [...table]).toThrow(expect.objectContaining({ code: 'TIMEOUT' }));
});

test('the command ends quietly when the reader closes the pipe', async () => {
  const { child, finish } = workspace.start(['export', 'rows', '//row']);
  await once(child.stdout, 'data');
  child.stdout.destroy();
  expect(await finish()).toMatchObject({ status: 0, stderr: '' });
});

test('long values are read for a few records at a time', () => {
  const page = `<p><t>${'long text '.repeat(1000)}</t></p>`;
  expect(
    workspace.feed(`<r>${page.repeat(3000)}</r>`, 'index', '-', '-o', 'long', '--no-compress').status,
  ).toBe(0);
  const [early, whole] = [1, 2].map(() => openTestStore(workspace.path('long')));
  const options = { fields: { t: 't', all: 'count(../p)' } };
  const [first] = early.export('//p', options);
  expect(first).toContain('long text ,3000');
  expect([...whole.export('//p', options)].join('').split('\n')).toHaveLength(3002);
  expect(early.stats.physicalReads).toBeLessThan(whole.stats.physicalReads / 4);
});
