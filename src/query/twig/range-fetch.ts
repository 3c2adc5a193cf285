import type { Part } from '../../tapes/part.js';
import { ExtentRuns } from './extent-runs.js';
import type { ResolvedPath } from './resolve.js';

/**
 * Algorithm 2, RangeFetch. The answer to a path without predicates consists of whole chunks, so no segment is
 * read. The algorithm's table lookup has already found those chunks while the twig was resolved (see `lookUp`
 * in chunk-sets.ts).
 */
export function rangeFetch(part: Part, path: ResolvedPath): ExtentRuns {
  const runs = new ExtentRuns(part);
  for (const chunk of path[path.length - 1].chunks) {
    const start = part.chunks.firstExtent(chunk);
    runs.add(start, start + part.chunks.nodeCount(chunk));
  }
  return runs;
}
