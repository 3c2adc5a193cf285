/** What a scan for `contains` reads, and what it leaves in the page buffer. */

import { beforeAll, describe, expect, test } from 'vitest';
import type { Store } from '../../src/index.js';
import { buildStore, copyOfFormat1, openTestStore } from '../helpers/stores.js';

const PAGES = 200;
/** Each `long` is on the document tape and each `short` on the values tape. Each kind fills about PAGES pages. */
const TEXTS = Array.from({ length: PAGES }, (_, n) => `<short>${`s${n} `.repeat(800)}</short>`).concat(
  Array.from({ length: PAGES / 20 }, (_, n) => `<long n="${n}">first ${`l${n} `.repeat(27_000)}</long>`),
);

function readsOf(store: Store, query: string) {
  const matches = store.query(query);
  matches.texts();
  return matches.stats;
}

describe.each([true, false])('with compress: %s', (compress) => {
  let path: string;
  beforeAll(async () => {
    path = await buildStore(`<r><name>hot</name>${TEXTS.join('')}</r>`, { compress });
  });

  test.each(['long', 'short', 'r'])('scans of %s that overflow the buffer leave the pages in use', (name) => {
    const store = openTestStore(path, { bufferPages: PAGES / 2 });
    expect(readsOf(store, '/r/name').physicalReads).toBeGreaterThan(0);
    for (let round = 0; round < 3; round++) {
      expect(readsOf(store, `//${name}[contains(., 'absent')]`).strategy).toContain('text-scan');
      expect(readsOf(store, '/r/name').physicalReads).toBe(0);
    }
  });

  test.each(['long', 'short'])('text of %s that fits is warm for the next query', (name) => {
    const store = openTestStore(path, { bufferPages: PAGES * 1.5 });
    readsOf(store, `//${name === 'long' ? 'short' : 'long'}[contains(., 'absent')]`);
    expect(readsOf(store, `//${name}[contains(., 'absent')]`).physicalReads).toBeGreaterThan(0);
    expect(readsOf(store, `//${name}[contains(., 'other')]`).physicalReads).toBe(0);
  });

  test('a scan skips the rest of a node after a match, and the nodes that are not wanted', () => {
    const store = openTestStore(path);
    const scanned = (predicates: string) => readsOf(store, `//long${predicates}/@n`).unindexedBytes;
    expect(scanned("[contains(., 'absent')]")).toBeGreaterThan(800_000);
    expect(scanned("[contains(., 'first')]")).toBeLessThan(100);
    expect(scanned("[@n = 1 or @n = 8][contains(., 'absent')]")).toBeLessThan(200_000);
  });

  test('the time limit stops a scan', () => {
    const query = `//long[${Array.from({ length: 200 }, (_, n) => `contains(., 'l${n}x')`).join(' or ')}]`;
    expect(() => openTestStore(path).query(query, { timeoutMs: 5 }).count()).toThrow(/past its limit/);
  });
});

test('a part of format 1 is searched by its string-values', () => {
  const store = openTestStore(copyOfFormat1('collection'));
  const texts = store.query('//*').texts();
  const longest = texts.reduce((a, b) => (b.length > a.length ? b : a));
  for (const needle of [longest, longest.slice(20, 60), 'e', '<', 'absent']) {
    const found = store.query('//*[contains(., $needle)]', { variables: { needle } }).texts();
    expect(found).toEqual(texts.filter((text) => text.includes(needle)));
  }
});

test('a tape that is long enough for a helper thread gives every match', async () => {
  const paragraph = (n: number) => `<p>${`${n} `.repeat(9000 + n)}end of ${n % 7}</p>`;
  const numbers = Array.from({ length: 500 }, (_, n) => n);
  const store = openTestStore(await buildStore(`<r>${numbers.map(paragraph).join('')}</r>`), {
    bufferPages: PAGES,
  });
  for (const rest of [0, 3, 6]) {
    const wanted = numbers.filter((n) => n % 7 === rest);
    const matches = store.query(`//p[contains(., ' end of ${rest}')]`);
    expect(matches.texts().map((text) => Number.parseInt(text, 10))).toEqual(wanted);
    expect(matches.stats.unindexedBytes).toBeGreaterThan(2 ** 24);
  }
}, 60_000);
