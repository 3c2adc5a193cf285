import { expect, test } from 'vitest';
import {
  FIRST_RUN,
  failureOf,
  msIn,
  RUNS_3_TO_9,
  RUNS_6_TO_15,
  ratioOf,
  STEADY_STATE,
  summarise,
  TENTH_RUN,
} from '../../bench/experiments/peers/comparison.js';
import { speedTargets } from '../../bench/experiments/peers/speed-goals.js';

const RIGHT = { count: 5, checksum: 'aa' };
const OTHER_TEXT = { count: 5, checksum: 'bb' };

function outcome(name, ms, answer = RIGHT) {
  return { name, isOracle: name === 'pugixml', early: { runsMs: Array(15).fill(ms) }, answer };
}

function heat(peers, { id = 'Q', kind = 'value', ours = outcome('xmltape', 2), known = undefined } = {}) {
  return { query: { id, kind }, ours, peers, known };
}

test('a period counts its runs from 1 and includes both ends', () => {
  const timed = { early: { runsMs: Array.from({ length: 15 }, (_, index) => index + 1) }, steadyMs: 0.5 };
  const periods = [FIRST_RUN, TENTH_RUN, RUNS_3_TO_9, RUNS_6_TO_15, STEADY_STATE];
  expect(periods.map((period) => msIn(timed, period))).toEqual([1, 10, 6, 10.5, 0.5]);
});

test('the last run stands in for runs that the time limit cut off', () => {
  expect(msIn({ early: { runsMs: [9, 7] } }, RUNS_6_TO_15)).toBe(7);
});

test('the ratio is to the faster of the named peers, even when that peer is wrong', () => {
  const peers = [
    outcome('pugixml', 40),
    outcome('basex', 10, OTHER_TEXT),
    { name: 'slow', early: 'timed out' },
  ];
  expect(ratioOf(heat(peers), FIRST_RUN)).toBe(5);
  expect(ratioOf(heat(peers), FIRST_RUN, ['pugixml'])).toBe(20);
});

test('the right count with the wrong text has no ratio, even when an oracle shares it', () => {
  const wrong = heat([outcome('pugixml', 40)], { known: OTHER_TEXT });
  expect(failureOf(wrong)).toContain('checksum');
  expect(ratioOf(wrong, FIRST_RUN)).toBeUndefined();
});

test('a timed run must find as many matches as the checked one', () => {
  const ours = { ...outcome('xmltape', 2), early: { count: 4, runsMs: [2] } };
  expect(failureOf(heat([], { ours, known: RIGHT }))).toContain('found 4');
});

test('without a known checksum, only an oracle can prove us wrong', () => {
  expect(failureOf(heat([outcome('pugixml', 4, OTHER_TEXT)]))).toContain('checksum');
  expect(failureOf(heat([outcome('pugixml', 4, OTHER_TEXT)], { known: { count: 5 } }))).toContain('checksum');
  expect(failureOf(heat([outcome('basex', 4, OTHER_TEXT)]))).toBeUndefined();
});

test('the summary covers the queries that a peer finished', () => {
  const heats = [...[4, 8, 250].map((ms) => heat([outcome('basex', ms)])), heat([{ early: 'skipped' }])];
  expect(summarise(heats, FIRST_RUN)).toEqual({
    queries: 3,
    geometricMean: expect.closeTo(10),
    median: 4,
    minimum: 2,
  });
});

test('one wrong answer withholds the summary', () => {
  const peers = [outcome('basex', 6)];
  expect(summarise([heat(peers), heat(peers, { known: OTHER_TEXT })], FIRST_RUN)).toBeUndefined();
});

test('a goal is judged only with its peers, all of its queries and a document of full size', () => {
  const verdicts = (peer, omittedQueries = [], isFullSize = true) =>
    speedTargets({ family: 'osm', omittedQueries }, 'text', [heat([outcome(peer, 8)])], isFullSize).map(
      ({ verdict }) => verdict,
    );
  const unjudged = ['not judged', 'not judged'];
  expect(verdicts('pugixml')).toEqual(['MISSED', 'met']);
  expect(verdicts('basex')).toEqual(unjudged);
  expect(verdicts('pugixml', [{ id: 'R' }])).toEqual(unjudged);
  expect(verdicts('pugixml', [], false)).toEqual(unjudged);
});

test("XMark's early goal for value queries leaves out VX3", () => {
  const peers = (ms) => [outcome('basex', ms), outcome('pugixml', ms)];
  const heats = [heat(peers(40), { id: 'VX1' }), heat(peers(1), { id: 'VX3' })];
  const dataset = { family: 'xmark', omittedQueries: [{ id: 'QX1', kind: 'pc-path' }] };
  expect(speedTargets(dataset, 'ids', heats, true)).toMatchObject([
    { measured: '20.0x', goal: 'at least 10x', verdict: 'met' },
    { measured: '20.0x', goal: 'at least 3x', verdict: 'met' },
  ]);
});
