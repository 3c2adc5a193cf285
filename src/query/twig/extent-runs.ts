import type { Part } from '../../tapes/part.js';
import { sortUnique } from '../sort-ids.js';

/** A twig's answer as disjoint ranges of the extents tape. It can be counted without reading any extent. */
export class ExtentRuns {
  /** The number of d-nodes. */
  count = 0;
  private readonly part: Part;
  /** The start and the end of each range, alternating. */
  private readonly bounds: number[] = [];

  constructor(part: Part) {
    this.part = part;
  }

  add(start: number, end: number): void {
    const { bounds } = this;
    if (bounds.length > 0 && bounds[bounds.length - 1] === start) bounds[bounds.length - 1] = end;
    else bounds.push(start, end);
    this.count += end - start;
  }

  addSegments(from: number, to: number): void {
    const { segments } = this.part;
    this.add(segments.firstExtent(from), segments.firstExtent(to));
  }

  /** Reads the extents, and returns their ids in document order. */
  ids(): Int32Array {
    const { bounds, part } = this;
    const ids = new Int32Array(this.count);
    for (let i = 0, at = 0; i < bounds.length; i += 2) {
      part.extents.copy(bounds[i], bounds[i + 1], ids, at);
      at += bounds[i + 1] - bounds[i];
    }
    return sortUnique(ids);
  }
}
