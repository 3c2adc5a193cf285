/** The records of one part as ranges of positions in its text index, and the count of a phrase in each. */

import { IntList } from '../storage/spill/int-list.js';
import type { QueryMeter } from '../support/query-meter.js';
import type { Nodes } from '../tapes/nodes.js';
import { firstAtLeast, type TextIndex } from '../tapes/text/text-index.js';
import type { TermRange } from '../tapes/text/vocabulary.js';
import type { PhrasePlaces } from './phrase-places.js';

/** The records that hold a phrase, by their ascending indexes, and its count in each. */
export interface Holders {
  readonly records: number[];
  readonly counts: number[];
}

/** The distinct positions at which some records start or end, and the index of each record's start and end among them. */
interface Bounds {
  readonly records: Int32Array;
  readonly positions: Float64Array;
  readonly starts: Int32Array;
  readonly ends: Int32Array;
}

export class RecordRanges {
  readonly starts: Float64Array;
  readonly ends: Float64Array;
  /** The sum of the ranges' lengths. */
  readonly words: number = 0;
  /** For each record, the greatest end so far. It ascends even when records nest, so it can be searched. */
  private readonly reach: Float64Array;
  private readonly index: TextIndex;
  private bounds: Bounds | undefined = undefined;

  constructor(index: TextIndex, nodes: Nodes, ids: Int32Array, meter: QueryMeter) {
    this.index = index;
    this.starts = new Float64Array(ids.length);
    this.ends = new Float64Array(ids.length);
    this.reach = new Float64Array(ids.length);
    for (let i = 0, reach = 0; i < ids.length; i++) {
      this.starts[i] = index.wordsBefore(ids[i]);
      this.ends[i] = index.wordsBefore(nodes.last(ids[i]) + 1);
      this.words += this.ends[i] - this.starts[i];
      reach = Math.max(reach, this.ends[i]);
      this.reach[i] = reach;
      meter.tick();
    }
  }

  /** Takes time in proportion to the occurrences, because it jumps over the records between them. */
  holdersOfPlaces({ inner, firsts, lasts }: PhrasePlaces): Holders {
    const { starts, ends, reach } = this;
    const holders: Holders = { records: [], counts: [] };
    for (let record = 0, nextInner = 0, nextSpan = 0; record < starts.length; ) {
      nextInner = firstAtLeast(inner, starts[record], nextInner);
      nextSpan = firstAtLeast(firsts, starts[record], nextSpan);
      const end = ends[record];
      const count =
        firstAtLeast(inner, end, nextInner) - nextInner + firstAtLeast(lasts, end, nextSpan) - nextSpan;
      if (count > 0) {
        holders.records.push(record);
        holders.counts.push(count);
      }
      const next = Math.min(
        nextInner < inner.length ? inner[nextInner] : Infinity,
        nextSpan < firsts.length ? firsts[nextSpan] : Infinity,
      );
      record = firstAtLeast(reach, next + 1, record + 1);
    }
    return holders;
  }

  /**
   * Takes time in proportion to the records, and does not list the positions of the terms. It looks only at the
   * records `among`, if they are given.
   */
  holdersOfTerms(terms: TermRange, among?: readonly number[]): Holders {
    const { records, positions, starts, ends } = among
      ? this.boundsOf(new Int32Array(among))
      : this.allBounds();
    const below = this.index.countBelow(terms, positions);
    const holders: Holders = { records: [], counts: [] };
    for (let i = 0; i < records.length; i++) {
      const count = below[ends[i]] - below[starts[i]];
      if (count === 0) continue;
      holders.records.push(records[i]);
      holders.counts.push(count);
    }
    return holders;
  }

  private allBounds(): Bounds {
    this.bounds ??= this.boundsOf(new Int32Array(this.starts.length).map((_, record) => record));
    return this.bounds;
  }

  private boundsOf(records: Int32Array): Bounds {
    const { length } = records;
    const [starts, ends] = [new Int32Array(length), new Int32Array(length)];
    const positions = new Float64Array(2 * length);
    let count = 0;
    const add = (position: number): number => {
      if (count === 0 || positions[count - 1] !== position) positions[count++] = position;
      return count - 1;
    };
    // Ranges nest or are apart, so a stack of the open ones yields the bounds in ascending order.
    const open = new IntList();
    for (let i = 0; i <= length; i++) {
      const start = i < length ? this.starts[records[i]] : Infinity;
      while (open.length > 0 && this.ends[records[open.items[open.length - 1]]] <= start) {
        const closed = open.pop();
        ends[closed] = add(this.ends[records[closed]]);
      }
      if (i === length) break;
      starts[i] = add(start);
      open.push(i);
    }
    return { records, positions: positions.subarray(0, count), starts, ends };
  }
}
