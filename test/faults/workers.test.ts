import fs from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { buildStore } from '../../src/build/build-store.js';
import { XmlTapeError } from '../../src/index.js';
import { temporaryFolder } from '../helpers/stores.js';
import { withFileCalls } from './file-calls.mjs';
import { build, editionIn, leftoversIn } from './outcomes.js';
import { NEW, OLD } from './samples.mjs';

const root = temporaryFolder();
const inputs = temporaryFolder();
for (const name of 'abcd') fs.writeFileSync(join(inputs, `${name}.xml`), NEW);
const budget = { sortWords: 400, internWords: 40, spoolBytes: 512 };

afterEach(() => vi.unstubAllEnvs());

async function failedBuild(fault: object, input: string, options: object) {
  const folder = join(root, 'store');
  await build(OLD, folder);
  vi.stubEnv('NODE_OPTIONS', `--import=${new URL('thread-fault.mjs', import.meta.url)}`);
  vi.stubEnv('THREAD_FAULT', JSON.stringify({ root, ...fault }));
  const { error, leftOpen } = await withFileCalls(
    root,
    (_call, proceed) => proceed(),
    () => buildStore([input], folder, { pageSize: 512, threads: 2, ...options }),
  );
  expect([editionIn(folder), leftoversIn(folder), leftOpen]).toEqual(['old', [], []]);
  expect(error).toBeInstanceOf(XmlTapeError);
  return error;
}

test.for([
  ['open', 0],
  ['write', 3],
  ['sync', 1],
])("a full disk at a worker's %s leaves the old store, even with skipBad", async ([kind, skip]) => {
  const options = { leastBytesToCut: NEW.length * 2, budget, skipBad: true };
  expect(await failedBuild({ kind, skip, fault: 'ENOSPC' }, inputs, options)).toMatchObject({
    code: 'IO_ERROR',
    message: expect.stringMatching(/^cannot write the store .*ENOSPC/),
    cause: { code: 'ENOSPC', syscall: kind },
  });
});

test.for([
  ['unlink', 0],
  ['sync', 1],
])('the death of a worker at a %s leaves the old store', async ([kind, skip]) => {
  const error = await failedBuild({ kind, skip, fault: 'exit' }, inputs, {
    leastBytesToCut: NEW.length * 2,
    budget,
  });
  expect(error.message).toContain('one of its threads stopped early');
});

test('the death of the thread that writes the values leaves the old store', async () => {
  const file = join(temporaryFolder(), 'large.xml');
  fs.writeFileSync(file, `<r>${'<a/>'.repeat(500_000)}</r>`);
  const error = await failedBuild({ kind: 'open', skip: 0, fault: 'exit' }, file, {});
  expect(error.message).toContain('one of its threads stopped early');
});
