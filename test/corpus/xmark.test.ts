import { beforeAll, expect, test } from 'vitest';
import { folderBytes } from '../../bench/files.js';
import type { Store } from '../../src/store/types.js';
import { buildStoreFrom, openTestStore } from '../helpers/stores.js';
import { corpusPath, describeCorpus, readAnswers, testAnswers } from './corpus.js';

/** The size of the document once it is unpacked. */
const SOURCE_BYTES = 116_517_344;

describeCorpus('XMark factor 1', () => {
  const answers = readAnswers('xmark-f1');
  let path: string;
  let store: Store;

  beforeAll(async () => {
    path = await buildStoreFrom(corpusPath('data/xmark/xmark-f1.xml.gz'));
    store = openTestStore(path, { bufferPages: 256 });
  });

  test('has the known numbers of d-nodes, 1-index nodes and i-nodes', () => {
    expect(store.info()).toMatchObject({
      elements: 1_666_315,
      attributes: 381_878,
      dNodes: 2_048_193,
      oneIndexNodes: 548,
      fbIndexNodes: 486_601,
    });
  });

  test('has all its answers', () => {
    expect(answers).toHaveLength(19);
  });

  test('has a store of at most 0.7 times the source', () => {
    expect(folderBytes(path) / SOURCE_BYTES).toBeLessThanOrEqual(0.7);
  });

  test.each(answers.filter(({ id }) => id === 'VX1' || id === 'VX2'))(
    '$id and its subtrees take fewer than 200 pages from a cold buffer',
    ({ xpath, count }) => {
      const matches = openTestStore(path).query(xpath);
      expect([...matches].map((node) => node.xml())).toHaveLength(count);
      expect(matches.stats.physicalReads).toBeLessThan(200);
    },
  );

  testAnswers(answers, () => store);
});
