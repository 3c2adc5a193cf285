/** An outline of bounded size for a store with any number of paths. */

import type { PathCount } from '../../index.js';
import type { OutlineAnswer } from '../api.js';
import { MAX_OUTLINE_NAMES, MAX_OUTLINE_PATHS, MAX_PATH_CHARACTERS, MAX_SCANNED_PATHS } from '../limits.js';

/**
 * Keeps the paths nearest the root, preferring the earliest at equal depth, so a kept path's parent is kept.
 */
class ShallowestPaths {
  private readonly levels: { order: number; path: PathCount }[][] = [];
  private offered = 0;

  /** Considers a path for the outline. Paths must be offered in pre-order. */
  offer(path: PathCount): void {
    const { levels } = this;
    levels[path.depth - 1] ??= [];
    levels[path.depth - 1].push({ order: this.offered++, path });
    if (this.offered <= MAX_OUTLINE_PATHS) return;
    while (levels[levels.length - 1].length === 0) levels.pop();
    levels[levels.length - 1].pop();
  }

  inOrder(): PathCount[] {
    return this.levels
      .flat()
      .sort((a, b) => a.order - b.order)
      .map(({ path }) => path);
  }
}

/** Builds the outline. At `deadline`, a `performance.now()` time, it returns what it has read so far. */
export function summarizePaths(allPaths: Iterable<PathCount>, deadline: number): OutlineAnswer {
  const shallowest = new ShallowestPaths();
  const countOfName = new Map<string, number>();
  let scanned = 0;
  for (const path of allPaths) {
    if (++scanned > MAX_SCANNED_PATHS || performance.now() > deadline) break;
    const { name, count } = path;
    if (path.path.length <= MAX_PATH_CHARACTERS) shallowest.offer(path);
    const hasRoom = countOfName.size < MAX_OUTLINE_NAMES && name.length <= MAX_PATH_CHARACTERS;
    if (hasRoom || countOfName.has(name)) countOfName.set(name, (countOfName.get(name) ?? 0) + count);
  }
  const paths = shallowest.inOrder();
  const names = Array.from(countOfName, ([name, count]) => ({ name, count })).sort(
    (a, b) => b.count - a.count,
  );
  return { paths, names, truncated: paths.length < scanned };
}
