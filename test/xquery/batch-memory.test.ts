import { expect, test } from 'vitest';
import { NodeBatch } from '../../src/xquery/stored/batch.js';
import { BatchMemory, type StoredPart } from '../../src/xquery/stored/stored-part.js';

const PATH = {};
const MEGABYTE_OF_LINKS = new Int32Array(1 << 15);

/** Asks each of some batches for a megabyte of links, round after round, and counts how often they are computed. */
function computations(batchCount: number, rounds: number) {
  const part = { memory: new BatchMemory() } as StoredPart;
  const batches = Array.from({ length: batchCount }, () => new NodeBatch(part, MEGABYTE_OF_LINKS));
  let count = 0;
  for (let round = 0; round < rounds; round++) {
    for (const batch of batches) {
      if (batch.knownLinks(PATH) || batch.isWaiting()) continue;
      batch.keepLinks(PATH, { target: batch, starts: batch.ids, ends: batch.ids });
      count++;
    }
  }
  return { perBatch: count / batchCount, kept: batches.filter((batch) => batch.knownLinks(PATH)).length };
}

test('a query that reads its nodes once keeps little', () => {
  expect(computations(500, 1).kept).toBeLessThanOrEqual(64);
});

test('a query that keeps coming back to its nodes gets room for them', () => {
  expect(computations(100, 1000).kept).toBe(100);
});

test('batches that can never all fit are not computed over and over', () => {
  const { perBatch, kept } = computations(1000, 3000);
  expect(perBatch).toBeLessThanOrEqual(5);
  expect(kept).toBeLessThanOrEqual(256);
});
