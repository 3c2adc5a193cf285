/**
 * After each of a series of random changes, a store must answer as libxml2 does on each of its documents in
 * turn. XMLTAPE_ROUNDS sets how many times every kind of change is made, and XMLTAPE_SEED the first seed.
 */

import { expect, test } from 'vitest';
import { readManifest } from '../../../src/storage/commit/manifest.js';
import { Random } from '../../helpers/random.js';
import { mixedDocument, recordDocument } from '../../helpers/random-documents.js';
import { Expressions } from '../../helpers/random-expressions.js';
import { recordPath } from '../../helpers/random-record-queries.js';
import { randomTree, randomTwig, SHAPES, type Tree, toXml } from '../../helpers/random-twigs.js';
import { openTestStore, TINY } from '../../helpers/stores.js';
import { Agreement } from './agreement.js';
import { Changes } from './changes.js';

const ROUNDS = Number(process.env.XMLTAPE_ROUNDS ?? 1);
const SEED = Number(process.env.XMLTAPE_SEED ?? 1);
const STRATEGIES = ['auto', 'dfs', 'bfs', 'segsj', 'level'] as const;

/** Each would go wrong if it strayed into a neighbouring or a removed document. */
const BOUNDARY_QUERIES = [
  ...['/', '/*', '//node()', "//*[@k = '7']", '//*[@k > 2]/@k', "id('i1 i2')", "//*[id('i3')]"],
  ...['//b[1]/following::a[1]', '//b[1]/preceding::*[1]', '/*/following::*', '/*/preceding-sibling::node()'],
  ...['//*[@k = /*/*/@k]', '/*[count(//*) mod 2 = 0]', "//*[@k = id('i1')/@k]"],
];
const NODE_QUERIES = [
  '/*',
  '//a',
  './/b | ..',
  'following::*',
  'preceding::a',
  "id('i1')",
  'ancestor::node()',
];

const FAMILIES = [
  {
    family: 'small documents of every kind of node',
    makeXml: (random: Random) => mixedDocument(random, random.between(1, 16)),
    makeQuery: (random: Random) => new Expressions(random).absolutePath(),
    queries: 14,
  },
  {
    family: 'documents of many records',
    makeXml: (random: Random) => recordDocument(random, random.between(20, 70)),
    makeQuery: recordPath,
    queries: 6,
  },
];
const LAYOUTS = [
  { layout: 'the defaults', build: {}, open: {} },
  {
    layout: 'compression and the smallest pages',
    build: { compress: true, pageSize: TINY.pageSize },
    open: { bufferPages: TINY.bufferPages },
  },
];

function statesOf(path: string) {
  const { parts } = readManifest(path);
  const removedAt = parts.findLastIndex(({ removed }) => removed !== undefined);
  const states = [`parts: ${parts.length}`];
  if (removedAt >= 0)
    states.push(parts.length === 1 ? 'removed from the only part' : 'removed from one of several');
  if (removedAt > 0) states.push('removed from a later part');
  return states;
}

function shuffled<Item>(random: Random, items: readonly Item[]) {
  const keyed = items.map((item) => ({ item, key: random.fraction() }));
  return keyed.sort((a, b) => a.key - b.key).map(({ item }) => item);
}

const runs = FAMILIES.flatMap((family) => LAYOUTS.map((layout) => ({ ...family, ...layout })));

test.each(runs.map((run, index) => ({ ...run, seed: SEED + index })))(
  'seed $seed: $family, with $layout',
  async ({ seed, makeXml, makeQuery, queries, build, open }) => {
    const random = new Random(Math.imul(seed, 0x2c1b3c6d));
    // Twigs follow these, so that they match in documents that are present and in ones that were removed.
    const trees: Tree[] = SHAPES.map((shape) => randomTree(random, shape, 30));
    const changes = new Changes(random, () =>
      random.chance(0.35) ? toXml(random, random.pick(trees)) : makeXml(random),
    );
    const { model, path } = changes;
    const reached = new Set<string>();
    const matchCounts: number[] = [];

    const after = async (change: Promise<void>) => {
      await change;
      for (const state of statesOf(path)) reached.add(state);
      const store = openTestStore(path, open);
      const agreement = new Agreement(store, model.documents, random);
      agreement.expectSameContents();
      agreement.expectNoNodeInGaps();
      for (const query of shuffled(random, BOUNDARY_QUERIES).slice(0, 5)) agreement.expectSameMatches(query);
      for (let left = queries; left > 0; left--)
        matchCounts.push(agreement.expectSameMatches(makeQuery(random)));
      for (const tree of trees) {
        const { xpath, hasPredicate } = randomTwig(random, tree);
        matchCounts.push(
          agreement.expectSameMatches(xpath, hasPredicate ? STRATEGIES : [...STRATEGIES, 'range']),
        );
      }
      if (model.names.length > 0) for (const query of NODE_QUERIES) agreement.expectSameNode(query);
      store.close();
    };

    await after(changes.build(build));
    await after(changes.remove(model.names.slice(1, 3)));
    await after(changes.addPadded());
    await after(changes.remove(model.names.slice(-2, -1)));
    await after(changes.addStream());
    for (let round = 0; round < ROUNDS; round++) {
      for (const change of shuffled(random, changes.kinds)) await after(change.call(changes));
    }
    await after(changes.remove(model.names.slice(0, 1)));
    await after(changes.remove(model.names));
    await after(changes.addFolder());
    model.remove(model.names);

    expect([...reached]).toEqual(
      expect.arrayContaining([
        ...['parts: 0', 'parts: 1', 'parts: 2', 'parts: 3'],
        ...['removed from the only part', 'removed from one of several', 'removed from a later part'],
      ]),
    );
    expect(matchCounts.filter((count) => count > 0).length / matchCounts.length).toBeGreaterThan(0.3);
  },
  60_000 * ROUNDS,
);
