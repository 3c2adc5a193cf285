import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeAll, describe, expect, test, vi } from 'vitest';
import { mostRunsOfShard } from '../../../src/build/threads/runs.js';
import {
  addDocuments,
  buildIndex,
  mergeStores,
  rebuildStore,
  removeDocuments,
  tuneStore,
} from '../../../src/index.js';
import { nameInputs } from '../../../src/input/sources/inputs.js';
import { shareOf } from '../../../src/input/sources/shares.js';
import { readManifest } from '../../../src/storage/commit/manifest.js';
import { Workspace } from '../../cli/workspace.js';
import { systemError } from '../../faults/file-calls.mjs';
import { leftoversIn, tapeFiles } from '../../faults/outcomes.js';
import { library } from '../../faults/samples.mjs';
import {
  buildStore,
  copyOfFormat1,
  expectSound,
  openTestStore,
  streamOf,
  temporaryFolder,
} from '../../helpers/stores.js';
import { answersOf } from './answers.js';

const newPath = () => join(temporaryFolder(), 'store');
const namesIn = (store: string) => [...openTestStore(store).documents()];
const contentsOf = (store: string) =>
  fs.readdirSync(store).map((name) => [name, fs.readFileSync(join(store, name), 'latin1')]);

function folderOf(texts: string[]) {
  const folder = temporaryFolder();
  for (const [file, text] of texts.entries()) fs.writeFileSync(join(folder, `${100 + file}.xml`), text);
  return folder;
}

async function shardsOf(input: string, count: number, options = {}) {
  const shards = Array.from({ length: count }, newPath);
  for (const [before, shard] of shards.entries())
    await buildIndex(input, shard, { ...options, shard: `${before + 1}/${count}` });
  return shards;
}

async function merged(sources: string[]) {
  const output = newPath();
  await mergeStores(sources, output);
  expectSound(output);
  return output;
}

async function expectRefusal(sources: string[], code: string, message: string | RegExp) {
  const output = newPath();
  const merge = mergeStores(sources, output);
  await expect(merge).rejects.toThrow(message);
  await expect(merge).rejects.toMatchObject({ code });
  expect(fs.existsSync(output)).toBe(false);
}

const inputs = folderOf([12, 3, 30, 5, 9, 14].map((books, file) => library(`edition ${file}`, books)));
let expected: ReturnType<typeof answersOf>;
let thirds: string[];

beforeAll(async () => {
  const whole = newPath();
  await buildIndex(inputs, whole);
  expected = answersOf(whole);
  thirds = await shardsOf(inputs, 3);
});
afterEach(() => vi.restoreAllMocks());

