import { beforeAll, expect, test } from 'vitest';
import type { Store } from '../../src/store/types.js';
import { buildStoreFrom, openTestStore } from '../support/stores.js';
import { corpusPath, describeCorpus, isStructural, readAnswers, testAnswers } from './corpus.js';

describeCorpus('the GUM treebank', () => {
  const answers = readAnswers('treebank').filter(isStructural);
  let store: Store;

  beforeAll(async () => {
    const path = await buildStoreFrom(corpusPath('data/treebank/gum.xml'));
    store = openTestStore(path, { bufferPages: 256 });
  });

  test('has answers for QT1 to QT8', () => {
    expect(answers.map(({ id }) => id).join(' ')).toBe('QT1 QT2 QT3 QT4 QT5 QT6 QT7 QT8');
  });

  testAnswers(answers, () => store);
});
