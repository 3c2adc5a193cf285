import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { addDocuments, tuneStore } from '../../src/index.js';
import { encodeManifest, filesOf, readManifest } from '../../src/storage/commit/manifest.js';
import { Workspace } from '../cli/workspace.js';
import { systemError, withFileCalls } from '../faults/file-calls.mjs';
import { buildStore, expectSound, openTestStore, streamOf } from '../helpers/stores.js';

const XML = '<r><a>x</a><a>y</a><b/></r>';
const SCALARS = ['-0 * count(//a)', '0 div 0', 'string(//a)', 'string(//none)', 'not(//b)', '1 div 3'];

async function tuned(workload = ['//a']) {
  const path = await buildStore(XML);
  await tuneStore(path, { workload, timingMs: 0 });
  return path;
}

function firstAnswer(path: string, xpath = '//a') {
  const store = openTestStore(path, { cache: true });
  const value = store.evaluate(xpath);
  const answer = [typeof value === 'object' ? value.ids().length : value, store.stats.strategy];
  store.close();
  return answer;
}

const savedFile = (path: string) => join(path, String(readManifest(path).results?.files[0].name));

test('a newly opened store starts warm', async () => {
  const path = await buildStore(XML);
  const values = SCALARS.map((xpath) => firstAnswer(path, xpath)[0]);
  const workload = ['# names', '//a', '', '//none', ...SCALARS];
  expect(await tuneStore(path, { workload, timingMs: 0 })).toMatchObject({ queries: 8, saved: 8 });
  expectSound(path);
  expect(SCALARS.map((xpath) => firstAnswer(path, xpath))).toEqual(values.map((value) => [value, 'cache']));
  expect([firstAnswer(path, '/descendant::a'), firstAnswer(path, '//none')]).toEqual([
    [2, 'cache'],
    [0, 'cache'],
  ]);
  expect(firstAnswer(path, '//a/text()')).toEqual([2, 'cache+nodes']);
});

test('a workload replaces the saved results, and tuning without one keeps them', async () => {
  const path = await tuned();
  await tuneStore(path, { timingMs: 0 });
  expect(firstAnswer(path)).toEqual([2, 'cache']);
  await tuneStore(path, { workload: ['//b'], timingMs: 0 });
  expect([firstAnswer(path), firstAnswer(path, '//b')]).toEqual([
    [2, 'range'],
    [1, 'cache'],
  ]);
  expect(fs.readdirSync(path)).toHaveLength(1 + filesOf(readManifest(path)).length);
});

test('a change drops the saved results, and those of another generation are never served', async () => {
  const path = await tuned();
  const [{ results }, file, before] = [
    readManifest(path),
    savedFile(path),
    openTestStore(path, { cache: true }),
  ];
  const bytes = fs.readFileSync(file);
  await addDocuments(path, streamOf('<a/>'), { name: 'more' });
  expect([fs.existsSync(file), firstAnswer(path), before.query('//a').count()]).toEqual([
    false,
    [3, 'range'],
    2,
  ]);
  fs.writeFileSync(file, bytes);
  fs.writeFileSync(join(path, 'manifest.xmltape'), encodeManifest({ ...readManifest(path), results }));
  expect(firstAnswer(path)).toEqual([3, 'range']);
});

test.each([
  ['damaged', (file: string) => fs.writeFileSync(file, fs.readFileSync(file).fill(7, 20, 24))],
  ['missing', (file: string) => fs.unlinkSync(file)],
])('queries do without %s saved results, verify names them, and tune replaces them', async (_, spoil) => {
  const path = await tuned();
  spoil(savedFile(path));
  expect(firstAnswer(path)).toEqual([2, 'range']);
  expect(openTestStore(path).verify().problems).toEqual([expect.stringContaining(savedFile(path))]);
  await tuneStore(path, { workload: ['//a'], timingMs: 0 });
  expectSound(path);
});

test('a failure at any file call leaves the old results or the new', async () => {
  for (let target = 0; ; target++) {
    const path = await tuned();
    let calls = 0;
    const failOnce = ({ kind }, proceed) => {
      if (kind === 'close' || calls++ !== target) return proceed();
      throw systemError('EIO', kind);
    };
    const tune = async () => void (await tuneStore(path, { workload: ['//b'], timingMs: 0 }));
    const { error, leftOpen } = await withFileCalls(join(path, '..'), failOnce, tune);
    if (calls <= target) return expect(target).toBeGreaterThan(8);
    const isNew = !error || error.message.includes('the new store is in place');
    expect([leftOpen, firstAnswer(path)[1]]).toEqual([[], isNew ? 'range' : 'cache']);
    expectSound(path);
  }
});

test('queries on a tuned store only read', async () => {
  const path = await tuned();
  const calls = new Set<string>();
  const note = ({ kind, args }, proceed) => {
    calls.add(kind === 'open' ? `open ${args[1]}` : kind);
    return proceed();
  };
  await withFileCalls(path, note, async () => void [firstAnswer(path), firstAnswer(path, '//b')]);
  expect([...calls]).toEqual(['open r', 'close']);
});

test('bad arguments change nothing', async () => {
  const path = await tuned();
  await expect(tuneStore(path, { workload: ['//b', '', '//b['] })).rejects.toMatchObject({
    code: 'XPATH_SYNTAX',
    message: expect.stringMatching(/^line 3 of the workload: /),
  });
  await expect(tuneStore(path, { workload: '//b' })).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' });
  await expect(tuneStore(path, { signal: AbortSignal.abort() })).rejects.toMatchObject({ code: 'ABORTED' });
  await expect(tuneStore(`${path}-none`)).rejects.toMatchObject({ code: 'STORE_NOT_FOUND' });
  expect([firstAnswer(path), fs.existsSync(`${path}-none`)]).toEqual([[2, 'cache'], false]);
});

test('the command prints both figures and its decision, and the next process has a hit', () => {
  const workspace = new Workspace();
  workspace.run('index', 'library.xml');
  workspace.write(
    'queries.txt',
    Buffer.from('\ufeff//book[@lang = $lang]\r\n\r\ncount(//title)\r\n', 'utf16le'),
  );
  const { status, stdout } = workspace.run(
    'tune',
    'tapes/library',
    '--workload',
    'queries.txt',
    '--var',
    'lang=ja',
    '--timing',
    '800',
  );
  expect(status).toBe(0);
  expect(stdout).toMatch(
    /^Saved the results of 2 of 2 .*built-in formula +[\d.]+ ms.*calibrated model +[\d.]+ ms.*(kept|stays)\.\n$/s,
  );
  const query = (...flags: string[]) =>
    workspace.run('query', 'library.xml', '//book[@lang="ja"]', '--count', '--stats', ...flags);
  expect(query()).toMatchObject({ stdout: '1\n', stderr: expect.stringContaining('strategy: cache,') });
  expect(query('--no-cache')).toMatchObject({ stdout: '1\n', stderr: expect.not.stringContaining('cache') });
  expect(workspace.run('tune', 'tapes/library', '--workload', 'none.txt')).toMatchObject({
    status: 2,
    stderr: 'xmltape: cannot read none.txt: there is no such file\n',
  });
});
