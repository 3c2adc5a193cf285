import { beforeAll, expect, test } from 'vitest';
import type { Store } from '../../src/store/types.js';
import { openTestStore } from '../helpers/stores.js';
import { buildUnpacked, describeCorpus, readAnswers, testAnswers, testXQueryAnswers } from './corpus.js';

describeCorpus('OpenStreetMap', () => {
  const answers = readAnswers('osm');
  let store: Store;
  let storeOverSource: number;

  beforeAll(async () => {
    const built = await buildUnpacked('data/osm/osm.xml.gz');
    store = openTestStore(built.path);
    storeOverSource = built.storeOverSource;
  });

  test('has all its answers', () => {
    expect(answers).toHaveLength(10);
  });

  test('has a store of at most 0.5 times the source', () => {
    expect(storeOverSource).toBeLessThanOrEqual(0.5);
  });

  testAnswers(answers, () => store);
  testXQueryAnswers('osm', 4, () => store);
});
