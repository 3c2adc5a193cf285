import fs from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, onTestFinished, test } from 'vitest';
import { addToStore, buildStore } from '../../src/build/build-store.js';
import { cutIntoRuns } from '../../src/build/threads/runs.js';
import { addDocuments, buildIndex, rebuildStore, removeDocuments, XmlTapeError } from '../../src/index.js';
import { nameInputs } from '../../src/input/sources/inputs.js';
import { readManifest } from '../../src/storage/commit/manifest.js';
import { guarded } from '../../src/support/checks.js';
import { leftoversIn, tapeFiles } from '../faults/outcomes.js';
import { buildStoreFrom, expectSound, openTestStore, streamOf, temporaryFolder } from '../helpers/stores.js';

/** With this limit, twelve documents of 1 kB make four runs. */
const SMALL = { pageSize: 512, leastBytesToCut: 4000 };
const document = (content: string, bytes = 1000) => `<r k="v">${content}</r>`.padEnd(bytes);
const numbered = (count: number, bytes?: number) =>
  Array.from({ length: count }, (_, n) => document(`<n${n}>${n}</n${n}>`, bytes));
const newStore = () => join(temporaryFolder(), 'store');

function filesOf(contents: (string | Buffer)[]) {
  const folder = temporaryFolder();
  return contents.map((content, index) => {
    const file = join(folder, `${index}.xml`);
    fs.writeFileSync(file, content);
    return file;
  });
}

function contentOf(path: string) {
  expectSound(path);
  expect(leftoversIn(path)).toEqual([]);
  const store = openTestStore(path);
  const nodes = Array.from(store.query('//node() | //@*'), (node) => [node.id, node.name, node.xml()]);
  return { documents: [...store.documents()], nodes };
}

const tapesOf = (path: string) =>
  readManifest(path).parts.map(({ files }) => files.map(({ tapes }) => tapes));

function watchWorkers() {
  const counts = { started: 0, running: 0 };
  const onWorker = (worker) => {
    counts.started++;
    counts.running++;
    worker.once('exit', () => counts.running--);
  };
  process.on('worker', onWorker);
  onTestFinished(() => void process.off('worker', onWorker));
  return counts;
}

describe('cutting inputs into runs', () => {
  function runLengths(sizes: number[], ending = 'xml') {
    const folder = temporaryFolder();
    const files = sizes.map((size, index) => {
      // Files of one size are links to one empty file of that length.
      const [sparse, file] = [join(folder, `${size}`), join(folder, `${index}.${ending}`)];
      if (!fs.existsSync(sparse)) fs.writeFileSync(sparse, '');
      fs.truncateSync(sparse, size);
      fs.linkSync(sparse, file);
      return file;
    });
    const inputs = nameInputs(files, {});
    const runs = cutIntoRuns([], inputs, {});
    expect(runs.flatMap((run) => run.inputs)).toEqual(inputs);
    return runs.map((run) => run.inputs.length);
  }

  test('small inputs make one run, and large ones a bounded number of even runs', () => {
    expect(runLengths([0, 0])).toEqual([2]);
    expect(runLengths(Array(15).fill(1e6))).toEqual([15]);
    expect(runLengths(Array(96).fill(1e6))).toEqual(Array(8).fill(12));
    expect(runLengths(Array(1280).fill(3e7), 'xml.gz')).toEqual(Array(64).fill(20));
  });

  test('small files stay with a large neighbour', () => {
    expect(runLengths([10, 5e7, 10, 5e7, 10])).toHaveLength(2);
  });
});

test('the store, the reports and the progress do not depend on the number of threads', async () => {
  const contents = numbered(12)
    .with(1, document('a & b'))
    .with(4, document('&undefined;'))
    .with(7, document('c & d'))
    .with(10, document('&undefined;'));
  const files = filesOf(contents);
  const good = files.filter((_, index) => index !== 4 && index !== 10);
  const expected = contentOf(await buildStoreFrom(good, { recover: true }));
  const workers = watchWorkers();
  const tapes = [];
  for (const threads of [1, 2, 3]) {
    const path = newStore();
    const reports = [];
    const progress = [];
    workers.started = 0;
    await buildStore(files, path, {
      ...SMALL,
      threads,
      recover: true,
      skipBad: true,
      onRepair: ({ document }) => reports.push(document),
      onSkip: (name, error) => reports.push([name, error instanceof XmlTapeError, error.code]),
      onProgress: (step) => progress.push(step),
    });
    expect(workers).toEqual({ started: threads - 1, running: 0 });
    expect(contentOf(path)).toEqual(expected);
    const skip = (index: number) => [files[index], true, 'XML_MALFORMED'];
    expect(reports).toEqual([files[1], skip(4), files[7], skip(10)]);
    const read = progress.map(({ bytesRead }) => bytesRead);
    expect(read).toEqual(read.toSorted((a, b) => a - b));
    expect(progress.pop()).toEqual({ phase: 'indexing', bytesRead: 12_000, totalBytes: 12_000 });
    expect(progress.every(({ phase }) => phase === 'reading')).toBe(true);
    tapes.push(tapesOf(path));
  }
  expect(tapes[0]).toHaveLength(4);
  expect(tapes).toEqual([tapes[0], tapes[0], tapes[0]]);
});

