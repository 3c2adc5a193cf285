import { ROOT_CHUNK } from '../../tapes/chunks.js';
import { clusterOfCode, DOCUMENT } from '../../tapes/nodes.js';
import type { Part } from '../../tapes/part.js';

/**
 * Finds the chunk of each element. Elements must come in document order, so that each search can start from
 * the ancestors of the previous one.
 */
export class ChunkFinder {
  private readonly part: Part;
  private readonly open: { id: number; last: number; chunk: number }[] = [];
  private readonly childrenByTag: Map<number, Map<number, number>> = new Map();

  constructor(part: Part) {
    this.part = part;
  }

  chunkOf(element: number): number {
    const { open } = this;
    const { nodes, levels } = this.part;
    while (open.length > 0 && open[open.length - 1].last < element) open.pop();
    const above = open[open.length - 1];
    const path: number[] = [];
    for (let id = element; id !== above?.id && nodes.code(id) !== DOCUMENT; id = nodes.parent(id))
      path.push(id);
    let chunk = above?.chunk ?? ROOT_CHUNK;
    for (const id of path.reverse()) {
      chunk = this.childWithTag(chunk, levels.tag(clusterOfCode(nodes.code(id))));
      open.push({ id, last: nodes.last(id), chunk });
    }
    return chunk;
  }

  private childWithTag(parent: number, tag: number): number {
    const { part } = this;
    const children =
      this.childrenByTag.get(parent) ??
      new Map(part.chunks.children(parent).map((chunk) => [part.chunks.tag(chunk), chunk]));
    this.childrenByTag.set(parent, children);
    return children.get(tag) as number;
  }
}
