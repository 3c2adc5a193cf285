/**
 * Reads a bzip2 file, which is one or more streams:
 *
 *   "BZh" and a digit; blocks; end magic (48 bits); CRC of the blocks' CRCs (32 bits); padding to a byte
 *
 * Only decoding a block shows where it ends. To decode several at once, the reader guesses that a block starts
 * wherever its magic occurs. A guess is used only when the block before it has ended at that very bit.
 */

import type { ByteStream } from '../../byte-stream.js';
import { type Block, decodeBlock, MAGIC_BITS, type PackedBlock, textOf } from './bzip2-block.js';
import { type BlockJob, BlockPool } from './bzip2-pool.js';
import { BitReader } from './bzip2-symbols.js';
import { CutShort, damaged, TRAILING_DATA } from './faults.js';
import { PackedWindow } from './packed-window.js';

const BLOCK_MAGIC = 0x314159265359;
const END_MAGIC = 0x177245385090;
const STREAM_HEADER = /^BZh[1-9]$/;
/** This covers 900,000 symbols of 20 bits, and the tables before them. */
const MAX_PACKED_BLOCK_BYTES = 2_400_000;
/** An input with less text than this is decoded before a thread would be up to speed. */
const LEAST_BYTES_FOR_THREADS = 2 ** 21;
/** The magic lies within this many bytes. */
const MAGIC_SPAN = 7;

/** For each value of a byte, the bits of the byte before it at which a block's magic could start. */
const MAGIC_STARTS = new Uint8Array(256);
for (let bit = 0; bit < 8; bit++) MAGIC_STARTS[Math.floor(BLOCK_MAGIC / 2 ** (32 + bit)) % 256] |= 1 << bit;

function magicAt(bytes: Uint8Array, bit: number): number {
  const bits = new BitReader(bytes, bit);
  return bits.read(24) * 2 ** 24 + bits.read(24);
}

/** Returns the first bit at which a block's magic starts in the first `count` bytes, or -1. */
function findMagic(bytes: Uint8Array, count: number): number {
  for (let at = 0; at < count; at++) {
    const starts = MAGIC_STARTS[bytes[at + 1]];
    if (starts === 0) continue;
    for (let bit = 0; bit < 8; bit++)
      if (starts & (1 << bit) && magicAt(bytes, at * 8 + bit) === BLOCK_MAGIC) return at * 8 + bit;
  }
  return -1;
}

const byteOf = (bit: number): number => Math.floor(bit / 8);

export async function* decodeBzip2(pieces: ByteStream, threads: number): ByteStream {
  const pool = new BlockPool(threads);
  try {
    yield* new Bzip2Reader(new PackedWindow(pieces), pool).streams();
  } finally {
    await pool.close();
  }
}

class Bzip2Reader {
  private readonly window: PackedWindow;
  private readonly pool: BlockPool;
  /** The position up to which the input has been verified, in bits. */
  private position = 0;
  private textBytes = 0;
  private readonly guesses: { start: number; job: BlockJob }[] = [];
  /** The bit at which the next guess starts, or -1 if the search found no further magic. */
  private nextGuess = -1;

  constructor(window: PackedWindow, pool: BlockPool) {
    this.window = window;
    this.pool = pool;
  }

  async *streams(): ByteStream {
    const { window } = this;
    for (let start = 0; await window.reach(start + 1); ) {
      await window.reach(start + 4);
      const header = window.view(start, start + 4).toString('latin1');
      if (!STREAM_HEADER.test(header + 'BZh9'.slice(header.length))) throw damaged('bzip2', TRAILING_DATA);
      this.position = (start + 4) * 8;
      yield* this.blocks();
      const end = Math.ceil(this.position / 8);
      start = await window.skipZeros(end);
      if (start > end && start < window.end) throw damaged('bzip2', TRAILING_DATA);
    }
  }

  private async *blocks(): ByteStream {
    let crc = 0;
    for (;;) {
      const end = this.position + MAGIC_BITS + 32;
      if (!(await this.window.reach(Math.ceil(end / 8)))) throw new CutShort();
      const { bytes, firstBit } = this.packedFrom(this.position, Math.ceil(end / 8));
      const magic = magicAt(bytes, firstBit);
      if (magic === END_MAGIC) {
        if (new BitReader(bytes, firstBit + MAGIC_BITS).readWord() !== crc)
          throw damaged('bzip2', 'the checksum of a stream does not match');
        this.position = end;
        return;
      }
      if (magic !== BLOCK_MAGIC) throw this.damagedBlock();
      const block = await this.nextBlock();
      crc = ((crc << 1) | (crc >>> 31)) ^ block.crc;
      this.position += block.bitCount;
      this.window.dropBefore(byteOf(this.position));
      for (const text of textOf(block)) {
        this.textBytes += text.length;
        yield Buffer.from(text.buffer, text.byteOffset, text.length);
      }
    }
  }

  private async nextBlock(): Promise<Block> {
    const { window, pool, guesses, position } = this;
    while (guesses.length > 0 && guesses[0].start < position) guesses.shift();
    if (guesses.length === 0) this.nextGuess = position;
    while (guesses.length < pool.capacity && this.nextGuess >= 0) await this.guess();
    if (this.textBytes >= LEAST_BYTES_FOR_THREADS && guesses.length > 2) pool.startWorkers();
    let outcome = guesses[0].start === position ? await pool.outcomeOf(guesses[0].job) : 'short';
    if (typeof outcome === 'object') return outcome;
    // The magic may have occurred by chance inside the block, and so have cut the guess short.
    const limit = byteOf(position) + MAX_PACKED_BLOCK_BYTES;
    const hasMore = await window.reach(limit);
    outcome = decodeBlock(this.packedFrom(position, limit));
    if (typeof outcome === 'object') return outcome;
    throw outcome === 'short' && !hasMore ? new CutShort() : this.damagedBlock();
  }

  /** Queues the bytes from `nextGuess` to the magic after it. */
  private async guess(): Promise<void> {
    const { window } = this;
    const start = this.nextGuess;
    const limit = byteOf(start) + MAX_PACKED_BLOCK_BYTES;
    let from = byteOf(start) + 1;
    this.nextGuess = -1;
    while (this.nextGuess < 0 && from < limit && (await window.reach(from + MAGIC_SPAN))) {
      const bytes = window.view(from, limit + MAGIC_SPAN);
      const count = bytes.length - MAGIC_SPAN + 1;
      const found = findMagic(bytes, count);
      if (found >= 0) this.nextGuess = from * 8 + found;
      from += count;
    }
    const end = this.nextGuess < 0 ? limit : byteOf(this.nextGuess) + MAGIC_SPAN;
    this.guesses.push({ start, job: this.pool.add(this.packedFrom(start, end)) });
  }

  private packedFrom(bit: number, endByte: number): PackedBlock {
    const { buffer, byteOffset, length } = this.window.view(byteOf(bit), endByte);
    // The decoder's loops are fastest when they meet one class of array.
    return { bytes: new Uint8Array(buffer, byteOffset, length), firstBit: bit % 8 };
  }

  private damagedBlock(): Error {
    return damaged('bzip2', `in the block at byte ${byteOf(this.position)}`);
  }
}
