import { ROOT_CHUNK } from '../../tapes/chunks.js';
import type { Part } from '../../tapes/part.js';
import { includes } from '../ids.js';
import { anyBelow } from './chunk-sets.js';
import { ExtentRuns } from './extent-runs.js';
import type { ResolvedPath, ResolvedStep } from './resolve.js';
import { Traversal, YES } from './traversal.js';

/** QueryPath with the method BFS: it finds all the matches of one step before any of the next. */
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

/** Segments, as runs of neighbours in one chunk. */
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
  /** In the mode EXISTING, the last step ends at its first match. */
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

  private takeStep(contexts: Frontier, step: ResolvedStep, isExisting: boolean, wantsOne: boolean): Frontier {
    const matches = new Frontier();
    // Contexts may lie inside one another. No segment is expanded twice, so no match is found twice.
    const isNew =
      step.deep && contexts.runs.length > RUN_FIELDS ? this.firstVisits(step, isExisting) : undefined;
    for (let level = contexts; level.runs.length > 0; ) {
      const { runs } = level;
      level = new Frontier();
      for (let run = 0; run < runs.length; run += RUN_FIELDS) {
        for (let segment = runs[run + FROM]; segment < runs[run + TO]; segment++) {
          if (isNew && !isNew(segment)) continue;
          this.fetchAllChildren(segment, runs[run + CHUNK], step, matches, level);
          if (wantsOne && matches.runs.length > 0) return matches;
        }
      }
    }
    return matches;
  }

  /** A predicate's step runs many times over few segments, and a step of the main path once over many. */
  private firstVisits(step: ResolvedStep, isExisting: boolean): (segment: number) => boolean {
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

  /** Adds the children that match to `matches`, and those that a deep step must search below to `onward`. */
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
      const canLeadOn = step.deep && anyBelow(chunks, step.chunks, childChunk);
      if (!canMatch && !canLeadOn) continue;
      const from = segments.blockStart(block);
      const to = from + segments.blockSize(block);
      if (canLeadOn) onward.add(childChunk, from, to);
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
