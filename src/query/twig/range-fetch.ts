import type { Part } from '../../tapes/part.js';
import { ExtentRuns } from './extent-runs.js';
import type { ResolvedPath } from './resolve.js';

/**
 * Algorithm 2, RangeFetch. Without predicates, an answer is whole chunks, and the lookup tape has given
 * them as ranges of a tag's tape (see `lookUp` in chunk-sets.ts). No segment is read.
 */
export function rangeFetch(part: Part, path: ResolvedPath): ExtentRuns {
  const runs = new ExtentRuns(part);
  for (const chunk of path[path.length - 1].chunks) {
    const start = part.chunks.firstExtent(chunk);
    runs.add(start, start + part.chunks.nodeCount(chunk));
  }
  return runs;
}
