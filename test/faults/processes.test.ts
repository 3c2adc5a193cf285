import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test, vi } from 'vitest';
import { openTestStore, temporaryFolder } from '../helpers/stores.js';
import { withFileCalls } from './file-calls.mjs';
import { build, editionIn, leftoversIn } from './outcomes.js';
import { library, NEW, OLD, READINGS } from './samples.mjs';

const COMMAND = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));
const PRELOAD = new URL('./signal-at-call.mjs', import.meta.url).href;

/** Starts `xmltape index`, which waits for its standard input unless `xml` is given. */
function startWriter(folder: string, xml?: string, fault?: Record<string, string>) {
  const args = [...(fault ? ['--import', PRELOAD] : []), COMMAND, 'index', '-', '-o', folder];
  const child = spawn(process.execPath, args, { env: { ...process.env, ...fault } });
  onTestFinished(() => void child.kill('SIGKILL'));
  let stderr = '';
  child.stderr.on('data', (text) => {
    stderr += text;
  });
  if (xml) child.stdin.end(xml);
  return { child, ended: once(child, 'close').then(([status, signal]) => ({ status, signal, stderr })) };
}

async function oldStore() {
  const folder = join(temporaryFolder(), 'store');
  await build(OLD, folder);
  return folder;
}

async function startWaitingWriter(folder: string) {
  const writer = startWriter(folder);
  await vi.waitUntil(() => leftoversIn(folder).some((name) => name.endsWith('.lock')), { timeout: 60_000 });
  return writer;
}

test('kill -9 before any change to a file leaves a whole store, and the next write tidies up', async () => {
  const folder = await oldStore();
  const editions: unknown[] = [];
  for (let call = 0; ; call++) {
    const fault = { FAULT_FOLDER: folder, FAULT_CALL: `${call}`, FAULT_SIGNAL: 'SIGKILL' };
    const { status, signal } = await startWriter(folder, NEW, fault).ended;
    if (status === 0) break;
    expect(signal).toBe('SIGKILL');
    editions.push(editionIn(folder));
    await build(OLD, folder);
    expect(leftoversIn(folder)).toEqual([]);
  }
  expect(editions.join(' ')).toMatch(/^(old ){4,}(new ?){3,}$/);
});

test('Ctrl-C while the index is written leaves the old store and nothing else', async () => {
  const folder = await oldStore();
  const fault = { FAULT_FOLDER: folder, FAULT_CALL: '0', FAULT_SIGNAL: 'SIGINT' };
  const ended = await startWriter(folder, NEW, fault).ended;
  expect(ended).toMatchObject({ signal: 'SIGINT', stderr: expect.stringContaining('unchanged') });
  expect([editionIn(folder), leftoversIn(folder)]).toEqual(['old', []]);
});

test('Ctrl-C stops a writer that is waiting for input', async () => {
  const folder = await oldStore();
  const { child, ended } = await startWaitingWriter(folder);
  child.kill('SIGINT');
  expect((await ended).signal).toBe('SIGINT');
  expect([editionIn(folder), leftoversIn(folder)]).toEqual(['old', []]);
});

test('a second writer is refused while the first lives, and not once it is dead', async () => {
  const folder = await oldStore();
  const { child, ended } = await startWaitingWriter(folder);
  const message = expect.stringContaining(`process ${child.pid}`);
  await expect(build(NEW, folder)).rejects.toMatchObject({ code: 'STORE_LOCKED', message });
  expect(editionIn(folder)).toBe('old');
  child.kill('SIGKILL');
  await ended;
  await build(NEW, folder);
  expect([editionIn(folder), leftoversIn(folder)]).toEqual(['new', []]);
});

test('a lock from another machine holds until it has been silent for a minute', async () => {
  const folder = await oldStore();
  const lock = join(folder, '00000000-1-1.0123456789abcdef.lock');
  fs.writeFileSync(lock, '');
  await expect(build(NEW, folder)).rejects.toMatchObject({ code: 'STORE_LOCKED' });
  fs.utimesSync(lock, new Date(), new Date(Date.now() - 61_000));
  await build(NEW, folder);
  expect(leftoversIn(folder)).toEqual([]);
});

test('a writer whose lock was taken does not commit', async () => {
  const folder = await oldStore();
  const { child, ended } = await startWaitingWriter(folder);
  for (const name of leftoversIn(folder)) if (name.endsWith('.lock')) fs.unlinkSync(join(folder, name));
  await build(library('rival', 3), folder);
  child.stdin.end(NEW);
  expect((await ended).stderr).toContain('is being written by another process');
  expect([editionIn(folder), leftoversIn(folder)]).toEqual(['rival', []]);
});

test('of writers that start together, each commits whole or is refused', async () => {
  const folder = join(temporaryFolder(), 'store');
  const editions = ['a', 'b', 'c', 'd'];
  const results = await Promise.all(editions.map((name) => startWriter(folder, library(name, 300)).ended));
  for (const { status, stderr } of results) if (status !== 0) expect(stderr).toContain('is being written by');
  expect(editions.filter((_, index) => results[index].status === 0)).toContain(editionIn(folder));
  expect(leftoversIn(folder)).toEqual([]);
});

test('an open reader keeps its answers through rebuilds, and one that opens meanwhile gets a whole store', async () => {
  const folder = await oldStore();
  const reader = openTestStore(folder, { bufferPages: 4 });
  const answers = READINGS.map((read) => read(reader));
  for (const edition of ['a', 'b', 'c']) {
    const before = editionIn(folder);
    const { ended } = startWriter(folder, library(edition, 20));
    while (!(await Promise.race([ended, sleep(1)]))) expect([before, edition]).toContain(editionIn(folder));
    expect(editionIn(folder)).toBe(edition);
  }
  expect(READINGS.map((read) => read(reader))).toEqual(answers);
});

test('a reader that loses its files between the manifest and opening them takes the new store', async () => {
  const [folder, next] = [await oldStore(), join(temporaryFolder(), 'store')];
  await build(NEW, next);
  const replaceFirst = ({ kind, path }, proceed) => {
    if (kind === 'open' && path.endsWith('.tapes') && fs.existsSync(next)) {
      fs.renameSync(folder, `${next}.old`);
      fs.renameSync(next, folder);
    }
    return proceed();
  };
  const outcome = await withFileCalls(
    folder,
    replaceFirst,
    async () => void expect(editionIn(folder)).toBe('new'),
  );
  expect(outcome).toEqual({ leftOpen: [] });
});

test('a read-only store can be queried', async () => {
  const folder = await oldStore();
  for (const name of fs.readdirSync(folder)) fs.chmodSync(join(folder, name), 0o444);
  fs.chmodSync(folder, 0o555);
  onTestFinished(() => fs.chmodSync(folder, 0o755));
  // Permissions do not bind root, so the calls are checked too.
  const calls = new Set<string>();
  const note = ({ kind, args }, proceed) => {
    calls.add(kind === 'open' ? `open ${args[1]}` : kind);
    return proceed();
  };
  const outcome = await withFileCalls(folder, note, async () => void expect(editionIn(folder)).toBe('old'));
  expect(outcome).toEqual({ leftOpen: [] });
  expect([...calls]).toEqual(['open r', 'close']);
});
