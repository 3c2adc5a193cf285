/** Structural joins on regions. One side is sorted, and the other side probes it in any order. */

import { lowerBound } from '../support/lower-bound.js';
import { sortIds } from './sort-ids.js';

/** A sorted list of ids, split into buckets by value so that a search examines only a few ids. */
export class Points {
  private readonly ids: Int32Array;
  private readonly least: number;
  private readonly shift: number;
  private readonly partitionStarts: Int32Array;

  /** Sorts `ids` in place. */
  constructor(ids: Int32Array) {
    this.ids = sortIds(ids);
    this.least = ids[0] ?? 0;
    const span = (ids[ids.length - 1] ?? 0) - this.least;
    this.shift = Math.max(0, Math.clz32(ids.length) - Math.clz32(span));
    const starts = new Int32Array((span >> this.shift) + 2);
    for (let i = 0; i < ids.length; i++) starts[((ids[i] - this.least) >> this.shift) + 1]++;
    for (let i = 1; i < starts.length; i++) starts[i] += starts[i - 1];
    this.partitionStarts = starts;
  }

  countBelow(id: number): number {
    if (id <= this.least) return 0;
    const { partitionStarts: starts } = this;
    const partition = (id - this.least) >> this.shift;
    if (partition >= starts.length - 1) return this.ids.length;
    return lowerBound(this.ids, id, starts[partition], starts[partition + 1]);
  }

  /** Marks with 1 each node that has one of these points among its descendants. */
  heldBy(ids: Int32Array, lasts: Int32Array): Uint8Array {
    const marks = new Uint8Array(ids.length);
    for (let i = 0; i < ids.length; i++) {
      const next = this.countBelow(ids[i] + 1);
      marks[i] = Number(next < this.ids.length && this.ids[next] <= lasts[i]);
    }
    return marks;
  }
}

/** The regions of a set of nodes. The regions may be nested. */
export class Regions {
  private readonly starts: Points;
  private readonly lasts: Int32Array;

  /** Sorts both arrays in place. */
  constructor(ids: Int32Array, lasts: Int32Array) {
    this.starts = new Points(ids);
    this.lasts = sortIds(lasts);
  }

  /** Marks with 1 each id that is inside a region, which means that more regions start before it than end. */
  enclosing(ids: Int32Array): Uint8Array {
    const marks = new Uint8Array(ids.length);
    for (let i = 0; i < ids.length; i++) {
      const started = this.starts.countBelow(ids[i]);
      marks[i] = Number(started > 0 && this.lasts[started - 1] >= ids[i]);
    }
    return marks;
  }
}
