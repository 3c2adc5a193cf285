import { beforeAll, expect, test } from 'vitest';
import type { Store } from '../../src/store/types.js';
import { buildStoreFrom, openTestStore } from '../helpers/stores.js';
import { corpusPath, describeCorpus, readAnswers, testAnswers } from './corpus.js';

describeCorpus('dblp, in ISO-8859-1 with the entities of its DTD', () => {
  const answers = readAnswers('dblp');
  let store: Store;

  beforeAll(async () => {
    const path = await buildStoreFrom(corpusPath('data/dblp/dblp.xml'));
    store = openTestStore(path, { bufferPages: 256 });
  });

  test('has all its answers', () => {
    expect(answers).toHaveLength(10);
  });

  testAnswers(answers, () => store);
});
