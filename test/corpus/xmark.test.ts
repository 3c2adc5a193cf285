import { beforeAll, expect, test } from 'vitest';
import type { Store } from '../../src/store/types.js';
import { buildStoreFrom, openTestStore } from '../support/stores.js';
import { corpusPath, describeCorpus, isStructural, readAnswers, testAnswers } from './corpus.js';

describeCorpus('XMark factor 1', () => {
  const answers = readAnswers('xmark-f1').filter(isStructural);
  let store: Store;

  beforeAll(async () => {
    const path = await buildStoreFrom(corpusPath('data/xmark/xmark-f1.xml.gz'));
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

  test('has answers for QX1 to QX8', () => {
    expect(answers.map(({ id }) => id).join(' ')).toBe('QX1 QX2 QX3 QX4 QX5 QX6a QX6b QX7 QX8');
  });

  testAnswers(answers, () => store);
});
