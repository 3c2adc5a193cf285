/*
 * The tag tapes, end to end: a row per segment, sorted by (tag, chunk, parent segment). A segment's number
 * is its row, and a tag's tape is a range of rows.
 *
 *   segments.parent         the parent segment; 0 for a segment of document nodes
 *   segments.forwardClass   segments of one class agree on every downward structural predicate
 *   segments.first          the id of the extent's first d-node
 *   segments.firstSize      the number of nodes below that d-node
 *   segments.extent         where its extent starts. An extra row ends the last extent.
 *   segments.block          where its blocks start. An extra row ends the last segment's blocks.
 *
 * A block is the children of one segment that share a tag. A segment's blocks are in order of tag.
 *
 *   blocks.chunk   the children's chunk number minus the parent's
 *   blocks.first   the first child segment
 *   blocks.count   the number of child segments
 */

import type { Table } from '../storage/columns/table.js';
import { TableWriter, type WriterOf } from '../storage/columns/table-writer.js';
import type { PartFiles } from '../storage/commit/part-files.js';
import type { TapeFileWriter } from '../storage/pages/tape-file-writer.js';
import type { Scratch } from '../storage/spill/scratch.js';
import { openIndexTable } from './index-table.js';

const SEGMENTS = {
  name: 'segments',
  fields: ['parent', 'forwardClass', 'first', 'firstSize', 'extent', 'block'],
} as const;
const BLOCKS = { name: 'blocks', fields: ['chunk', 'first', 'count'] } as const;

export class SegmentsWriter {
  private readonly segments: WriterOf<typeof SEGMENTS>;
  private readonly blocks: WriterOf<typeof BLOCKS>;
  private extentStart = 0;

  constructor(scratch: Scratch) {
    this.segments = new TableWriter(scratch, SEGMENTS);
    this.blocks = new TableWriter(scratch, BLOCKS);
  }

  addSegment(parent: number, forwardClass: number, first: number, firstSize: number, nodes: number): void {
    const { columns } = this.segments;
    columns.parent.push(parent);
    columns.forwardClass.push(forwardClass);
    columns.first.push(first);
    columns.firstSize.push(firstSize);
    columns.extent.push(this.extentStart);
    this.extentStart += nodes;
  }

  /** Adds a block to `segment`. Calls must come in ascending order of `segment`. */
  addBlock(segment: number, chunkDistance: number, first: number, count: number): void {
    this.startBlocksUpTo(segment);
    const { columns } = this.blocks;
    columns.chunk.push(chunkDistance);
    columns.first.push(first);
    columns.count.push(count);
  }

  writeTo(file: TapeFileWriter): void {
    this.segments.columns.extent.push(this.extentStart);
    this.startBlocksUpTo(this.segments.columns.parent.length);
    this.segments.writeTo(file);
    this.blocks.writeTo(file);
  }

  private startBlocksUpTo(segment: number): void {
    const { block } = this.segments.columns;
    while (block.length <= segment) block.push(this.blocks.columns.chunk.length);
  }
}

export class Segments {
  readonly length: number;
  readonly columns: Table<typeof SEGMENTS>;
  readonly blocks: Table<typeof BLOCKS>;

  constructor(files: PartFiles) {
    this.columns = openIndexTable(files, SEGMENTS);
    this.blocks = openIndexTable(files, BLOCKS);
    this.length = this.columns.parent.length;
  }

  forwardClass(segment: number): number {
    return this.columns.forwardClass.get(segment) | 0;
  }

  firstExtent(segment: number): number {
    return this.columns.extent.get(segment) | 0;
  }

  firstBlock(segment: number): number {
    return this.columns.block.get(segment) | 0;
  }

  blockChunk(block: number, parentChunk: number): number {
    return (parentChunk + this.blocks.chunk.get(block)) | 0;
  }

  blockStart(block: number): number {
    return this.blocks.first.get(block) | 0;
  }

  blockSize(block: number): number {
    return this.blocks.count.get(block) | 0;
  }
}

/*
 * The extents tape lists each segment's d-nodes in document order, segment after segment, so the d-nodes of
 * a chunk, or of a range of chunks on one tag's tape, are one sequential read.
 *
 *   extents.id
 */
export const EXTENTS = { name: 'extents', fields: ['id'] } as const;
