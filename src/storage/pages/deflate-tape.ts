/*
 * A tape with the codec `deflate` is cut into blocks of 32 KiB of pages (one page, if pages are larger),
 * counting their payloads only. Each block is a raw DEFLATE stream, so any can be read without the others.
 * In place of the tape `<name>`, the manifest lists:
 *
 *   <name>.deflate         the blocks, end to end; its count is the tape's length before compression
 *   <name>.deflate.start   column: where each block starts, and then where the last one ends
 */
import { deflateRawSync, inflateRawSync } from 'node:zlib';
import type { Column } from '../columns/column.js';
import { damaged } from './damage.js';
import { CHECKSUM_BYTES, type TapeFileEntry } from './page.js';
import type { PageSource } from './page-buffer.js';
import { Tape, type TapeRange } from './tape.js';

const BLOCK_BYTES = 1 << 15;
const LEVEL = 4;
/** DEFLATE shrinks nothing by more than this. */
const GREATEST_RATIO = 1032;

export function deflateLayout(name: string): { name: string; fields: readonly ['start'] } {
  return { name: `${name}.deflate`, fields: ['start'] };
}

/** The length before compression of each compressed tape in a file. */
export function deflatedTapeBytes({ tapes }: TapeFileEntry): number[] {
  return Object.entries(tapes).flatMap(([name, [, , count]]) => (name.endsWith('.deflate') ? [count] : []));
}

export function blockBytes(pageSize: number): number {
  return Math.ceil(BLOCK_BYTES / pageSize) * (pageSize - CHECKSUM_BYTES);
}

export function deflateBlock(block: Uint8Array): Buffer {
  return deflateRawSync(block, { level: LEVEL, chunkSize: BLOCK_BYTES });
}

/** Gives the buffer a compressed tape's pages as they were, so that a block is inflated once while they stay. */
export class InflatedPages implements PageSource {
  readonly firstKey: number;
  readonly range: TapeRange;
  private readonly blocks: Tape;
  private readonly starts: Column;
  private readonly blockBytes: number;
  private latest: { block: number; bytes: Buffer } | undefined = undefined;

  constructor(stored: TapeRange, starts: Column) {
    const { buffer, name, bytes, count } = stored;
    if (count > bytes * GREATEST_RATIO) throw damaged(name, `${bytes} bytes cannot hold ${count}`);
    this.firstKey = buffer.reserveKeys(Math.ceil(count / buffer.payloadSize));
    this.range = { buffer, source: this, name, offset: 0, bytes: count, count };
    this.blocks = new Tape(stored);
    this.starts = starts;
    this.blockBytes = blockBytes(buffer.pageSize);
  }

  load(page: number): void {
    const { buffer } = this.range;
    const { payloadSize } = buffer;
    const block = Math.floor((page * payloadSize) / this.blockBytes);
    if (this.latest?.block !== block) this.latest = { block, bytes: this.inflate(block) };
    const { bytes } = this.latest;
    const firstPage = (block * this.blockBytes) / payloadSize;
    const end = Math.min(firstPage + bytes.length / payloadSize, page + 1 + (buffer.capacity >> 3));
    for (let next = page; next < end; next++) {
      const at = (next - firstPage) * payloadSize;
      if (!buffer.holds(this.firstKey + next))
        buffer.install(this.firstKey + next, bytes.subarray(at, at + payloadSize));
    }
  }

  private inflate(block: number): Buffer {
    const stored = this.blocks.read(this.starts.get(block), this.starts.get(block + 1));
    const length = Math.min(this.blockBytes, this.range.bytes - block * this.blockBytes);
    try {
      const bytes = inflateRawSync(stored, { chunkSize: length + 64, maxOutputLength: length });
      if (bytes.length === length) return bytes;
    } catch {}
    throw damaged(this.range.name, `block ${block} does not inflate to ${length} bytes`);
  }
}
