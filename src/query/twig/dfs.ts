import { ROOT_CHUNK } from '../../tapes/chunks.js';
import type { Part } from '../../tapes/part.js';
import { includes } from '../ids.js';
import { anyBelow } from './chunk-sets.js';
import { ExtentRuns } from './extent-runs.js';
import type { ResolvedPath, ResolvedStep } from './resolve.js';
import { NO, Traversal, UNKNOWN, YES } from './traversal.js';

/**
 * The paper's QueryPath with the method DFS (§4.1). It follows each child segment to the end of the path
 * before it tries the next child.
 */
export function depthFirst(part: Part, path: ResolvedPath): ExtentRuns {
  const runs = new ExtentRuns(part);
  const search = new DepthFirst(part);
  for (let root = 0; root < part.chunks.segmentCount(ROOT_CHUNK); root++)
    search.match(root, ROOT_CHUNK, path, 0, runs);
  return runs;
}

/** The paper's FetchNextChild. It visits the children of a segment at or below which a step can match. */
class ChildCursor {
  readonly segment: number;
  child = -1;
  childChunk = -1;
  canMatch = false;
  canMatchBelow = false;
  private readonly chunk: number;
  private block: number;
  private readonly blocksEnd: number;
  private childrenEnd = -1;

  constructor({ segments }: Part, segment: number, chunk: number) {
    this.segment = segment;
    this.chunk = chunk;
    this.block = segments.firstBlock(segment);
    this.blocksEnd = segments.firstBlock(segment + 1);
  }

  advance({ segments, chunks }: Part, step: ResolvedStep): boolean {
    if (++this.child < this.childrenEnd) return true;
    while (this.block < this.blocksEnd) {
      const block = this.block++;
      this.childChunk = segments.blockChunk(block, this.chunk);
      this.canMatch = includes(step.chunks, this.childChunk);
      this.canMatchBelow = step.deep && anyBelow(chunks, step.chunks, this.childChunk);
      if (!this.canMatch && !this.canMatchBelow) continue;
      this.child = segments.blockStart(block);
      this.childrenEnd = this.child + segments.blockSize(block);
      return true;
    }
    return false;
  }
}

class DepthFirst extends Traversal {
  /**
   * Matches `path` from its step `index` on, below a segment. In the mode ALL, matches go to `runs`.
   * Without `runs` the mode is EXISTING, and the first match ends the search with true.
   */
  match(segment: number, chunk: number, path: ResolvedPath, index: number, runs?: ExtentRuns): boolean {
    if (index === path.length) {
      runs?.addSegments(segment, segment + 1);
      return runs === undefined;
    }
    const step = path[index];
    if (step.deep) return this.matchAtAnyDepth(segment, chunk, path, index, runs);
    for (const cursor = new ChildCursor(this.part, segment, chunk); cursor.advance(this.part, step); ) {
      if (this.matchChild(cursor, path, index, runs)) return true;
    }
    return false;
  }

  protected exists(segment: number, chunk: number, path: ResolvedPath): boolean {
    return this.match(segment, chunk, path, 0);
  }

  private matchChild(
    { child, childChunk }: ChildCursor,
    path: ResolvedPath,
    index: number,
    runs?: ExtentRuns,
  ): boolean {
    return (
      this.passes(child, childChunk, path[index]) && this.match(child, childChunk, path, index + 1, runs)
    );
  }

  /**
   * Matches a `//` step. No subtree is searched twice for one step, so `//a//a` takes linear time and its
   * matches are distinct.
   */
  private matchAtAnyDepth(
    top: number,
    chunk: number,
    path: ResolvedPath,
    index: number,
    runs?: ExtentRuns,
  ): boolean {
    const { part } = this;
    const step = path[index];
    const searched = this.memoFor(step);
    const keyOf = (segment: number): number => (runs ? segment : part.segments.forwardClass(segment));
    const known = searched.get(keyOf(top));
    if (known !== UNKNOWN) return known === YES;
    const stack = [new ChildCursor(part, top, chunk)];
    while (stack.length > 0) {
      const cursor = stack[stack.length - 1];
      if (!cursor.advance(part, step)) {
        searched.set(keyOf(cursor.segment), NO);
        stack.pop();
        continue;
      }
      if (cursor.canMatch && this.matchChild(cursor, path, index, runs)) break;
      const below = cursor.canMatchBelow ? searched.get(keyOf(cursor.child)) : NO;
      if (below === YES) break;
      if (below === UNKNOWN) stack.push(new ChildCursor(part, cursor.child, cursor.childChunk));
    }
    for (const { segment } of stack) searched.set(keyOf(segment), YES);
    return stack.length > 0;
  }
}
