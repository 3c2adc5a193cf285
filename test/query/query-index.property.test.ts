/** Through adds, removes and tunes, a store gives the same results with the query index on and off. */

import { expect, test } from 'vitest';
import { tuneStore } from '../../src/index.js';
import type { QueryOptions, Store } from '../../src/store/types.js';
import { forStore, VARIABLES } from '../helpers/oracle-dialect.js';
import { Random } from '../helpers/random.js';
import { mixedDocument, NAMESPACES, recordDocument } from '../helpers/random-documents.js';
import { Expressions } from '../helpers/random-expressions.js';
import { recordPath } from '../helpers/random-record-queries.js';
import { openTestStore } from '../helpers/stores.js';
import { Changes } from '../store/collections/changes.js';

const ROUNDS = Number(process.env.XMLTAPE_ROUNDS ?? 6);
const SEED = Number(process.env.XMLTAPE_SEED ?? 1);
const BINDINGS = { namespaces: NAMESPACES, variables: VARIABLES };
const ENDINGS = [
  '/*',
  '//node()',
  '/..',
  '[@*]',
  '[1]',
  '[last()][*]',
  '/@*',
  '/following::*[1]',
  '[/*/*]/.',
];

function family(random: Random, query: string) {
  const longer = `${query}${random.pick(ENDINGS)}`;
  const union = `(${query} | //b)`;
  return [query, longer, `${longer}/text()`, union, `${union}/*`, `count(${longer})`, `string(${query})`];
}

function read(store: Store, xpath: string, way: number, range: QueryOptions) {
  const value = store.evaluate(xpath, { ...BINDINGS, ...(way > 2 && range) });
  if (typeof value !== 'object') return value;
  if (way % 3 === 0) return value.count();
  return (way % 3 === 1 ? value.ids() : Array.from(value, ({ id }) => id)).join();
}

test.each([
  { seed: SEED, cacheBytes: undefined, records: false },
  { seed: SEED + 1, cacheBytes: 12_000, records: false },
  { seed: SEED + 2, cacheBytes: 40_000, records: true },
])('seed $seed, in $cacheBytes bytes', async ({ seed, cacheBytes, records }) => {
  const random = new Random(Math.imul(seed, 0x2c1b3c6d));
  const changes = new Changes(random, () =>
    records ? recordDocument(random, 40) : mixedDocument(random, 14),
  );
  const makeQuery = () => forStore(records ? recordPath(random) : new Expressions(random).absolutePath());
  const pool = random
    .several(12, 12, makeQuery)
    .filter((query) => !/(\/|\.)\s*$/.test(query))
    .flatMap((query) => family(random, query));
  const seen = { hits: 0, extended: 0, firstHits: 0 };

  const compare = () => {
    const [on, off] = [true, false].map((cache) => openTestStore(changes.path, { cache, cacheBytes }));
    for (let draw = 0; draw < 250; draw++) {
      const [xpath, way] = [random.pick(pool), random.between(0, 5)];
      const range = { offset: random.between(0, 2), limit: random.between(0, 6) };
      expect(read(on, xpath, way, range), `${xpath}, way ${way}`).toEqual(read(off, xpath, way, range));
      const { strategy } = on.stats;
      seen.hits += Number(strategy === 'cache');
      seen.extended += Number(strategy.startsWith('cache+'));
      seen.firstHits += Number(draw < 3 && strategy === 'cache');
    }
    for (const store of [on, off]) store.close();
  };

  await changes.build({ pageSize: 512 });
  for (let round = 0; round < ROUNDS; round++) {
    await tuneStore(changes.path, {
      ...BINDINGS,
      workload: pool.filter(() => random.chance(0.6)),
      timingMs: 0,
    });
    compare();
    await (round % 2 === 0 ? changes.addFiles() : changes.remove());
    compare();
  }
  changes.model.remove(changes.model.names);
  expect(seen.hits).toBeGreaterThan(200);
  expect(seen.extended).toBeGreaterThan(10);
  expect(seen.firstHits).toBeGreaterThan(3);
});
