import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { firstMergedPart } from '../../../src/build/merge-policy.js';
import { addDocuments, removeDocuments } from '../../../src/index.js';
import { readManifest } from '../../../src/storage/commit/manifest.js';
import type { Store } from '../../../src/store/types.js';
import {
  buildStore,
  buildStoreFrom,
  expectSound,
  openTestStore,
  streamOf,
  temporaryFolder,
} from '../../helpers/stores.js';

const padded = (content: string, bytes: number) => `<r>${content}<!--${'.'.repeat(bytes)}--></r>`;
const add = (path: string, name: string, xml: string) => addDocuments(path, streamOf(xml), { name });
const texts = (store: Store, xpath: string) => Array.from(store.query(xpath), (node) => node.text());
const fileNames = (path: string) =>
  readManifest(path).parts.flatMap(({ files }) => files.map(({ name }) => name));
const bytesOnDisk = (path: string) =>
  readdirSync(path).reduce((total, name) => total + statSync(join(path, name)).size, 0);

function writeFiles(contents: Record<string, string>) {
  const folder = temporaryFolder();
  for (const [name, text] of Object.entries(contents)) writeFileSync(join(folder, name), text);
  return folder;
}

test("a small add or remove leaves a large part's files untouched", async () => {
  const folder = writeFiles({ 'large.xml': padded('<n>1</n>', 600_000), 'small.xml': '<r><n>2</n></r>' });
  const path = await buildStoreFrom(folder);
  const names = fileNames(path);
  const stamps = () =>
    names.map((name) => statSync(join(path, name))).map(({ ino, mtimeMs, size }) => [ino, mtimeMs, size]);
  const before = stamps();
  await add(path, 'new', '<r><n>3</n></r>');
  await removeDocuments(path, join(folder, 'small.xml'));
  expect(stamps()).toEqual(before);
  expect(texts(openTestStore(path), '//n')).toEqual(['1', '3']);
});

test('the space of removed documents is reclaimed once they are over a quarter of their part', async () => {
  const folder = writeFiles(
    Object.fromEntries([1, 2, 3, 4, 5].map((n) => [`${n}.xml`, padded(`<n>text ${n}</n>`, 200_000)])),
  );
  const path = await buildStoreFrom(folder, { compress: false });
  const full = bytesOnDisk(path);
  await removeDocuments(path, join(folder, '2.xml'));
  expect(bytesOnDisk(path)).toBeGreaterThanOrEqual(full);
  await removeDocuments(path, join(folder, '4.xml'));
  expect(bytesOnDisk(path)).toBeLessThan(full * 0.65);
  const stored = Buffer.concat(fileNames(path).map((name) => readFileSync(join(path, name))));
  expect([1, 2, 4].map((n) => stored.includes(`text ${n}`))).toEqual([true, false, false]);
  expect(texts(openTestStore(path), '//n')).toEqual(['text 1', 'text 3', 'text 5']);
});

test('200 adds leave few parts, and every document in order', async () => {
  const path = await buildStore(padded('<n>0</n>', 30_000));
  const partCounts: number[] = [];
  for (let n = 1; n <= 200; n++) {
    await add(path, `document ${n}`, padded(`<n>${n}</n>`, 30_000));
    partCounts.push(readManifest(path).parts.length);
  }
  expect(Math.max(...partCounts)).toBeGreaterThan(1);
  expect(Math.max(...partCounts)).toBeLessThanOrEqual(4);
  expect(texts(openTestStore(path), '//n')).toEqual(Array.from({ length: 201 }, (_, n) => String(n)));
  expect(readdirSync(path)).toHaveLength(fileNames(path).length + 1);
  expectSound(path);
});

