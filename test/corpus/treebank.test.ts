import { beforeAll, expect, test } from 'vitest';
import type { Store } from '../../src/store/types.js';
import { buildStoreFrom, openTestStore } from '../helpers/stores.js';
import { corpusPath, describeCorpus, readAnswers, testAnswers } from './corpus.js';

describeCorpus('the GUM treebank', () => {
  const answers = readAnswers('treebank');
  let store: Store;

  beforeAll(async () => {
    const path = await buildStoreFrom(corpusPath('data/treebank/gum.xml'));
    store = openTestStore(path, { bufferPages: 256 });
  });

  test('has all its answers', () => {
    expect(answers).toHaveLength(10);
  });

  testAnswers(answers, () => store);
});
