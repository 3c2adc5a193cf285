/** `contains` equals a search of plain strings, whichever way the store finds the text. */

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { addDocuments, buildIndex, mergeStores, removeDocuments } from '../../src/index.js';
import { Random } from '../helpers/random.js';
import { flattened, proseDocument, randomNeedle, type TextNode } from '../helpers/random-text.js';
import { openTestStore, TINY, temporaryFolder } from '../helpers/stores.js';

type Has = (node: TextNode | undefined) => boolean;

const isElement = (node: TextNode) => node.kind === 'element';
const isText = (node: TextNode) => node.kind === 'text';
const named = (name: string) => (node: TextNode) => node.name === name;
const [isA, isB] = [named('a'), named('b')];

const FORMS: Record<string, (node: TextNode, has: Has) => boolean> = {
  '//*[contains(., $n)]': (node, has) => isElement(node) && has(node),
  '//a[contains(string(.), $n)]': (node, has) => isA(node) && has(node),
  '/r[contains(., $n)]': (node, has) => node.name === 'r' && has(node),
  '//text()[contains(., $n)]': (node, has) => isText(node) && has(node),
  '//node()[contains(., $n)]': (node, has) => node.kind !== 'attribute' && has(node),
  '//@*[contains(., $n)]': (node, has) => node.kind === 'attribute' && has(node),
  '//*[contains(@k, $n)]': (node, has) => isElement(node) && has(node.below.find(named('k'))),
  '//*[contains(text(), $n)]': (node, has) => isElement(node) && has(node.below.find(isText)),
  '//b[not(contains(a, $n))]': (node, has) => isB(node) && !has(node.below.find(isA)),
  '//a[b[contains(., $n)]]': (node, has) => isA(node) && node.below.filter(isB).some(has),
  '//*[contains(a/b, $n)]': (node, has) =>
    isElement(node) &&
    has(
      node.below
        .filter(isA)
        .flatMap(({ below }) => below)
        .find(isB),
    ),
  '//a[contains(.//b, $n) or contains(@m, $n)]': (node, has) =>
    isA(node) && (has(flattened(node).find(isB)) || has(node.below.find(named('m')))),
  '//b[position() > 0 and contains(., $n)]': (node, has) => isB(node) && has(node),
};

/** Checks every form with some needles, and returns the accesses that answered. */
function expectRightAnswers(
  path: string,
  roots: TextNode[],
  random: Random,
  bufferPages: number | undefined,
) {
  const store = openTestStore(path, { bufferPages });
  const nodes = roots.flatMap(flattened);
  const ids = store.query('//node() | //@*').ids();
  expect(ids.length).toBe(nodes.length);
  const accesses = new Set<string>();
  for (const needle of random.several(8, 8, () => randomNeedle(random, nodes))) {
    const has: Has = (node) => (node?.value ?? '').includes(needle);
    for (const [query, holds] of Object.entries(FORMS)) {
      const matches = store.query(query, { variables: { n: needle } });
      const found = random.chance(0.2) ? Array.from(matches, ({ id }) => id) : matches.ids();
      const wanted = ids.filter((_, index) => holds(nodes[index], has));
      expect(found.join(), `${query} with ${JSON.stringify(needle)}`).toBe(wanted.join());
      for (const access of matches.stats.strategy.split('+')) accesses.add(access);
    }
  }
  return [...accesses];
}

test.each([
  { seed: 1, textIndex: false, bufferPages: TINY.bufferPages, compress: false },
  { seed: 2, textIndex: false, bufferPages: 40, compress: true },
  { seed: 3, textIndex: true, bufferPages: 16, compress: false },
  { seed: 4, textIndex: true, bufferPages: undefined, compress: true },
])(
  'through adds, removes and merges: %j',
  async ({ seed, bufferPages, ...layout }) => {
    const random = new Random(seed);
    const folder = temporaryFolder();
    const [path, other, merged] = ['store', 'other', 'merged'].map((name) => join(folder, name));
    const documents = [120, 10, 40, 60].map((size, index) => ({
      ...proseDocument(random, size),
      file: join(folder, `${index}.xml`),
    }));
    for (const { file, xml } of documents) writeFileSync(file, xml);
    const [first, second, third, fourth] = documents;
    const options = { ...layout, pageSize: TINY.pageSize };
    const check = (store: string, held: typeof documents) =>
      expectRightAnswers(
        store,
        held.map(({ root }) => root),
        random,
        bufferPages,
      );

    await buildIndex([first.file, second.file], path, options);
    const accesses = check(path, [first, second]);
    await addDocuments(path, third.file);
    await removeDocuments(path, [second.file]);
    accesses.push(...check(path, [first, third]));
    await buildIndex(fourth.file, other, options);
    await mergeStores([path, other], merged);
    accesses.push(...check(merged, [first, third, fourth]));

    expect(accesses).toContain('text-scan');
    expect(accesses.includes('text-index')).toBe(layout.textIndex);
  },
  60_000,
);