describe('a shard', () => {
  test.for([
    [[5, 5, 5, 5, 5, 5], 3, [2, 2, 2]],
    [[90, 30, 30, 30], 2, [1, 3]],
    [[0, 0, 0, 0], 2, [2, 2]],
    [[7], 3, [0, 1, 0]],
    [[50, 0], 1, [2]],
  ] as const)('of files with the sizes %j is a run of them, balanced by size', ([sizes, count, lengths]) => {
    const files = nameInputs([folderOf(sizes.map((size) => 'x'.repeat(size)))], {});
    const shares = lengths.map((_, before) => shareOf(files, { index: before + 1, count }, false).inputs);
    expect(shares.map((share) => share.length)).toEqual(lengths);
    expect(shares.flat()).toEqual(files);
  });

  test('has its share of the parts that one build may have', () => {
    expect([1, 2, 3, 16, 1000].map((count) => mostRunsOfShard({ index: 1, count }))).toEqual([
      64, 32, 16, 4, 4,
    ]);
  });

  test.for(['0/3', '4/3', '1/0', '1', '1/2/3', '1.5/2', '', 2, null, { index: 1 }])(
    '%j is refused',
    async (shard) => {
      await expect(buildIndex(inputs, newPath(), { shard } as object)).rejects.toThrow('shard must be I/N');
    },
  );

  test('of a stream, a pipe or a missing file is refused, whichever share it is', async () => {
    const pipe = join(temporaryFolder(), 'pipe');
    execFileSync('mkfifo', [pipe]);
    const build = (input) => buildIndex(input, newPath(), { shard: { index: 1, count: 9 } });
    await expect(build(streamOf('<a/>'))).rejects.toThrow('stdin is a stream');
    await expect(build([inputs, pipe])).rejects.toThrow('pipe is a stream');
    await expect(build([inputs, 'absent.xml'])).rejects.toThrow('cannot read absent.xml');
  });

  test('whose files are all skipped is empty, as one build would go on too', async () => {
    const onSkip = vi.fn();
    const shards = await shardsOf(folderOf(['<a/>', '<b>>']), 2, { skipBad: true, onSkip });
    expect(onSkip).toHaveBeenCalledOnce();
    expect(namesIn(await merged(shards))).toEqual([expect.stringContaining('100.xml')]);
  });

  test('stays one through add, remove, rebuild and tune, but not through index', async () => {
    const [first, second] = await shardsOf(folderOf(['<a/>', '<b/>']), 2);
    await addDocuments(first, streamOf('<c/>'));
    await removeDocuments(first, namesIn(first)[0]);
    await rebuildStore(first);
    await tuneStore(first, { workload: ['//c'], timingMs: 0 });
    expect(openTestStore(first).info().shard).toEqual({ index: 1, count: 2 });
    const store = openTestStore(await merged([second, first]));
    expect(Array.from(store.query('/*'), ({ name }) => name)).toEqual(['c', 'b']);
    expect(store.info()).not.toHaveProperty('shard');
    await buildIndex(streamOf('<d/>'), first);
    expect(openTestStore(first).info()).not.toHaveProperty('shard');
  });
});

