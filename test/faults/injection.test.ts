import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { mergeStores, rebuildStore, XmlTapeError } from '../../src/index.js';
import { oldestFormat, readManifest } from '../../src/storage/commit/manifest.js';
import { copyOfFormat1, expectSound, temporaryFolder } from '../helpers/stores.js';
import { systemError, withFileCalls } from './file-calls.mjs';
import { build, editionIn, leftoversIn } from './outcomes.js';
import { NEW, OLD } from './samples.mjs';

/** Spills sorted runs, interned keys and spools, in few enough calls to fail each in turn. */
const BUDGET = { sortWords: 400, internWords: 40, spoolBytes: 512 };
const root = temporaryFolder();
const folder = join(root, 'store');
const pass = (_call, proceed) => proceed();

async function prepare(before: string) {
  if (before === 'none') return fs.rmSync(folder, { recursive: true, force: true });
  expect(await withFileCalls(root, pass, () => build(OLD, folder))).toEqual({ leftOpen: [] });
  expect(leftoversIn(folder)).toEqual([]);
}

test.for([
  ['none', 'ENOSPC'],
  ['none', 'EIO'],
  ['old', 'ENOSPC'],
  ['old', 'EIO', 'with a text index'],
])(
  'with the store %s, %s at any one call leaves a whole store and a true report',
  async ([before, code, textIndex]) => {
    const hit = new Set<string>();
    await prepare(before);
    for (let target = 0; ; target++) {
      let calls = 0;
      let failed: string | undefined;
      const failOnce = ({ kind, path }, proceed) => {
        if (calls++ !== target) return proceed();
        failed = `${kind} ${path.split(/[./]/).at(-1)}`;
        // The system frees a descriptor even when closing it fails.
        if (kind === 'close') proceed();
        throw systemError(code, kind);
      };
      const { error, leftOpen } = await withFileCalls(root, failOnce, () =>
        build(NEW, folder, BUDGET, Boolean(textIndex)),
      );
      if (!failed) break;
      hit.add(failed);
      const where = `call ${target}, ${failed}: ${error?.message}`;
      expect(leftOpen, where).toEqual([]);
      // Only a failure to tidy up may pass in silence.
      if (error || !/^(unlink|close)/.test(failed)) {
        expect(error, where).toBeInstanceOf(XmlTapeError);
        expect(error, where).toMatchObject({ code: 'IO_ERROR', message: expect.stringContaining(code) });
      }
      const claimsNew = !error || error.message.includes('the new store is in place');
      expect(editionIn(folder), where).toBe(claimsNew ? 'new' : before);
      if (fs.existsSync(folder)) await prepare('old');
      if (before === 'none') await prepare('none');
    }
    const onFiles = ['open', 'write', 'sync', 'close'].flatMap((kind) => [
      `${kind} tapes`,
      `${kind} scratch`,
    ]);
    const others = [
      'rename scratch',
      'unlink scratch',
      'open lock',
      'close lock',
      'unlink lock',
      'sync store',
    ];
    expect([...hit]).toEqual(expect.arrayContaining([...onFiles, ...others]));
    expect(hit.has('unlink tapes')).toBe(before === 'old');
  },
);

test('a failure at any one call of rebuild leaves a whole store and a true report', async () => {
  const formats = new Set<number>();
  for (let target = 0; ; target++) {
    await prepare('none');
    copyOfFormat1('tuned', folder);
    let calls = 0;
    const failOnce = ({ kind }, proceed) => {
      if (calls++ !== target) return proceed();
      if (kind === 'close') proceed();
      throw systemError('EIO', kind);
    };
    const { error, leftOpen } = await withFileCalls(root, failOnce, () => rebuildStore(folder));
    if (calls <= target) break;
    const where = `call ${target}: ${error?.message}`;
    expect([leftOpen, error?.code ?? 'IO_ERROR'], where).toEqual([[], 'IO_ERROR']);
    const format = oldestFormat(readManifest(folder));
    expect(format, where).toBe(!error || error.message.includes('the new store is in place') ? 2 : 1);
    expectSound(folder);
    formats.add(format);
  }
  expect([...formats]).toEqual([1, 2]);
});

test.for(['link', 'write'])('a failure at any one call of a merge by %s harms no store', async (way) => {
  const [source, old] = [join(root, `source-${way}`), temporaryFolder()];
  await build(NEW, source);
  await build(OLD, old);
  const hit = new Set<string>();
  for (let target = 0; ; target++) {
    await prepare('none');
    fs.cpSync(old, folder, { recursive: true });
    let calls = 0;
    const failOnce = ({ kind, path }, proceed) => {
      if (kind === 'link' && way !== 'link') throw systemError('EXDEV', kind);
      if (calls++ !== target) return proceed();
      hit.add(`${kind} ${path.split('.').at(-1)}`);
      // Over a network, a link can be made and still report failure.
      if (kind === 'close' || kind === 'link') proceed();
      throw systemError('EIO', kind);
    };
    const { error, leftOpen } = await withFileCalls(root, failOnce, () => mergeStores([source], folder));
    if (calls <= target) break;
    const where = `call ${target}: ${error?.message}`;
    expect([leftOpen, error?.code ?? 'IO_ERROR'], where).toEqual([[], 'IO_ERROR']);
    const claimsNew = !error || error.message.includes('the new store is in place');
    expect(editionIn(folder), where).toBe(claimsNew ? 'new' : 'old');
  }
  expect([...hit]).toEqual(expect.arrayContaining([`${way} tapes`, 'sync tapes', 'rename scratch']));
  expect([editionIn(source), leftoversIn(source)]).toEqual(['new', []]);
});

test('short writes are completed', async () => {
  let shortened = 0;
  const writeHalf = ({ kind, args }, proceed) => {
    if (kind !== 'write' || args[3] < 2) return proceed();
    shortened++;
    return proceed(args.with(3, args[3] >> 1));
  };
  await prepare('old');
  expect(await withFileCalls(root, writeHalf, () => build(NEW, folder, BUDGET))).toEqual({ leftOpen: [] });
  expect(shortened).toBeGreaterThan(50);
  expect(editionIn(folder)).toBe('new');
});

test('a rename that takes effect but reports failure counts as the swap', async () => {
  const loseReply = ({ kind }, proceed) => {
    const result = proceed();
    if (kind === 'rename') throw systemError('EIO', kind);
    return result;
  };
  await prepare('old');
  expect(await withFileCalls(root, loseReply, () => build(NEW, folder))).toEqual({ leftOpen: [] });
  expect(editionIn(folder)).toBe('new');
});

test('a disk that goes on failing leaks nothing, and takes a write once it is back', async () => {
  let writes = 0;
  const failForGood = ({ kind }, proceed) => {
    if (kind === 'write') writes++;
    if (writes < 5) return proceed();
    if (kind === 'close') proceed();
    throw systemError('EIO', kind);
  };
  await prepare('old');
  const { error, leftOpen } = await withFileCalls(root, failForGood, () => build(NEW, folder, BUDGET));
  expect(error.message).toContain('EIO');
  expect(leftOpen).toEqual([]);
  expect(editionIn(folder)).toBe('old');
  expect(leftoversIn(folder)).not.toEqual([]);
  await build(NEW, folder);
  expect(leftoversIn(folder)).toEqual([]);
});
