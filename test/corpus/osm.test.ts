import { beforeAll, expect, test } from 'vitest';
import type { Store } from '../../src/store/types.js';
import { openTestStore } from '../helpers/stores.js';
import { buildUnpacked, describeCorpus, readAnswers, testAnswers, testXQueryAnswers } from './corpus.js';
import { testExports } from './exports.js';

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

  testExports(() => store, {
    flat: {
      records: '//node',
      numbers: {
        'count(*) FROM t': 'count(//node)',
        'sum(lat) FROM t': 'sum(//node/@lat)',
        'sum(id) FROM t': 'sum(//node/@id)',
        'sum(len(tag_k)) FROM t': 'count(//node/tag)',
        'count(*) FROM t WHERE year(timestamp) = 2012': 'count(//node[starts-with(@timestamp, "2012")])',
      },
    },
    nested: {
      records: '//way',
      numbers: {
        'count(*) FROM t': 'count(//way)',
        'sum(n.ref) FROM t, unnest(nd) u(n)': 'sum(//way/nd/@ref)',
        "sum(version) FROM t, unnest(tag) u(g) WHERE g.k = 'highway'":
          'sum(//way[tag/@k = "highway"]/@version)',
      },
    },
    linked: {
      records: '//way',
      numbers: {
        'count(*) FROM way': 'count(//way)',
        'sum(ref) FROM nd': 'sum(//way/nd/@ref)',
        "count(*) FROM nd JOIN tag USING (_parent) WHERE k = 'highway'":
          'count(//way[tag/@k = "highway"]/nd)',
        "sum(id) FROM way JOIN tag ON _parent = way._key WHERE k = 'name'": 'sum(//way[tag/@k = "name"]/@id)',
      },
    },
  });
});
