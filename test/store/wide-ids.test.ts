/** A store whose ids start at a large number must answer as the same store does when they start at 0. */

import { join } from 'node:path';
import { beforeAll, expect, test, vi } from 'vitest';
import { addToStore, buildStore } from '../../src/build/build-store.js';
import { tuneStore } from '../../src/index.js';
import { Catalog } from '../../src/store/catalog.js';
import { OPTIONS } from '../helpers/differences.js';
import { forStore } from '../helpers/oracle-dialect.js';
import { Random } from '../helpers/random.js';
import { mixedDocument } from '../helpers/random-documents.js';
import { Expressions } from '../helpers/random-expressions.js';
import { buildStore as buildOne, openTestStore, streamOf, temporaryFolder } from '../helpers/stores.js';

// Each of these puts a power of two inside the store.
const FIRST_IDS = [2 ** 31 - 70, 2 ** 32 - 70, 2 ** 40 - 70];

let path: string;

beforeAll(async () => {
  const random = new Random(1);
  const next = () => [streamOf(mixedDocument(random, 24))];
  path = join(temporaryFolder(), 'store');
  await buildStore(next(), path, { pageSize: 512 });
  for (const name of ['b', 'c', 'd']) await addToStore(next(), path, { name, partNodes: 1 });
});

async function startingAt<Result>(firstId: number, open: () => Result) {
  const original = Catalog.open;
  const spy = vi.spyOn(Catalog, 'open');
  spy.mockImplementation((folder, options) => original(folder, { ...options, firstId }));
  try {
    return await open();
  } finally {
    spy.mockRestore();
  }
}

/** Reads a result in every way. A namespace node's fraction depends on the size of its id, so it is left out. */
function answerOf(store, firstId: number, query: string, context?: number, options = {}) {
  const from = context === undefined ? store : store.node(firstId + context);
  const value = from.evaluate(query, { ...OPTIONS, ...options });
  if (typeof value !== 'object') return value;
  const place = (id: number) => Math.floor(id) - firstId;
  return {
    nodes: Array.from(value, (node) => [
      place(node.id),
      node.kind,
      node.document,
      node.text(),
      store.node(node.id).xml(),
    ]),
    ids: Array.from(value.ids(), place),
    count: value.count(),
    texts: value.texts(),
  };
}

test.for(FIRST_IDS)('queries and exports are exact from the id %i on', async (firstId) => {
  const plain = openTestStore(path);
  const wide = await startingAt(firstId, () => openTestStore(path, { cache: true }));
  const all = plain.query('/ | //node() | //@*').ids();
  expect(all).toBeInstanceOf(Int32Array);
  expect(all.length).toBeGreaterThan(140);
  expect([...wide.query('/ | //node() | //@*').ids()]).toEqual(Array.from(all, (id) => firstId + id));
  const random = new Random(firstId % 1009);
  const fixed = ['//namespace::*', '(//namespace::* | //@*)/..', '(//*)[last() - 40]', '//*[/*/@*]'];
  for (let round = 0; round < 120; round++) {
    const query = fixed[round] ?? forStore(new Expressions(random).any());
    const context = !fixed[round] && random.chance(0.4) ? random.between(0, all.length - 1) : undefined;
    const options = !fixed[round] && random.chance(0.2) ? { offset: 1, limit: 30 } : {};
    expect(answerOf(wide, firstId, query, context, options), query).toEqual(
      answerOf(plain, 0, query, context, options),
    );
  }
  expect(wide.query('(//*)[last() - 40]').ids()[0]).toBe(
    firstId + (plain.query('//*').ids().at(-41) as number),
  );
  for (const fields of [undefined, { name: 'name()', children: '*', roots: 'count(/*/*)' }])
    expect([...wide.export('//*', { fields })].join('')).toBe([...plain.export('//*', { fields })].join(''));
  expect([wide.info(), wide.verify()]).toEqual([plain.info(), plain.verify()]);
});

test.for(FIRST_IDS)('tune saves exact results from the id %i on', async (firstId) => {
  const tuned = await buildOne(`<r>${'<a>x</a>'.repeat(100)}</r>`);
  const report = await startingAt(firstId, () => tuneStore(tuned, { workload: ['//a'], timingMs: 0 }));
  expect(report.saved).toBe(1);
  const store = await startingAt(firstId, () => openTestStore(tuned, { cache: true, cacheBytes: 0 }));
  const matches = store.query('//a');
  const expected = Array.from({ length: 100 }, (_, index) => firstId + 2 + index * 2);
  expect([[...matches.ids()], Array.from(matches, ({ id }) => id)]).toEqual([expected, expected]);
  expect(matches.stats.strategy).toBe('cache');
});

test('namespace nodes that no exact id is left for are refused', async () => {
  const declarations = Array.from({ length: 70 }, (_, index) => ` xmlns:p${index}="urn:${index}"`).join('');
  const many = await buildOne(`<r${declarations}/>`);
  const store = await startingAt(2 ** 46, () => openTestStore(many));
  expect(store.query('/r/namespace::p61').texts()).toEqual(['urn:61']);
  expect(() => store.query('/r/namespace::p62').texts()).toThrow('too many namespaces');
});
