import fs from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { mergeStores, rebuildStore } from '../../src/index.js';
import { temporaryFolder } from '../helpers/stores.js';
import { systemError, withFileCalls } from './file-calls.mjs';
import { build, editionIn } from './outcomes.js';
import { library, NEW, OLD } from './samples.mjs';

type Entries = Map<string, { synced: Buffer }>;

/** What a disk is sure to hold of one folder, and the changes to its entries that it may or may not hold. */
class Disk {
  private readonly folder: string;
  private readonly live: Entries = new Map();
  private synced: Entries = new Map();
  private pending: ((entries: Entries) => void)[] = [];
  private isFolderSynced = false;

  constructor(folder: string) {
    this.folder = folder;
  }

  record({ kind, path, args }) {
    const name = basename(path);
    if (path === this.folder) {
      if (kind === 'sync') [this.synced, this.pending] = [new Map(this.live), []];
    } else if (this.folder.startsWith(path)) {
      if (kind === 'sync') this.isFolderSynced = true;
    } else if (!name.endsWith('.lock')) {
      const file = this.live.get(name) ?? { synced: Buffer.alloc(0) };
      if (kind === 'sync') file.synced = fs.readFileSync(path);
      if (kind === 'link' || (kind === 'open' && args[1] !== 'r'))
        this.change((entries) => entries.set(name, file));
      if (kind === 'unlink') this.change((entries) => entries.delete(name));
      if (kind === 'rename') this.change((entries) => entries.set(basename(args[1]), file).delete(name));
    }
  }

  /** The folder after a power cut now, for each subset of the pending changes. */
  outcomes() {
    const outcomes = Array.from({ length: 2 ** this.pending.length }, (_, kept) => {
      const entries = new Map(this.synced);
      for (const [index, change] of this.pending.entries()) if ((kept >> index) & 1) change(entries);
      return [...entries].map(([name, file]) => [name, file.synced] as const);
    });
    return this.isFolderSynced ? outcomes : [[], ...outcomes];
  }

  private change(change: (entries: Entries) => void) {
    change(this.live);
    this.pending.push(change);
  }
}

function editionsAfter(outcomes: ReturnType<Disk['outcomes']>) {
  const distinct = new Map(
    outcomes.map((files) => [files.map(([name, bytes]) => `${name} ${bytes.length}`).join(), files]),
  );
  const editions = [...distinct.values()].map((files) => {
    const folder = temporaryFolder();
    for (const [name, bytes] of files) fs.writeFileSync(join(folder, name), bytes);
    return editionIn(folder);
  });
  return [...new Set(editions)].sort();
}

/** Gives a function that builds a document or makes a change, and lists the editions that a cut during or after it can leave. */
function recordedStore() {
  const root = temporaryFolder();
  const folder = join(root, 'store');
  const disk = new Disk(folder);
  return async (change: string | ((folder: string) => Promise<void>), { stopAfterSwap = false } = {}) => {
    const outcomes = disk.outcomes();
    let isStopped = false;
    const record = (call, proceed) => {
      if (isStopped && call.kind === 'sync') throw systemError('EIO', call.kind);
      const result = proceed();
      disk.record(call);
      outcomes.push(...disk.outcomes());
      isStopped ||= stopAfterSwap && call.kind === 'rename';
      return result;
    };
    const write = () => (typeof change === 'string' ? build(change, folder) : change(folder));
    const { error } = await withFileCalls(root, record, write);
    expect(error !== undefined).toBe(stopAfterSwap);
    return { during: editionsAfter(outcomes), after: editionsAfter(disk.outcomes()) };
  };
}

test('a power cut leaves the old store or the new one, and a finished build stays', async () => {
  const buildAndCut = recordedStore();
  expect(await buildAndCut(OLD)).toEqual({ during: ['none', 'old'], after: ['old'] });
  expect(await buildAndCut(NEW)).toEqual({ during: ['new', 'old'], after: ['new'] });
});

test('a power cut during rebuild leaves a whole store', async () => {
  const changeAndCut = recordedStore();
  await changeAndCut(OLD);
  expect(await changeAndCut(rebuildStore)).toEqual({ during: ['old'], after: ['old'] });
});

test.for(['links', 'copies'])(
  'a power cut during a merge that %s leaves the old store or the new one',
  async (way) => {
    const source = temporaryFolder();
    await build(NEW, source);
    const changeAndCut = recordedStore();
    await changeAndCut(OLD);
    const merge = async (folder: string) => {
      const link = vi.spyOn(fs, 'linkSync');
      if (way === 'copies')
        link.mockImplementation(() => {
          throw systemError('EXDEV', 'link');
        });
      await mergeStores([source], folder).finally(() => link.mockRestore());
    };
    expect(await changeAndCut(merge)).toEqual({ during: ['new', 'old'], after: ['new'] });
  },
);

test('a writer keeps the old files until the swap of the writer before it is on the disk', async () => {
  const buildAndCut = recordedStore();
  await buildAndCut(OLD);
  expect((await buildAndCut(NEW, { stopAfterSwap: true })).after).toEqual(['new', 'old']);
  expect(await buildAndCut(library('third', 3))).toEqual({
    during: ['new', 'old', 'third'],
    after: ['third'],
  });
});
