import fs from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, onTestFinished, test } from 'vitest';
import { buildStore } from '../../src/build/build-store.js';
import { readManifest } from '../../src/storage/commit/manifest.js';
import { CHECKSUM_BYTES } from '../../src/storage/pages/page.js';
import { Random } from '../helpers/random.js';
import { openTestStore, temporaryFolder } from '../helpers/stores.js';

const PAGE_SIZE = 4096;

function fileOf(content: string | Buffer, name = 'in.xml') {
  const file = join(temporaryFolder(), name);
  fs.writeFileSync(file, content);
  return file;
}

async function build(files: string[], threads: number, options = {}) {
  const path = join(temporaryFolder(), 'store');
  await buildStore(files, path, { pageSize: PAGE_SIZE, threads, leastBytesForAThread: 1, ...options });
  return path;
}

/** Every byte of the store's tapes. The checksums are left out, because each file has its own salt. */
function payloadsOf(path: string) {
  return readManifest(path).parts.flatMap(({ files }) =>
    files.map(({ name }) => {
      const bytes = fs.readFileSync(join(path, name));
      for (let end = PAGE_SIZE; end <= bytes.length; end += PAGE_SIZE)
        bytes.fill(0, end - CHECKSUM_BYTES, end);
      return bytes.toString('base64');
    }),
  );
}

function onWorker(listener) {
  process.on('worker', listener);
  onTestFinished(() => void process.off('worker', listener));
}

describe('a file that is scanned and compressed on other threads', () => {
  const random = new Random(1);
  const words = Array.from({ length: 2000 }, () => random.between(0, 99_999).toString(36)).join(' ');
  const record = (n: number) =>
    `<p:a n="${n}" xml:id='i${n}'><b>&e;</b><!--c--><?i d?><![CDATA[<]]>\r\n<n${n % 50}/></p:a>`;
  const xml =
    '<!DOCTYPE r [<!ENTITY e "x<i/>">]><r xmlns:p="urn:p">' +
    Array.from({ length: 15_000 }, (_, n) => record(n)).join('') +
    `<long>${`${words}&amp;`.repeat(500)}</long></r>`;

  test('gives the same bytes with any number of threads, and true progress', async () => {
    const file = fileOf(xml);
    let started = 0;
    onWorker(() => started++);
    const alone = await build([file], 1);
    expect(started).toBe(0);
    const read: number[] = [];
    const together = await build([file], 3, { onProgress: ({ bytesRead }) => read.push(bytesRead) });
    expect(started).toBe(3);
    expect(payloadsOf(together).join() === payloadsOf(alone).join()).toBe(true);
    expect(read.at(-1)).toBe(xml.length);
    expect(openTestStore(together).evaluate('count(//i)')).toBe(15_000);
  });

  test('is whole although the compressing threads die', async () => {
    let started = 0;
    onWorker((worker) => started++ > 0 && worker.terminate());
    const store = openTestStore(await build([fileOf(xml)], 2));
    expect(started).toBe(2);
    expect(store.evaluate('string(//long)') === `${words}&`.repeat(500)).toBe(true);
  });

  test('fails if the scanning thread dies', async () => {
    onWorker((worker) => worker.terminate());
    await expect(build([fileOf(xml)], 2)).rejects.toThrow('stopped early');
  });

  test('stops when it is aborted', async () => {
    const controller = new AbortController();
    const options = { signal: controller.signal, onProgress: () => controller.abort() };
    await expect(build([fileOf(xml)], 2, options)).rejects.toMatchObject({ code: 'ABORTED' });
  });

  test.each([
    ['a wrong end tag', '<r>\n <a></b></r>'],
    ['too many levels', '<a>'.repeat(10_001)],
    ['a cut gzip stream', gzipSync('<r>some text</r>').subarray(0, 20)],
  ])('has the same error for %s', async (_, content) => {
    const file = fileOf(content);
    const { code, message, constructor: kind } = await build([file], 1).catch((error) => error);
    expect(message).toMatch(/in\.xml:\d+:\d+: /);
    await expect(build([file], 2)).rejects.toMatchObject({ code, message, constructor: kind });
  });

  test('reports its repairs, and can be skipped', async () => {
    const notices: string[] = [];
    const path = await build([fileOf('<r></b>', 'bad.xml'), fileOf('<r>a & b</r>')], 2, {
      recover: true,
      skipBad: true,
      onSkip: (_, { code }) => notices.push(code),
      onRepair: ({ kind }) => notices.push(kind),
    });
    expect(notices).toEqual(['XML_MALFORMED', 'bare-ampersand']);
    expect(openTestStore(path).query('/r').texts()).toEqual(['a & b']);
  });
});
