/** Changes to stores of format 1, and `rebuild` of stores of any format. */

import { cpSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { MAX_CLUSTERS, MAX_TAG_CHARACTERS, MAX_TAGS } from '../../src/build/limits.js';
import { mergeableRuns } from '../../src/build/merge-policy.js';
import { addDocuments, rebuildStore, removeDocuments, tuneStore } from '../../src/index.js';
import { openRdfStore, rebuildRdf, updateRdf } from '../../src/rdf/index.js';
import { encodeManifest, readManifest } from '../../src/storage/commit/manifest.js';
import { buildStore, copyOfFormat1, openTestStore, streamOf, temporaryFolder } from '../helpers/stores.js';
import { rows } from '../rdf/support.js';

const NOTE = '<notes><e key="new">-30</e></notes>';

/** Verifies the store, and lists every node with all that a user can see of it. */
function contentOf(path: string) {
  const store = openTestStore(path);
  expect(store.verify().problems).toEqual([]);
  const nodes = store.query("/ | //node() | //@* | id('k7')/@key");
  return Array.from(nodes, (node) => [node.document, node.kind, node.name, node.text(), node.xml()]);
}

const formatsOf = (path: string) => readManifest(path).parts.map(({ format = 1 }) => format);
const isCompressed = (path: string) =>
  readManifest(path)
    .parts.at(-1)
    ?.files.some(({ tapes }) => 'values.text.deflate' in tapes);

describe('rebuild', () => {
  test.each(['plain', 'collection', 'tuned'])('converts the %s store and keeps every node', async (name) => {
    const path = copyOfFormat1(name);
    const before = contentOf(path);
    const { formatVersion, pageSize, sourceBytes, dNodes } = openTestStore(path).info();
    await rebuildStore(path);
    expect([formatVersion, contentOf(path)]).toEqual([1, before]);
    const after = { formatVersion: 2, parts: 1, pageSize, sourceBytes, dNodes };
    expect(openTestStore(path).info()).toMatchObject(after);
    expect(readManifest(path).parts[0].removed).toBeUndefined();
    await rebuildStore(path, { compress: false });
    expect(contentOf(path)).toEqual(before);
  });

  test('keeps the IDs that a DTD declared', async () => {
    const path = copyOfFormat1('collection');
    await rebuildStore(path);
    expect(openTestStore(path).evaluate("string(id('k101'))")).toBe('0.25');
  });

  test('drops saved results, whose ids it would outdate', async () => {
    const path = copyOfFormat1('collection');
    await tuneStore(path, { workload: ['//note'], timingMs: 0 });
    const ask = () => {
      const matches = openTestStore(path, { cache: true }).query('//note');
      return [[...matches.texts()], matches.stats.strategy === 'cache'];
    };
    expect(ask()).toEqual([['5° <dry>'], true]);
    await rebuildStore(path);
    expect(ask()).toEqual([['5° <dry>'], false]);
    expect(readdirSync(path)).toHaveLength(3);
  });

  test('compresses unless told not to, and later additions follow it', async () => {
    const path = await buildStore(NOTE, { compress: false });
    for (const compress of [undefined, false]) {
      await rebuildStore(path, { compress });
      expect(isCompressed(path)).toBe(compress ?? true);
      await addDocuments(path, streamOf(NOTE), { name: 'more.xml' });
      expect(isCompressed(path)).toBe(compress ?? true);
    }
  });

  test('takes a store with no documents', async () => {
    const path = await buildStore(NOTE);
    await removeDocuments(path, 'stdin');
    await rebuildStore(path);
    expect(openTestStore(path).info()).toMatchObject({ formatVersion: 2, parts: 0, documents: 0 });
  });

  test('changes nothing when it is aborted or refused', async () => {
    const path = copyOfFormat1('tuned');
    const names = readdirSync(path);
    await expect(rebuildStore(path, { signal: AbortSignal.abort() })).rejects.toMatchObject({
      code: 'ABORTED',
    });
    await expect(rebuildStore(path, { compress: 'no' })).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' });
    expect([readdirSync(path), formatsOf(path)]).toEqual([names, [1]]);
    const empty = temporaryFolder();
    await expect(rebuildStore(join(empty, 'none'))).rejects.toMatchObject({ code: 'STORE_NOT_FOUND' });
    expect(readdirSync(empty)).toEqual([]);
    await expect(rebuildStore(copyOfFormat1('rdf'))).rejects.toMatchObject({ code: 'STORE_KIND' });
  });

  test.each([
    ['bytes', 2 ** 30],
    ['tags', MAX_TAGS],
    ['tagBytes', MAX_TAG_CHARACTERS],
    ['clusters', MAX_CLUSTERS],
  ])('merges no parts that together could have too many %s', (measure, limit) => {
    const loadOf = (share: number) => ({
      bytes: 1,
      tags: 1,
      tagBytes: 1,
      clusters: 1,
      [measure]: share * limit,
    });
    expect(mergeableRuns([2, 0.5, 0.5, 0.25, 1], loadOf)).toEqual([[2], [0.5, 0.5], [0.25], [1]]);
  });
});

describe('a store of format 1', () => {
  test('takes a document, and compresses the new part', async () => {
    const path = copyOfFormat1('tuned');
    const before = contentOf(path);
    await addDocuments(path, streamOf(NOTE));
    expect(contentOf(path)).toEqual([...before, ...contentOf(await buildStore(NOTE))]);
    expect([formatsOf(path), isCompressed(path)]).toEqual([[2], true]);
  });

  test('gives up a document', async () => {
    const path = copyOfFormat1('collection');
    const before = contentOf(path);
    await removeDocuments(path, 'log.xml');
    expect(contentOf(path)).toEqual(before.filter(([document]) => document === 'feed.xml'));
    expect(formatsOf(path)).toEqual([1]);
  });

  test('is queried, tuned and rebuilt with a part of format 2 after its own', async () => {
    const path = copyOfFormat1('collection');
    const added = await buildStore(NOTE, { pageSize: 512 });
    const expected = [...contentOf(path), ...contentOf(added)];
    // The parts are joined by hand, because `add` would merge parts as small as these.
    const manifest = readManifest(path);
    manifest.parts.push(...readManifest(added).parts);
    cpSync(added, path, { recursive: true });
    writeFileSync(join(path, 'manifest.xmltape'), encodeManifest(manifest));
    await tuneStore(path, { workload: ['//e[. < -24.5]'], timingMs: 0 });
    expect([formatsOf(path), contentOf(path)]).toEqual([[1, 1, 2], expected]);
    for (const cache of [false, true])
      expect(openTestStore(path, { cache }).query('//e[. < -24.5]').texts()).toEqual([
        '-25',
        '-24.75',
        '-30',
      ]);
    await rebuildStore(path);
    expect([formatsOf(path), contentOf(path)]).toEqual([[2], expected]);
  });
});

describe('an RDF store of format 1', () => {
  async function stateOf(path: string) {
    const store = openRdfStore(path);
    try {
      expect(store.verify().problems).toEqual([]);
      const { formatVersion, parts, pageSize, namedGraphs, timedStatements } = store.info();
      const quads = (await store.match().toArray()).map((quad) => JSON.stringify(quad)).sort();
      const readings = rows(store, 'SELECT ?x { ?g <http://example.org/reads> ?x }', { during: '1500/1502' });
      return { formatVersion, parts, pageSize, namedGraphs, timedStatements, quads, readings };
    } finally {
      store.close();
    }
  }

  test('is rebuilt as one part with the same statements, times and graphs', async () => {
    const path = copyOfFormat1('rdf');
    const before = await stateOf(path);
    expect(before).toMatchObject({ formatVersion: 1, parts: 2, readings: ['"100"', '"102"'] });
    expect(before.quads).toHaveLength(622);
    await rebuildRdf(path);
    expect(await stateOf(path)).toEqual({ ...before, formatVersion: 2, parts: 1 });
  });

  test('takes and gives up statements beside its old part', async () => {
    const path = copyOfFormat1('rdf');
    const before = await stateOf(path);
    const statement = () => streamOf('<a:s> <a:p> <a:o> .');
    await updateRdf(path, { add: statement() }, { format: 'ntriples' });
    expect([formatsOf(path), (await stateOf(path)).quads.length]).toEqual([[1, 2], 623]);
    await updateRdf(path, { remove: statement() }, { format: 'ntriples' });
    expect(await stateOf(path)).toEqual(before);
  });
});