describe('a merge', () => {
  test("of shards in a shell's order, some of them empty, has the ids and answers of one build", async () => {
    const shards = await shardsOf(inputs, 11);
    expect(shards.map((shard) => namesIn(shard).length)).toContain(0);
    const output = await merged([shards[0], ...shards.slice(9), ...shards.slice(1, 9)]);
    for (const shard of shards) fs.rmSync(shard, { recursive: true });
    expect(answersOf(output)).toEqual(expected);
  });

  test.for([
    ['links', 2],
    ['copies', 1],
  ])(
    'that %s its files leaves the sources as they are, even when the result is changed',
    async ([, links]) => {
      if (links === 1)
        vi.spyOn(fs, 'linkSync').mockImplementation(() => {
          throw systemError('EXDEV', 'link');
        });
      const before = thirds.map(contentsOf);
      const output = await merged(thirds);
      expect(fs.statSync(join(output, tapeFiles(output)[0])).nlink).toBe(links);
      expect(thirds.flatMap(tapeFiles)).not.toContain(tapeFiles(output)[0]);
      expect(answersOf(output)).toEqual(expected);
      await rebuildStore(output);
      expect(thirds.map(contentsOf)).toEqual(before);
    },
  );

  test('has the default columns and paths of one build, though a tag first appears outside the records', async () => {
    const folder = folderOf(['<r><b/><rec><a>1</a></rec></r>', '<r><rec><c/><a/><b/></rec></r>']);
    for (const count of [1, 2]) {
      const store = openTestStore(await merged(await shardsOf(folder, count)));
      expect([store.info().parts, store.export('//rec').columns]).toEqual([count, ['b', 'a', 'c']]);
      expect(Array.from(store.paths(), ({ name }) => name)).toEqual(['r', 'b', 'rec', 'b', 'a', 'c']);
    }
  });

  test('has the default columns of one build, though the records lie in only one part', async () => {
    const folder = folderOf([
      '<r><rec n="1"><a>1</a><b>1</b></rec></r>',
      '<r><rec><b><i/></b><b><i/></b><c/></rec><x><rec><d/></rec></x></r>',
    ]);
    for (const count of [1, 2]) {
      const store = openTestStore(await merged(await shardsOf(folder, count)));
      expect([store.info().parts, store.export('//rec[@n]').columns]).toEqual([count, ['n', 'a', 'c', 'b']]);
      expect(store.export('//rec', { limit: 1 }).columns).toEqual(['n', 'a', 'c', 'b']);
    }
  });

  test('of shards makes one cohort, which a small addition does not rewrite', async () => {
    const output = await merged(await shardsOf(folderOf(Array(2).fill(`<a>${'x'.repeat(200_000)}</a>`)), 2));
    const files = tapeFiles(output);
    await addDocuments(output, streamOf('<b/>'));
    expect(tapeFiles(output).slice(0, files.length)).toEqual(files);
  });

  test('does not depend on the targets of symbolic links', async () => {
    const [source, links] = [await buildStore('<a/>'), temporaryFolder()];
    for (const name of fs.readdirSync(source)) fs.symlinkSync(join(source, name), join(links, name));
    const output = await merged([links]);
    fs.rmSync(source, { recursive: true });
    expectSound(output);
  });

  test('keeps the order of other stores, their format and their removals, and drops their tuning', async () => {
    const old = copyOfFormat1('collection');
    const oldNames = namesIn(old);
    const first = await buildStore('<first/>', { pageSize: 512, name: 'z' });
    await tuneStore(first, { workload: ['count(/*)'], timingMs: 0 });
    const output = await merged([first, old]);
    expect(namesIn(output)).toEqual(['z', ...oldNames]);
    expect(namesIn(await merged([old, first]))).toEqual([...oldNames, 'z']);
    const store = openTestStore(output, { cache: true });
    expect(store.evaluate('count(/*)')).toBe(oldNames.length + 1);
    expect(store.query('/*').texts().slice(1)).toEqual(openTestStore(old).query('/*').texts());
    expect(store.info().formatVersion).toBe(1);
    expect(readManifest(output).results).toBeUndefined();
  });

  test('takes a name that is repeated only by a removed document', async () => {
    const folder = folderOf([`<a>${'x'.repeat(300_000)}</a>`, '<b/>']);
    const [large, small] = [newPath(), newPath()];
    await buildIndex(folder, large);
    const names = namesIn(large);
    await removeDocuments(large, names[1]);
    expect(readManifest(large).parts[0].removed).toEqual([1]);
    await buildIndex(names[1], small);
    expect(namesIn(await merged([large, small]))).toEqual(names);
  });

  test('takes a source as it was at the start, though its files are deleted meanwhile', async () => {
    const source = await buildStore('<old/>');
    const link = fs.linkSync;
    vi.spyOn(fs, 'linkSync').mockImplementation((from, to) => {
      fs.rmSync(source, { recursive: true, force: true });
      link(from, to);
    });
    expect(openTestStore(await merged([source])).evaluate('name(/*)')).toBe('old');
  });

  test('refuses a set of shards that is not whole', async () => {
    const [one, two, three] = thirds;
    const refuse = (sources, message) => expectRefusal(sources, 'INVALID_ARGUMENT', message);
    await refuse([one, three], 'shard 2/3 is missing');
    await refuse([two], 'shards 1/3, 3/3 are missing');
    await refuse([one, two, two, three], 'shard 2/3 is repeated');
    const other = newPath();
    await buildIndex(inputs, other, { shard: '1/1000' });
    await refuse([other], '9/1000 and 991 more are missing');
    await refuse([other, two, three], /is one of 1000 shards, but .* is one of 3/);
  });

  test('refuses shards between whose builds a file was resized or renamed', async () => {
    const folder = folderOf(['<a/>', '<b/>']);
    const [first, second] = await shardsOf(folder, 2);
    for (const change of [
      () => fs.renameSync(join(folder, '101.xml'), join(folder, '102.xml')),
      () => {
        fs.renameSync(join(folder, '102.xml'), join(folder, '101.xml'));
        fs.appendFileSync(join(folder, '100.xml'), ' ');
      },
    ]) {
      change();
      await buildIndex(folder, second, { shard: '2/2' });
      await expectRefusal([first, second], 'INVALID_ARGUMENT', 'are shards of different inputs');
    }
  });

  test('refuses stores that cannot be joined', async () => {
    const [plain, twin] = [await buildStore('<a/>'), await buildStore('<b/>')];
    await expectRefusal([plain, twin], 'INVALID_ARGUMENT', 'the document name stdin is repeated');
    await expectRefusal([plain, plain], 'INVALID_ARGUMENT', 'the document name stdin is repeated');
    await expectRefusal([plain, copyOfFormat1('collection')], 'INVALID_ARGUMENT', 'with --page-size 4096');
    await expectRefusal([plain, copyOfFormat1('rdf')], 'STORE_KIND', 'only XML stores can be merged');
    await expectRefusal([plain, inputs], 'STORE_NOT_FOUND', 'is not a store');
    await expectRefusal([], 'INVALID_ARGUMENT', 'one path or more');
  });

  test('refuses an output that is a source, by any path, or lies in one', async () => {
    const alias = newPath();
    fs.symlinkSync(thirds[1], alias);
    for (const output of [thirds[1], `${thirds[1]}/.`, alias, join(alias, 'a/b')])
      await expect(mergeStores(thirds, output)).rejects.toThrow('is one of the stores to merge');
    expect(leftoversIn(thirds[1])).toEqual([]);
  });

  test('refuses a source with a damaged page, or a file that is short or missing', async () => {
    const source = await buildStore(library('damaged', 40), { pageSize: 512 });
    for (const name of tapeFiles(source)) {
      const file = join(source, name);
      const bytes = fs.readFileSync(file);
      for (const damage of [
        () => fs.writeFileSync(file, bytes.with(-1, bytes.at(-1) ^ 1)),
        () => fs.truncateSync(file, bytes.length - 512),
        () => fs.rmSync(file),
      ]) {
        damage();
        await expectRefusal([source], 'STORE_DAMAGED', file);
      }
      fs.writeFileSync(file, bytes);
    }
  });

  test('that is aborted leaves the earlier store', async () => {
    const output = await buildStore('<old/>');
    const before = contentsOf(output);
    await expect(mergeStores(thirds, output, { signal: AbortSignal.abort() })).rejects.toMatchObject({
      code: 'ABORTED',
    });
    expect(contentsOf(output)).toEqual(before);
  });
});

