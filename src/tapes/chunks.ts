/*
 * The 1-index: a row per chunk, in min-pre-order, so a chunk's subtree is the rows right after it and its
 * children come in order of tag. Chunk 0 holds the document nodes.
 *
 *   chunks.tag
 *   chunks.parent         the chunk's number minus its parent's
 *   chunks.size           the number of chunks below it
 *   chunks.firstSegment   its first segment
 *   chunks.segments       the number of its segments
 *   chunks.firstExtent    its first row on the extents tape
 *   chunks.nodes          the number of its d-nodes
 *   chunks.blocks         how many of the parent's segments have children in it
 */

import type { Table } from '../storage/columns/table.js';
import type { PartFiles } from '../storage/commit/part-files.js';
import { openIndexTable } from './index-table.js';

export const ROOT_CHUNK = 0;

export const CHUNKS = {
  name: 'chunks',
  fields: ['tag', 'parent', 'size', 'firstSegment', 'segments', 'firstExtent', 'nodes', 'blocks'],
} as const;

export class Chunks {
  readonly length: number;
  private readonly columns: Table<typeof CHUNKS>;

  constructor(files: PartFiles) {
    this.columns = openIndexTable(files, CHUNKS);
    this.length = this.columns.tag.length;
  }

  tag(chunk: number): number {
    return this.columns.tag.get(chunk) | 0;
  }

  parent(chunk: number): number {
    return (chunk - this.columns.parent.get(chunk)) | 0;
  }

  /** Returns the greatest chunk number in the chunk's subtree. */
  last(chunk: number): number {
    return (chunk + this.columns.size.get(chunk)) | 0;
  }

  children(parent: number, limit: number = Number.POSITIVE_INFINITY): number[] {
    const children: number[] = [];
    const last = this.last(parent);
    for (let chunk = parent + 1; chunk <= last && children.length < limit; chunk = this.last(chunk) + 1)
      children.push(chunk);
    return children;
  }

  firstSegment(chunk: number): number {
    return this.columns.firstSegment.get(chunk) | 0;
  }

  segmentCount(chunk: number): number {
    return this.columns.segments.get(chunk) | 0;
  }

  firstExtent(chunk: number): number {
    return this.columns.firstExtent.get(chunk) | 0;
  }

  nodeCount(chunk: number): number {
    return this.columns.nodes.get(chunk) | 0;
  }

  blockCount(chunk: number): number {
    return this.columns.blocks.get(chunk) | 0;
  }
}
