import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test, vi } from 'vitest';
import { addDocuments } from '../../src/index.js';
import { streamOf, temporaryFolder } from '../helpers/stores.js';
import { systemError, withFileCalls } from './file-calls.mjs';
import { build, editionIn, leftoversIn } from './outcomes.js';
import { NEW, OLD } from './samples.mjs';

const COMMAND = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));
const SYSTEM_FILES = [
  '.nfs000000000a1b00000001',
  '._manifest.xmltape',
  '.fuse_hidden0000001c',
  'Desktop.ini',
];
const SYSTEM_FOLDERS = ['lost+found', '.snapshot', '.Trash-1000', 'System Volume Information'];

function addSystemNames(folder: string) {
  for (const name of SYSTEM_FILES) fs.writeFileSync(join(folder, name), 'x');
  for (const name of SYSTEM_FOLDERS) fs.mkdirSync(join(folder, name));
}

async function oldStore() {
  const folder = join(temporaryFolder(), 'store');
  await build(OLD, folder);
  return folder;
}

function run(cwd: string, ...args: string[]) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [COMMAND, ...args], {
    cwd,
    encoding: 'utf8',
  });
  expect(status, stderr).toBe(0);
  return stdout + stderr;
}

test('names that the system makes block no write, and are left in place', async () => {
  const folder = temporaryFolder();
  addSystemNames(folder);
  await build(OLD, folder);
  await build(NEW, folder);
  await addDocuments(folder, streamOf('<more/>'), { name: 'more' });
  expect(editionIn(folder)).toBe('new');
  expect(leftoversIn(folder).sort()).toEqual([...SYSTEM_FILES, ...SYSTEM_FOLDERS].sort());
});

test.for(['notes.txt', '.git', '.env', 'nfs.txt', 'lost+found.txt'])(
  '%s still blocks a write',
  async (name) => {
    const folder = temporaryFolder();
    addSystemNames(folder);
    fs.writeFileSync(join(folder, name), 'mine');
    const message = expect.stringContaining(`holds ${name},`);
    await expect(build(NEW, folder)).rejects.toMatchObject({ code: 'OUTPUT_OCCUPIED', message });
  },
);

test("the command does not take the system's files for a store, or for a change to one", () => {
  const cwd = temporaryFolder();
  const store = join(cwd, 'tapes', 'a');
  fs.writeFileSync(join(cwd, 'a.xml'), OLD);
  fs.mkdirSync(store, { recursive: true });
  addSystemNames(store);
  expect(run(cwd, 'index', 'a.xml')).not.toMatch(/replac/i);
  fs.unlinkSync(join(store, SYSTEM_FILES[0]));
  run(cwd, 'query', 'a.xml', 'count(/*)');
  expect(fs.readdirSync(join(cwd, 'tapes')).sort()).toEqual(['.stamps', 'a']);
  expect(run(cwd, 'index', 'a.xml')).toMatch(/replac/i);
});

function failRenames(code: string, times: number, meanwhile = () => {}) {
  let failures = 0;
  return ({ kind }, proceed) => {
    if (kind !== 'rename' || failures++ >= times) return proceed();
    meanwhile();
    throw systemError(code, kind);
  };
}

test.for(['EPERM', 'EBUSY', 'EACCES'])('a rename that fails briefly with %s is tried again', async (code) => {
  const folder = await oldStore();
  expect(await withFileCalls(folder, failRenames(code, 3), () => build(NEW, folder))).toEqual({
    leftOpen: [],
  });
  expect([editionIn(folder), leftoversIn(folder)]).toEqual(['new', []]);
});

test('a rename that goes on failing leaves the old store', async () => {
  const folder = await oldStore();
  const { error } = await withFileCalls(folder, failRenames('EPERM', Infinity), () => build(NEW, folder));
  expect(error).toMatchObject({ code: 'IO_ERROR', message: expect.stringContaining('EPERM') });
  expect([editionIn(folder), leftoversIn(folder)]).toEqual(['old', []]);
});

test('a writer that loses its lock while it waits to rename does not commit', async () => {
  const folder = await oldStore();
  const takeLock = () => {
    for (const name of leftoversIn(folder)) if (name.endsWith('.lock')) fs.unlinkSync(join(folder, name));
  };
  const { error } = await withFileCalls(folder, failRenames('EBUSY', 1, takeLock), () => build(NEW, folder));
  expect(error).toMatchObject({ code: 'STORE_LOCKED' });
  expect([editionIn(folder), leftoversIn(folder)]).toEqual(['old', []]);
});

test('a failed first build removes just the folders that it made, when mkdir answers as on Windows', async () => {
  const { mkdirSync } = fs;
  const root = temporaryFolder();
  const mock = vi.spyOn(fs, 'mkdirSync').mockImplementation((...args) => `\\\\?\\${mkdirSync(...args)}`);
  onTestFinished(() => mock.mockRestore());
  await expect(build('<unclosed>', join(root, 'a', 'b', 'c'))).rejects.toMatchObject({
    code: 'XML_MALFORMED',
  });
  expect(mock).toHaveBeenCalled();
  expect(fs.readdirSync(root)).toEqual([]);
});
