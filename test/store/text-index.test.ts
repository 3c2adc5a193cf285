/** Every way of writing a store keeps its text index. What the index answers is tested in test/tapes. */

import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { buildStore as buildWithSettings } from '../../src/build/build-store.js';
import { textIndexHint } from '../../src/cli/stores/text-index-hint.js';
import { addDocuments, buildIndex, mergeStores, rebuildStore, removeDocuments } from '../../src/index.js';
import { readManifest } from '../../src/storage/commit/manifest.js';
import { PartFiles } from '../../src/storage/commit/part-files.js';
import { PageBuffer } from '../../src/storage/pages/page-buffer.js';
import { POSTINGS } from '../../src/tapes/text/layout.js';
import { TINY_BUDGET } from '../helpers/scratch.js';
import {
  buildStore,
  buildStoreFrom,
  copyOfFormat1,
  expectSound,
  openTestStore,
  streamOf,
  temporaryFolder,
} from '../helpers/stores.js';

const input = join(temporaryFolder(), 'input');
mkdirSync(input);
const files = [0, 1, 2, 3].map((n) => join(input, `${n}.xml`));
for (const [n, file] of files.entries())
  writeFileSync(
    file,
    `<r>${Array.from({ length: 80 }, (_, i) => `<p k="v${i}">word${n} and w${i}</p>`).join('')}</r>`,
  );

/** Verifies the store, and tells for each part whether it has a text index. */
function indexedParts(path) {
  expectSound(path);
  return readManifest(path).parts.map((part) => part.files.some(({ tapes }) => POSTINGS in tapes));
}

const found = (path, word) => openTestStore(path).query(`//p[contains(., "${word}")]`).count();

test('add, remove and rebuild keep the index, and rebuild adds or drops it when asked', async () => {
  const path = await buildStoreFrom(files.slice(0, 3), { textIndex: true });
  await addDocuments(path, streamOf('<p>word9</p>'));
  expect([indexedParts(path), found(path, 'word9')]).toEqual([[true], 1]);
  await removeDocuments(path, files.slice(0, 2));
  expect(indexedParts(path)).not.toContain(false);
  await rebuildStore(path);
  expect(indexedParts(path)).toEqual([true]);
  expect(['word0', 'word2', 'word9'].map((word) => found(path, word))).toEqual([0, 80, 1]);
  await rebuildStore(path, { textIndex: false });
  await addDocuments(path, files[3]);
  expect(indexedParts(path)).not.toContain(true);
  await rebuildStore(path, { textIndex: true });
  expect(openTestStore(path).info().tapes.textIndex).toBeGreaterThan(0);
});

test('a skipped file, a split document and a shard leave an index in every part', async () => {
  const bad = join(temporaryFolder(), 'bad.xml');
  writeFileSync(bad, '<r><p>lost words</p>');
  const skipped = await buildStoreFrom([files[0], bad, files[1]], { textIndex: true, skipBad: true });
  expect([indexedParts(skipped), found(skipped, 'lost')]).toEqual([[true], 0]);
  const split = join(temporaryFolder(), 'store');
  await buildWithSettings(files, split, { pageSize: 512, textIndex: true, split: true, partNodes: 100 });
  expect(indexedParts(split).length).toBeGreaterThan(1);
  expect(indexedParts(split)).not.toContain(false);
  expect(indexedParts(await buildStoreFrom(input, { textIndex: true, shard: '2/2' }))).toEqual([true]);
});

test('a merge indexes the parts that lack an index, except those of format 1', async () => {
  const old = copyOfFormat1('plain');
  const { pageSize } = readManifest(old);
  const plain = await buildStoreFrom(files[0], { pageSize });
  const merged = join(temporaryFolder(), 'store');
  await mergeStores([plain, await buildStoreFrom(files[1], { pageSize, textIndex: true }), old], merged);
  expect([indexedParts(merged), indexedParts(plain)]).toEqual([[true, true, false], [false]]);
  await rebuildStore(merged);
  expect(indexedParts(merged)).toEqual([true]);
});

test('the index has the same bytes whatever the threads and the memory', async () => {
  const tapesWith = async (settings) => {
    const path = join(temporaryFolder(), 'store');
    await buildWithSettings(files, path, { pageSize: 512, textIndex: true, ...settings });
    const [entry] = readManifest(path).parts;
    const part = new PartFiles(path, entry, new PageBuffer(512, 64));
    const tapes = Object.entries(entry.files.at(-1).tapes).map(([name, [, bytes]]) => [
      name,
      part.tape(name).read(0, bytes),
    ]);
    part.close();
    return Object.fromEntries(tapes);
  };
  const tapes = await tapesWith({ threads: 1 });
  expect(tapes).toHaveProperty([POSTINGS]);
  expect(await tapesWith({ threads: 3, budget: TINY_BUDGET })).toEqual(tapes);
});

/** Makes this process claim a version of Unicode, until the test ends. */
function claimUnicode(value: string) {
  const real = Object.getOwnPropertyDescriptor(process.versions, 'unicode');
  Object.defineProperty(process.versions, 'unicode', { value });
  const restore = () => void Object.defineProperty(process.versions, 'unicode', real);
  onTestFinished(restore);
  return restore;
}

test('an index from another version of Unicode is not used, until rebuild renews it', async () => {
  const restore = claimUnicode('1.1');
  const path = await buildStoreFrom(files[0], { textIndex: true, threads: 1 });
  restore();
  const answers = () => {
    const store = openTestStore(path);
    const usesIndex = () => store.stats.strategy.includes('text-index');
    const contains = [store.query('//p[contains(., "and w7")]').count(), usesIndex()];
    return [...contains, store.search('w7*', { in: '//p' }).total, usesIndex()];
  };
  expect(answers()).toEqual([11, false, 11, false]);
  expect(textIndexHint(path, { unindexedBytes: 1e9 })).toContain('another version of Unicode. Renew it');
  expectSound(path);
  await rebuildStore(path);
  expect(answers()).toEqual([11, true, 11, true]);
});

test('textIndex must be true or false', async () => {
  const refusal = { code: 'INVALID_ARGUMENT', message: expect.stringContaining('textIndex') };
  await expect(buildIndex(files[0], temporaryFolder(), { textIndex: 'yes' })).rejects.toMatchObject(refusal);
  await expect(rebuildStore(await buildStore('<r/>'), { textIndex: 1 })).rejects.toMatchObject(refusal);
});
