import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { beforeAll, expect, test } from 'vitest';
import { folderBytes } from '../../bench/files.js';
import { xmarkQuestions } from '../../bench/xquery/queries.js';
import type { Store } from '../../src/store/types.js';
import { buildStoreFrom, openTestStore } from '../helpers/stores.js';
import { corpusPath, describeCorpus, readAnswers, testAnswers } from './corpus.js';
import { testExports } from './exports.js';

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

  testExports(() => store, {
    flat: {
      records: '//person',
      numbers: {
        'count(*) FROM t': 'count(//person)',
        'count(homepage) FROM t': 'count(//person/homepage)',
        'sum(profile_income) FROM t': 'sum(//person/profile/@income)',
        'sum(len(watches_watch_open_auction)) FROM t': 'count(//person/watches/watch)',
      },
    },
    nested: {
      records: '//open_auction',
      numbers: {
        'count(*) FROM t': 'count(//open_auction)',
        'sum(reserve) FROM t': 'sum(//open_auction/reserve)',
        'sum(annotation.happiness) FROM t': 'sum(//open_auction/annotation/happiness)',
        'sum(b.increase) FROM t, unnest(bidder) u(b)': 'sum(//bidder/increase)',
      },
    },
    linked: {
      records: '//open_auction',
      numbers: {
        'sum(initial) FROM open_auction': 'sum(//open_auction/initial)',
        'count(*) FROM bidder': 'count(//bidder)',
        'sum(increase) FROM open_auction a JOIN bidder ON _parent = a._key WHERE initial > 100':
          'sum(//open_auction[initial > 100]/bidder/increase)',
      },
    },
  });

  const questions = xmarkQuestions();

  test('has the answers to all twenty of its XQuery queries', () => {
    expect(questions).toHaveLength(20);
  });

  test.each(questions)('$id in XQuery', ({ query, checksum }) => {
    const input = [...store.xquery(query).serialize()].join('');
    const canonical = execFileSync('xmllint', ['--c14n', '-'], { input, maxBuffer: 2 ** 28 });
    expect(createHash('sha256').update(canonical).digest('hex').slice(0, 16)).toBe(checksum);
  });
});
