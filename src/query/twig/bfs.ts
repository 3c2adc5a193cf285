import { ROOT_CHUNK } from '../../tapes/chunks.js';
import type { Part } from '../../tapes/part.js';
import { includes } from '../ids.js';
import { anyBelow } from './chunk-sets.js';
import { ExtentRuns } from './extent-runs.js';
import type { ResolvedPath, ResolvedStep } from './resolve.js';
import { Traversal, YES } from './traversal.js';

/**
 * The paper's QueryPath with the method BFS (§4.1). It finds all matches of a step before taking the next.
 */
export function breadthFirst(part: Part, path: ResolvedPath): ExtentRuns {
  const roots = new Frontier(ROOT_CHUNK, 0, part.chunks.segmentCount(ROOT_CHUNK));
  const { runs: found } = new BreadthFirst(part).match(roots, path, false);
  const runs = new ExtentRuns(part);
  for (let run = 0; run < found.length; run += RUN_FIELDS)
    runs.addSegments(found[run + FROM], found[run + TO]);
  return runs;
}

const CHUNK = 0;
const FROM = 1;
const TO = 2;
const RUN_FIELDS = 3;

/** A set of segments, stored as (chunk, from, to) runs of consecutive segments. */
class Frontier {
  readonly runs: number[];

  constructor(...runs: number[]) {
    this.runs = runs;
  }

  add(chunk: number, from: number, to: number): void {
    const { runs } = this;
    const last = runs.length - RUN_FIELDS;
    if (last >= 0 && runs[last + TO] === from && runs[last + CHUNK] === chunk) runs[last + TO] = to;
    else runs.push(chunk, from, to);
  }
}

class BreadthFirst extends Traversal {
  /**
   * Matches `path` from the segments in `start`. In the mode EXISTING, the last step stops at its first
   * match.
   */
  match(start: Frontier, path: ResolvedPath, isExisting: boolean): Frontier {
    let frontier = start;
    for (let index = 0; index < path.length && frontier.runs.length > 0; index++) {
      frontier = this.takeStep(frontier, path[index], isExisting, isExisting && index === path.length - 1);
    }
    return frontier;
  }

  protected exists(segment: number, chunk: number, path: ResolvedPath): boolean {
    return this.match(new Frontier(chunk, segment, segment + 1), path, true).runs.length > 0;
  }

  private takeStep(
    contexts: Frontier,
    step: ResolvedStep,
    isExisting: boolean,
    stopsAtFirst: boolean,
  ): Frontier {
    const matches = new Frontier();
    // Contexts may be nested. Expanding each segment only once keeps the matches distinct.
    const isNew =
      step.deep && contexts.runs.length > RUN_FIELDS ? this.firstVisitTest(step, isExisting) : undefined;
    for (let level = contexts; level.runs.length > 0; ) {
      const { runs } = level;
      level = new Frontier();
      for (let run = 0; run < runs.length; run += RUN_FIELDS) {
        for (let segment = runs[run + FROM]; segment < runs[run + TO]; segment++) {
          if (isNew && !isNew(segment)) continue;
          this.fetchAllChildren(segment, runs[run + CHUNK], step, matches, level);
          if (stopsAtFirst && matches.runs.length > 0) return matches;
        }
      }
    }
    return matches;
  }

  /**
   * Returns a test that is true the first time it sees a segment. A predicate's step runs many times over few
   * segments, so it uses a small set. A step of the main path runs once over many, so it uses an array.
   */
  private firstVisitTest(step: ResolvedStep, isExisting: boolean): (segment: number) => boolean {
    if (isExisting) {
      const seen = new Set<number>();
      return (segment) => seen.size < seen.add(segment).size;
    }
    const seen = this.memoFor(step);
    return (segment) => {
      if (seen.get(segment) === YES) return false;
      seen.set(segment, YES);
      return true;
    };
  }

  /**
   * Adds the matching children to `matches`. Adds to `onward` the children below which a `//` step may match.
   */
  private fetchAllChildren(
    segment: number,
    chunk: number,
    step: ResolvedStep,
    matches: Frontier,
    onward: Frontier,
  ): void {
    const { segments, chunks } = this.part;
    for (
      let block = segments.firstBlock(segment), end = segments.firstBlock(segment + 1);
      block < end;
      block++
    ) {
      const childChunk = segments.blockChunk(block, chunk);
      const canMatch = includes(step.chunks, childChunk);
      const canMatchBelow = step.deep && anyBelow(chunks, step.chunks, childChunk);
      if (!canMatch && !canMatchBelow) continue;
      const from = segments.blockStart(block);
      const to = from + segments.blockSize(block);
      if (canMatchBelow) onward.add(childChunk, from, to);
      if (!canMatch) continue;
      if (step.conditions.length === 0) {
        matches.add(childChunk, from, to);
        continue;
      }
      for (let child = from; child < to; child++) {
        if (this.passes(child, childChunk, step)) matches.add(childChunk, child, child + 1);
      }
    }
  }
}