describe('the shares of an export', () => {
  const fields = { id: '@id', row: 'position()', rows: 'last()' };

  test.for([
    {},
    { format: 'jsonl' },
    { fields, format: 'tsv' },
    { fields, offset: 5, limit: 3 },
    { limit: 0, fields },
  ] as const)('in order are the whole export, with %j', async (options) => {
    const store = openTestStore(await merged(thirds));
    const xpath = '//book | //author';
    const whole = store.export(xpath, options);
    const text = [...whole].join('');
    for (const count of [1, 7]) {
      const shares = Array.from({ length: count }, (_, before) =>
        store.export(xpath, { ...options, shard: `${before + 1}/${count}` }),
      );
      expect(shares.flatMap((share) => [...share]).join('')).toBe(text);
      for (const { columns, rows } of shares) {
        expect(columns).toEqual(whole.columns);
        expect(Math.abs(rows - whole.rows / count)).toBeLessThan(1);
      }
    }
  });
});

test('the commands shard, merge and export', () => {
  const workspace = new Workspace();
  const run = (command: string) => workspace.run(...command.split(' '));
  expect(run('index library.xml --shard 1/2').stderr).toMatch(
    /^Indexed shard 1\/2 of library.xml \(0 documents.* into tapes\/library-1-of-2 /,
  );
  expect(run('index library.xml --shard 2/2').status).toBe(0);
  expect(run('info tapes/library-1-of-2').stdout).toMatch(/^shard +1\/2$/m);
  expect(run('merge tapes/library-1-of-2')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('missing -o'),
  });
  expect(run('merge tapes/library-2-of-2 tapes/library-1-of-2 -o all').stderr).toMatch(
    /^Merged 2 stores .* into all /,
  );
  expect(run('export all /library --field @name --shard 1/2').stdout).toBe('name\r\nReading Room\r\n');
  expect(run('export all /library --field @name --shard 2/2')).toEqual({ status: 0, stdout: '', stderr: '' });
  expect(run('export all /nothing --shard 2/2').status).toBe(1);
});
