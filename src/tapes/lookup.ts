/*
 * The lookup tape maps (chunk, tag) to a range of chunks. It lists each tag's chunks in ascending order, and
 * a search for the interval of a subtree gives the range, so its size is linear in the 1-index.
 *
 *   lookup.chunk   the chunks, sorted by tag and then number: the order of the tag tapes
 *   lookup.start   where each tag's chunks start, and then where the last tag's end
 */
import type { Column } from '../storage/columns/column.js';
import { TableWriter, type WriterOf } from '../storage/columns/table-writer.js';
import type { PartFiles } from '../storage/commit/part-files.js';
import type { TapeFileWriter } from '../storage/pages/tape-file-writer.js';
import type { Scratch } from '../storage/spill/scratch.js';
import { openIndexTable } from './index-table.js';

const LOOKUP = { name: 'lookup', fields: ['chunk', 'start'] } as const;

export class LookupWriter {
  private readonly table: WriterOf<typeof LOOKUP>;

  constructor(scratch: Scratch) {
    this.table = new TableWriter(scratch, LOOKUP);
  }

  add(tag: number, chunk: number): void {
    this.startTagsUpTo(tag);
    this.table.columns.chunk.push(chunk);
  }

  writeTo(file: TapeFileWriter, tagCount: number): void {
    this.startTagsUpTo(tagCount);
    this.table.writeTo(file);
  }

  private startTagsUpTo(tag: number): void {
    const { start, chunk } = this.table.columns;
    while (start.length <= tag) start.push(chunk.length);
  }
}

export class Lookup {
  readonly chunk: Column;
  private readonly starts: Column;

  constructor(files: PartFiles) {
    ({ chunk: this.chunk, start: this.starts } = openIndexTable(files, LOOKUP));
  }

  start(tag: number): number {
    return this.starts.get(tag) | 0;
  }

  end(tag: number): number {
    return this.starts.get(tag + 1) | 0;
  }
}
