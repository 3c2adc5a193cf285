import { beforeAll, expect, test } from 'vitest';
import type { Store } from '../../src/store/types.js';
import { openTestStore } from '../helpers/stores.js';
import { buildUnpacked, describeCorpus, readAnswers, testAnswers, testXQueryAnswers } from './corpus.js';

describeCorpus('Wikipedia', () => {
  const answers = readAnswers('wikipedia');
  let store: Store;
  let storeOverSource: number;

  beforeAll(async () => {
    const built = await buildUnpacked('data/wikipedia/wiki.xml.xz');
    store = openTestStore(built.path);
    storeOverSource = built.storeOverSource;
  });

  test('has all its answers', () => {
    expect(answers).toHaveLength(6);
  });

  test('has a store of at most 0.4 times the source', () => {
    expect(storeOverSource).toBeLessThanOrEqual(0.4);
  });

  test('ranks an Autism page first for "autism spectrum"', () => {
    const [best] = store.search('autism spectrum', { in: '(//_:page)[position() <= 206]' });
    expect(best.node.evaluate('string(_:title)')).toMatch(/^Autism/);
  });

  testAnswers(answers, () => store);
  testXQueryAnswers('wikipedia', 2, () => store);
});
