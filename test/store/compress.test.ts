import { describe, expect, test } from 'vitest';
import { storeOf, TINY } from '../helpers/stores.js';

const records = Array.from(
  { length: 3000 },
  (_, i) => `<a n="${i}">größe ${i} ${'word '.repeat(i % 90)}</a>`,
);
const xml = `<r>${records.join('')}</r>`;

describe.each([{}, TINY, { pageSize: 65_536, bufferPages: 4 }])(
  'a compressed store with %o',
  async (options) => {
    const store = await storeOf(xml, { ...options, compress: true });

    test('has a far smaller document tape', () => {
      const { tapes, sourceBytes } = store.info();
      expect(sourceBytes).toBe(Buffer.byteLength(xml));
      expect(tapes.document).toBeLessThan(sourceBytes / 10);
    });

    test('gives every subtree, in any order', () => {
      const nodes = [...store.query('//a')];
      const scattered = nodes.map((_, i) => (i * 1237) % nodes.length);
      expect(scattered.map((i) => nodes[i].xml())).toEqual(scattered.map((i) => records[i]));
      expect(store.node(1).xml()).toBe(xml);
      expect(store.query("//a[contains(., 'e 29')]").count()).toBe(111);
    });
  },
);

test('a text that ends exactly on a block is whole', async () => {
  const exact = `<r>${'x'.repeat(8 * 4092 * 2 - 7)}</r>`;
  expect((await storeOf(exact, { compress: true })).node(1).xml()).toBe(exact);
});
