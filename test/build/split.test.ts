import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { addDocuments, buildIndex, rebuildStore, removeDocuments } from '../../src/index.js';
import { Random } from '../helpers/random.js';
import { spelledDocument } from '../helpers/random-spellings.js';
import { buildStoreFrom, expectSound, openTestStore, streamOf, temporaryFolder } from '../helpers/stores.js';

vi.mock('../../src/build/limits.js', async (original) => ({
  ...(await original<object>()),
  MAX_NODES: 400,
  FULL_PIECE_NODES: 40,
}));

const records = (count: number, from = 0) =>
  Array.from({ length: count }, (_, i) => `<r n="${from + i}"><t>${from + i}</t></r>`).join('');
const piecesOf = (store) => [...store.query('/')].map((document) => document.xml());
const namesIn = (path: string) => [...openTestStore(path).documents()];

test.for([3, 65_536])(
  'each piece is under a copy of its ancestors, read %i bytes at a time',
  async (size) => {
    const prolog = '<!DOCTYPE p:site [<!ATTLIST items kind CDATA "all"><!ENTITY e "é">]>';
    const root = `<p:site\nxmlns:p="urn:p" by='&amp;>' xmlns="urn:d" xml:lang="fr">`;
    const xml = `${prolog}${root}<head/><items of="&e;">${records(25)}</items><foot/></p:site><!--end-->`;
    const store = openTestStore(await buildStoreFrom(streamOf(xml, size), { split: true, name: 'big.xml' }));
    const items = store.query('/*/_:items').ids();
    const itemsTag = /<items[^>]*>/.exec(piecesOf(store)[0])?.[0];
    expect([...store.documents()]).toEqual(['big.xml', 'big.xml#piece-2', 'big.xml#piece-3']);
    expect(piecesOf(store).slice(1)).toEqual([
      `${root}${itemsTag}${records(10, 9)}</items></p:site>`,
      `${root}${itemsTag}${records(6, 19)}</items><foot/></p:site>\n<!--end-->`,
    ]);
    expect(piecesOf(store)[0].endsWith(`<head/>${itemsTag}${records(9)}</items></p:site>`)).toBe(true);
    expect(items).toHaveLength(3);
    const underCopies = '/p:site[@by = "&>"]/_:items[@of = "é"][@kind = "all"]/_:r[lang("fr")]/_:t';
    expect(store.query(underCopies).texts()).toEqual(Array.from({ length: 25 }, (_, i) => `${i}`));
  },
);

test('a cut keeps every text, comment and instruction, however the document is written', async () => {
  let cut = 0;
  for (let seed = 1; seed <= 5; seed++) {
    const random = new Random(seed);
    const xml = spelledDocument(random, 80).source;
    const whole = openTestStore(await buildStoreFrom(streamOf(xml)));
    const split = openTestStore(await buildStoreFrom(streamOf(xml, random.between(1, 200)), { split: true }));
    for (const query of ['//text() | //comment() | //processing-instruction()', '//*[not(node())]/@*'])
      expect(split.query(query).texts(), `seed ${seed}`).toEqual(whole.query(query).texts());
    for (const piece of piecesOf(split).slice(1)) await buildStoreFrom(streamOf(piece));
    if (split.info().documents > 1) cut++;
  }
  expect(cut).toBeGreaterThan(1);
});

test('a document that does not fill a piece is not cut, wherever it is in its part', async () => {
  const folder = temporaryFolder();
  const xml = `<a>${records(9)}</a>`;
  for (const name of ['1.xml', '2.xml', '3.xml']) writeFileSync(join(folder, name), xml);
  expect(piecesOf(openTestStore(await buildStoreFrom(folder, { split: true })))).toEqual([xml, xml, xml]);
});

test("a document's name replaces or removes all its pieces, and a piece's name only that piece", async () => {
  const path = await buildStoreFrom(streamOf('<other/>'), { name: 'other' });
  const add = (count: number) =>
    addDocuments(path, streamOf(`<a>${records(count)}</a>`), { name: 'big', split: true });
  await add(35);
  await rebuildStore(path);
  await removeDocuments(path, 'big#piece-3');
  expect(namesIn(path)).toEqual(['other', 'big', 'big#piece-2', 'big#piece-4']);
  await add(15);
  expectSound(path);
  expect(namesIn(path)).toEqual(['other', 'big', 'big#piece-2']);
  expect(openTestStore(path).evaluate('count(//r)')).toBe(15);
  await removeDocuments(path, 'big');
  expect(namesIn(path)).toEqual(['other']);
});

test('a fault after a cut has its place in the whole document, and changes nothing', async () => {
  const path = await buildStoreFrom(streamOf('<old/>'), { name: 'old' });
  const xml = `<a>${records(30)}\n</b>`;
  await expect(buildIndex(streamOf(xml, 100), path, { split: true })).rejects.toThrow(/^stdin:2:/);
  expect(namesIn(path)).toEqual(['old']);
});

test('a file that is skipped after a cut leaves none of its pieces', async () => {
  const folder = temporaryFolder();
  const documents = ['<first/>', `<a>${records(35)}</b>`, `<a>${records(15)}</a>`];
  for (const [index, xml] of documents.entries()) writeFileSync(join(folder, `${index}.xml`), xml);
  const path = await buildStoreFrom(folder, { split: true, skipBad: true });
  expect(namesIn(path)).toEqual(['0.xml', '2.xml', '2.xml#piece-2'].map((name) => join(folder, name)));
  expect(openTestStore(path).evaluate('count(//r)')).toBe(15);
});

test('the error for too many nodes suggests --split, which then works', async () => {
  const xml = `<a>${records(101)}</a>`;
  await expect(buildStoreFrom(streamOf(xml))).rejects.toThrow(/400 nodes.*--split/s);
  const store = openTestStore(await buildStoreFrom(streamOf(xml), { split: true }));
  expect(store.evaluate('count(/a/r)')).toBe(101);
});
