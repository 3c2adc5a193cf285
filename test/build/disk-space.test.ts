import fs from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterEach, expect, test, vi } from 'vitest';
import { addDocuments, buildIndex } from '../../src/index.js';
import { Workspace } from '../cli/workspace.js';
import { systemError } from '../faults/file-calls.mjs';
import { expectSound } from '../helpers/stores.js';

const workspace = new Workspace();
const [inputs, store] = ['in', 'store'].map((name) => workspace.path(name));
const XML = `<a>${'x'.repeat(993)}</a>`;
for (const name of ['a', 'b']) workspace.write(`in/${name}.xml`, XML);

afterEach(() => vi.restoreAllMocks());

function setDisk(freeBytes: number, blocks = 1e6) {
  return vi.spyOn(fs, 'statfsSync').mockReturnValue({ bsize: 100, blocks, bavail: freeBytes / 100 } as never);
}

async function reportsOf(input: string, options = {}) {
  const reports = [];
  await buildIndex(input, store, { ...options, onLowDisk: (report) => reports.push(report) });
  expectSound(store);
  return reports;
}

test('a disk that is too small for the store and the scratch files gets a warning, and the build goes on', async () => {
  setDisk(1000);
  const message = expect.stringContaining(
    'has 1.00 kB free, and this build is likely to need 1.10 kB or more',
  );
  expect(await reportsOf(inputs)).toEqual([{ neededBytes: 1100, freeBytes: 1000, message }]);
  expect(await reportsOf(inputs, { shard: '1/2' })).toEqual([]);
  setDisk(1100);
  expect(await reportsOf(inputs)).toEqual([]);
});

test('a gzipped file counts as three times its size', async () => {
  const packed = gzipSync(XML);
  workspace.write('c.xml.gz', packed);
  setDisk(0);
  expect(await reportsOf(workspace.path('c.xml.gz'))).toMatchObject([
    { neededBytes: Math.round(packed.length * 2.4) },
  ]);
});

test('a file system that does not tell its size gets no warning', async () => {
  const statfs = setDisk(0, 0);
  expect(await reportsOf(inputs)).toEqual([]);
  statfs.mockImplementation(() => {
    throw systemError('ENOSYS', 'statfs');
  });
  expect(await reportsOf(inputs)).toEqual([]);
});

test('add warns too, by default with a process warning', async () => {
  await buildIndex(join(inputs, 'a.xml'), store);
  setDisk(0);
  const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  await addDocuments(store, join(inputs, 'b.xml'));
  expect(warn.mock.calls).toEqual([[expect.stringContaining('has 0 B free'), { code: 'XMLTAPE_LOW_DISK' }]]);
});

test('the command warns on standard error', async () => {
  workspace.write('full.cjs', "require('fs').statfsSync = () => ({ bsize: 512, blocks: 9, bavail: 0 });");
  const result = await workspace.start(['index', 'in'], ['--require', './full.cjs']).finish();
  expect(result).toMatchObject({ status: 0, stdout: '' });
  expect(result.stderr).toMatch(/^xmltape: warning: the disk of tapes\/in has 0 B free.*\nIndexed in /s);
});
