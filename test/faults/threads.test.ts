import { once } from 'node:events';
import fs from 'node:fs';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { expect, onTestFinished, test } from 'vitest';
import { temporaryFolder } from '../helpers/stores.js';
import { build, editionIn, leftoversIn } from './outcomes.js';
import { NEW, OLD } from './samples.mjs';

const LIBRARY = new URL('../../dist/index.js', import.meta.url).href;

/** Starts a thread that takes the lock and then waits for input for ever. */
async function startWriter(folder: string, setUp = '') {
  const code = `
    const { parentPort, workerData } = require('node:worker_threads');
    ${setUp}
    async function* input() {
      parentPort.postMessage('writing');
      await new Promise((resolve) => parentPort.once('message', resolve));
    }
    import('${LIBRARY}').then(({ buildIndex }) => buildIndex(input(), workerData));`;
  const worker = new Worker(code, { eval: true, workerData: folder, execArgv: [] });
  onTestFinished(async () => void (await worker.terminate()));
  await once(worker, 'message');
  await expect
    .poll(() => leftoversIn(folder).some((name) => name.endsWith('.lock')), { timeout: 60_000 })
    .toBe(true);
  return worker;
}

async function expectLocked(folder: string) {
  const message = expect.stringContaining(`process ${process.pid}\n`);
  await expect(build(NEW, folder)).rejects.toMatchObject({ code: 'STORE_LOCKED', message });
}

test.runIf(process.platform === 'linux')("a worker thread's lock ends with the thread", async () => {
  const folder = temporaryFolder();
  await build(OLD, folder);
  const worker = await startWriter(folder);
  await expectLocked(folder);
  await worker.terminate();
  await build(NEW, folder);
  expect([editionIn(folder), leftoversIn(folder)]).toEqual(['new', []]);
});

test('where the system lists no threads, the lock ends after a minute of silence', async () => {
  const hideThreads = `
    const fs = require('node:fs');
    const { readlinkSync } = fs;
    fs.readlinkSync = (path) => readlinkSync(path === '/proc/thread-self' ? '' : path);`;
  const folder = temporaryFolder();
  await build(OLD, folder);
  await (await startWriter(folder, hideThreads)).terminate();
  await expectLocked(folder);
  const [lock] = leftoversIn(folder).filter((name) => name.endsWith('.lock'));
  fs.utimesSync(join(folder, lock), new Date(), new Date(Date.now() - 61_000));
  await build(NEW, folder);
  expect([editionIn(folder), leftoversIn(folder)]).toEqual(['new', []]);
});