test('the error is that of the first bad file, though a later one fails sooner', async () => {
  // The caller's thread reaches the last run while the worker is still starting on the second.
  const files = filesOf(
    numbered(12).with(4, document('<open>')).with(9, document('<open>')).with(7, document('&')),
  );
  const failures = [];
  for (const threads of [1, 2]) {
    const path = newStore();
    const error = await buildStore(files, path, { ...SMALL, threads }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(XmlTapeError);
    expect(fs.existsSync(path)).toBe(false);
    failures.push([error.code, error.message]);
  }
  expect(failures[0]).toEqual(['XML_MALFORMED', expect.stringContaining(`${files[4]}:1:`)]);
  expect(failures[1]).toEqual(failures[0]);
});

test.each(['signal', 'callback'])('a %s stops every thread, and leaves the old store', async (how) => {
  const path = await buildStoreFrom(streamOf('<old/>'));
  const before = contentOf(path);
  const workers = watchWorkers();
  const controller = new AbortController();
  const cause = new Error('enough');
  const onProgress = ({ bytesRead }) => {
    // Only a worker's report can take the count this far.
    if (bytesRead <= 9000) return;
    if (how === 'callback') throw cause;
    controller.abort(cause);
  };
  const options = {
    ...SMALL,
    threads: 2,
    signal: controller.signal,
    onProgress: guarded('onProgress', onProgress),
  };
  await expect(buildStore(filesOf(numbered(12)), path, options)).rejects.toMatchObject({
    code: 'ABORTED',
    cause,
  });
  expect(workers).toEqual({ started: 1, running: 0 });
  expect(contentOf(path)).toEqual(before);
});

test('a stream among files keeps its place', async () => {
  const inputs = [...filesOf(numbered(12))].toSpliced(4, 0, streamOf('<s/>') as never);
  const path = newStore();
  await buildStore(inputs, path, { ...SMALL, threads: 2 });
  expect(contentOf(path).documents).toEqual(inputs.with(4, 'stdin'));
});

test('a small change leaves the parts of a large build alone, and a large one merges them', async () => {
  const files = filesOf(numbered(8, 150_000));
  const path = newStore();
  await buildStore(files, path, { pageSize: 4096, leastBytesToCut: 1e6, threads: 1 });
  const built = tapeFiles(path);
  expect(readManifest(path).parts).toHaveLength(4);
  await addDocuments(path, streamOf('<s/>'));
  await removeDocuments(path, 'stdin');
  expect(tapeFiles(path)).toEqual(built);
  const more = filesOf(numbered(8, 150_000));
  await addToStore(more, path, { leastBytesToCut: 1e6, threads: 2 });
  expect(readManifest(path).parts).toHaveLength(4);
  expect(contentOf(path)).toEqual(contentOf(await buildStoreFrom([...files, ...more])));
});

test.each([0, 1.5, '2'])('threads cannot be %o', async (threads) => {
  const refusal = { code: 'INVALID_ARGUMENT', message: expect.stringContaining('threads must be') };
  await expect(buildIndex('a.xml', newStore(), { threads })).rejects.toMatchObject(refusal);
  await expect(addDocuments(newStore(), 'a.xml', { threads })).rejects.toMatchObject(refusal);
  await expect(rebuildStore(newStore(), { threads })).rejects.toMatchObject(refusal);
});

describe('skipBad', () => {
  const long = 'secret '.repeat(400_000);
  test.each([
    ['an empty file', ''],
    ['a cut-off start tag', '<secret a="1" b='],
    ['a cut-off leaf', '<secret><leaf>text'],
    ['a cut-off long text', `<secret>${long}`],
    ['a second root', '<secret/><secret/>'],
    ['too deep a file', '<secret>'.repeat(10_001)],
    ['cut-off gzip', gzipSync(`<secret>${long}</secret>`).subarray(0, -100)],
  ])('leaves no trace of %s', async (_, bad) => {
    const files = filesOf([bad, '<a>1<b/></a>', bad, '<!--c--><a x="y">2</a>', bad]);
    let last: unknown;
    const path = await buildStoreFrom([...files, `${files[0]}.missing`], {
      skipBad: true,
      onProgress: (progress) => {
        last = progress;
      },
    });
    const without = await buildStoreFrom([files[1], files[3]]);
    expect(contentOf(path)).toEqual(contentOf(without));
    expect(tapesOf(path)).toEqual(tapesOf(without));
    const total = files.reduce((sum, file) => sum + fs.statSync(file).size, 0);
    expect(last).toEqual({ phase: 'indexing', bytesRead: total, totalBytes: total });
  });

  test('reads a file once', async () => {
    const files = filesOf(['<a/>', '<bad>', '<b/>']);
    const path = await buildStoreFrom(files, { skipBad: true, onSkip: () => fs.rmSync(files[0]) });
    expect(contentOf(path).documents).toEqual([files[0], files[2]]);
  });

  test('keeps the older document that a skipped file would have replaced', async () => {
    const files = filesOf(['<a>old</a>', '<b>old</b>']);
    const path = await buildStoreFrom(files);
    fs.writeFileSync(files[0], '<a>new');
    fs.writeFileSync(files[1], '<b>new</b>');
    await addDocuments(path, files, { skipBad: true });
    expect(Array.from(openTestStore(path).query('/*'), (node) => node.xml())).toEqual([
      '<a>old</a>',
      '<b>new</b>',
    ]);
    expect([contentOf(path).documents, readManifest(path).parts.length]).toEqual([files, 1]);
  });

  test('fails for a bad stream, and when every run is skipped', async () => {
    await expect(buildStoreFrom(streamOf('<a>'), { skipBad: true })).rejects.toMatchObject({
      code: 'XML_MALFORMED',
    });
    const files = filesOf(Array(12).fill(document('<open>')));
    await expect(buildStore(files, newStore(), { ...SMALL, threads: 2, skipBad: true })).rejects.toThrow(
      'every input was skipped',
    );
  });
});