test.each([1e3, 1e5, 1e7, 1e8])(
  'the merge policy keeps parts few, and rewrites bounded, over 200 adds of %d bytes',
  (bytes) => {
    let parts: { live: number; removed: number }[] = [];
    let rewritten = 0;
    for (let adds = 1; adds <= 200; adds++) {
      const first = firstMergedPart(parts, bytes);
      const merged = parts.slice(first).reduce((total, { live }) => total + live, 0);
      rewritten += merged;
      parts = [...parts.slice(0, first), { live: merged + bytes, removed: 0 }];
      // Parts of half a gigabyte or more are not merged again.
      expect(parts.filter(({ live }) => live < 2 ** 29).length).toBeLessThanOrEqual(7);
    }
    expect(rewritten / 200).toBeLessThan(2 ** 18 + bytes * 20);
  },
);

test('an open store goes on showing what it held, after its files are replaced', async () => {
  const path = await buildStore('<r><n>old</n></r>', { name: 'old' });
  const reader = openTestStore(path);
  const oldFiles = fileNames(path);
  await add(path, 'new', '<r><n>new</n></r>');
  await removeDocuments(path, 'old');
  expect(readdirSync(path).filter((name) => oldFiles.includes(name))).toEqual([]);
  expect([reader.isCurrent(), texts(reader, '//n')]).toEqual([false, ['old']]);
  const reopened = openTestStore(path);
  expect([reopened.isCurrent(), texts(reopened, '//n')]).toEqual([true, ['new']]);
});

test('an empty store answers every kind of query', async () => {
  const path = await buildStore('<r/>');
  await removeDocuments(path, 'stdin');
  const store = openTestStore(path);
  const scalars = [
    'count(//*)',
    'string()',
    'name()',
    'boolean(/)',
    "lang('en')",
    'sum(//n)',
    "count(id('a'))",
    '1 + 1',
  ];
  expect(scalars.map((xpath) => store.evaluate(xpath))).toEqual([0, '', '', false, false, 0, 0, 2]);
  expect([store.explain('//a[b]').rows, store.hint('//a'), [...store.export('//a')]]).toEqual([
    0,
    undefined,
    [],
  ]);
});

test.each([{}, { compress: true, pageSize: 512 }])(
  'a merge keeps what the DTD did, without the source files: %o',
  async (options) => {
    const long = 'long & '.repeat(900);
    const escaped = long.replaceAll('&', '&amp;');
    const folder = writeFiles({
      'tools.dtd': `<!ATTLIST tool code ID #REQUIRED metal CDATA "iron" sizes NMTOKENS #IMPLIED xmlns:m CDATA "urn:m">
      <!ENTITY saw "S&#228;ge <m:mark>&#38;amp;</m:mark>">`,
      'tools.xml': `<!DOCTYPE r SYSTEM "tools.dtd"><?first x?><r><tool code="t1" sizes=" 1  2 ">&saw;</tool>
      <tool code="t2" metal="tin" note="${escaped}">${escaped}</tool><plain>${'x'.repeat(5000)}</plain>
      <short>a<![CDATA[<]]>\r\nb</short></r><!--last-->`,
    });
    const path = await buildStoreFrom(join(folder, 'tools.xml'), options);
    const nodesOf = (store: Store) =>
      Array.from(store.node(0).query('//node() | //@*'), (node) => [
        node.id,
        node.kind,
        node.name,
        node.text(),
        node.xml(),
      ]);
    const before = nodesOf(openTestStore(path));
    rmSync(folder, { recursive: true });

    await add(path, 'other', '<r><tool code="t1"/></r>');
    expectSound(path);
    const store = openTestStore(path);
    expect(store.info().parts).toBe(1);
    expect(nodesOf(store)).toEqual(before);
    expect(texts(store, "id('t1')")).toEqual(['Säge &']);
    expect(texts(store, "//tool[@metal = 'iron'][Q{urn:m}mark = '&']/@sizes")).toEqual(['1 2']);
    expect(store.query('//tool[. = $long][@note = $long]', { variables: { long } }).count()).toBe(1);
    expect(store.query('//short[. = $text]', { variables: { text: 'a<\nb' } }).count()).toBe(1);
  },
);
