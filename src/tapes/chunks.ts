/*
 * The 1-index: a row per chunk, in min-pre-order, so a chunk's subtree is the rows right after it and its
 * children come in order of tag. Chunk 0 holds the document nodes.
 *
 *   chunks.tag
 *   chunks.parent         the chunk's number less its parent's
 *   chunks.size           the number of chunks below it
 *   chunks.firstSegment   its range on its tag's tape,
 *   chunks.segments       and that range's length
 *   chunks.firstExtent    its range on the extents tape,
 *   chunks.nodes          and that range's length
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

  /** The greatest chunk number in the subtree. */
  last(chunk: number): number {
    return (chunk + this.columns.size.get(chunk)) | 0;
  }

  children(parent: number, most: number = Number.POSITIVE_INFINITY): number[] {
    const children: number[] = [];
    const last = this.last(parent);
    for (let chunk = parent + 1; chunk <= last && children.length < most; chunk = this.last(chunk) + 1)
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
