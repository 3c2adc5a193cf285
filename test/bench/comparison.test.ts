import { expect, test } from 'vitest';
import { compare, summarise } from '../../bench/experiments/peers/comparison.js';

const ours = { count: 5, ms: 2 };
const peer = (outcome, isOracle = false) => ({ name: 'peer', isOracle, outcome });

test('the ratio is to the faster peer, even when that peer is wrong', () => {
  const peers = [peer({ count: 5, ms: 40 }), peer({ count: 1, ms: 10 }), peer('timed out')];
  expect(compare(ours, peers, 5)).toEqual({ expected: 5, isWrong: false, ratio: 5 });
});

test('our wrong answer has no ratio, even when an oracle shares it', () => {
  expect(compare(ours, [peer({ count: 5, ms: 40 }, true)], 6)).toEqual({ expected: 6, isWrong: true });
});

test('without an answer file, only an oracle can prove us wrong', () => {
  expect(compare(ours, [peer({ count: 0, ms: 4 }, true)]).isWrong).toBe(true);
  expect(compare(ours, [peer({ count: 0, ms: 4 })]).isWrong).toBe(false);
});

test('the summary covers the queries that a peer finished', () => {
  const comparisons = [peer({ count: 5, ms: 4 }), peer({ count: 5, ms: 100 }), peer('skipped')].map((one) =>
    compare(ours, [one], 5),
  );
  expect(summarise(comparisons)).toEqual({ queries: 2, geometricMean: expect.closeTo(10), minimum: 2 });
});

test('one wrong answer withholds the summary', () => {
  expect(summarise([{ isWrong: false, ratio: 3 }, { isWrong: true }])).toBeUndefined();
});
