/** Scores records by BM25, and keeps the best. */

import type { QueryMeter } from '../support/query-meter.js';
import type { RecordText } from './snippet.js';

/** K1 sets how soon more occurrences stop raising a score, and B how much a long record is penalized. */
const K1 = 1.2;
const B = 0.75;

/** What a search found in one part. Its counts are of the required phrases, in the order of the search. */
export class Tally {
  /** The number of words in all the records. A word counts once for each record that holds it. */
  words = 0;
  /** For each phrase, the number of records that hold it. */
  readonly holders: number[];
  /** For each record that matches: its id within the part, its number of words, and each phrase's count. */
  readonly rows: number[] = [];

  constructor(phrases: number) {
    this.holders = new Array(phrases).fill(0);
  }
}

export interface PartResult {
  readonly tally: Tally;
  /** Prepares the snippet of a record that matched, given its number of words. */
  textOf(id: number, length: number): RecordText;
}

export interface Scored {
  /** The index of the record's tally. */
  readonly part: number;
  readonly id: number;
  readonly length: number;
  readonly score: number;
}

export interface Ranking {
  /** The best records, best first. Those with equal scores are in document order. */
  readonly best: Scored[];
  /** The number of records that match. */
  readonly total: number;
  /** The inverse document frequency of each phrase. */
  readonly weights: number[];
}

/** Finds the best `wanted` matches. `records` is the number of records that were searched. */
export function rank(tallies: readonly Tally[], records: number, wanted: number, meter: QueryMeter): Ranking {
  const sum = (figure: (tally: Tally) => number): number =>
    tallies.reduce((total, tally) => total + figure(tally), 0);
  const meanLength = sum(({ words }) => words) / records;
  const weights = (tallies[0]?.holders ?? []).map((_, phrase) => {
    const holders = sum((tally) => tally.holders[phrase]);
    return Math.log(1 + (records - holders + 0.5) / (holders + 0.5));
  });
  const rowLength = 2 + weights.length;
  const heap = new BestHeap(wanted);
  for (let part = 0; part < tallies.length && wanted > 0; part++) {
    const { rows } = tallies[part];
    for (let row = 0; row < rows.length; row += rowLength) {
      const damping = K1 * (1 - B + (B * rows[row + 1]) / meanLength);
      let score = 0;
      for (let phrase = 0; phrase < weights.length; phrase++) {
        const count = rows[row + 2 + phrase];
        score += (weights[phrase] * count * (K1 + 1)) / (count + damping);
      }
      if (score >= heap.leastScore) heap.offer({ part, id: rows[row], length: rows[row + 1], score });
      meter.tick();
    }
  }
  return { best: heap.sorted(), total: sum(({ rows }) => rows.length) / rowLength, weights };
}

function bestFirst(a: Scored, b: Scored): number {
  return b.score - a.score || a.part - b.part || a.id - b.id;
}

/** Keeps the best items that it is offered. Once it is full, it is a heap with the worst of them on top. */
class BestHeap {
  /** An item with a lower score than this cannot get in. */
  leastScore = 0;
  private readonly capacity: number;
  private readonly items: Scored[] = [];

  constructor(capacity: number) {
    this.capacity = capacity;
  }

  offer(item: Scored): void {
    const { items, capacity } = this;
    if (items.length < capacity) {
      if (items.push(item) < capacity) return;
      for (let at = capacity >> 1; at >= 0; at--) this.sink(items[at], at);
    } else if (bestFirst(item, items[0]) < 0) {
      this.sink(item, 0);
    }
    this.leastScore = items[0].score;
  }

  sorted(): Scored[] {
    return this.items.sort(bestFirst);
  }

  private sink(item: Scored, from: number): void {
    const { items } = this;
    let at = from;
    for (let child = 2 * at + 1; child < items.length; child = 2 * at + 1) {
      if (child + 1 < items.length && bestFirst(items[child + 1], items[child]) > 0) child++;
      if (bestFirst(items[child], item) < 0) break;
      items[at] = items[child];
      at = child;
    }
    items[at] = item;
  }
}
