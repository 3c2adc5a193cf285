// Decodes one bzip2 block, which needs nothing from any other.

import { BadBlock, BitReader, MAX_BLOCK_LENGTH, readLastColumn } from './bzip2-symbols.js';
import { invertTransform } from './bzip2-transform.js';

export const MAGIC_BITS = 48;
/** Runs can make a block fifty times longer. A block with more text than this is expanded piece by piece. */
const PIECE_BYTES = 2 ** 21;
const MAX_RUN_BYTES = 255;
/** From this length on, a call to `fill` is faster than a loop. */
const LONG_RUN_BYTES = 48;

/** Compressed bytes in which a block's magic starts at bit `firstBit`. */
export interface PackedBlock {
  readonly bytes: Uint8Array;
  readonly firstBit: number;
}

/** A block whose CRC has been verified. */
export interface Block {
  /** The text, in a buffer of its own. It is still run-length coded if `hasRuns` is true. */
  readonly bytes: Uint8Array<ArrayBuffer>;
  readonly hasRuns: boolean;
  readonly crc: number;
  /** The size of the compressed block, with its magic. */
  readonly bitCount: number;
}

/** A block is `short` if it goes on past the end of the bytes. */
export type BlockOutcome = Block | 'short' | 'damaged';

/** Table k, at 256 k, gives the CRC of a byte followed by k zeros. zlib's CRC has its bits in the other order. */
const CRC_TABLES = new Int32Array(8 * 256);
for (let i = 0; i < CRC_TABLES.length; i++) {
  let crc = i < 256 ? i << 24 : CRC_TABLES[i - 256];
  for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc < 0 ? 0x04c11db7 : 0);
  CRC_TABLES[i] = crc;
}

function updateCrc(start: number, bytes: Uint8Array): number {
  const tables = CRC_TABLES;
  let crc = start;
  let at = 0;
  for (const last = bytes.length - 8; at <= last; at += 8) {
    crc =
      tables[0x700 + ((crc >>> 24) ^ bytes[at])] ^
      tables[0x600 + (((crc >>> 16) & 255) ^ bytes[at + 1])] ^
      tables[0x500 + (((crc >>> 8) & 255) ^ bytes[at + 2])] ^
      tables[0x400 + ((crc & 255) ^ bytes[at + 3])] ^
      tables[0x300 + bytes[at + 4]] ^
      tables[0x200 + bytes[at + 5]] ^
      tables[0x100 + bytes[at + 6]] ^
      tables[bytes[at + 7]];
  }
  for (; at < bytes.length; at++) crc = (crc << 8) ^ tables[(crc >>> 24) ^ bytes[at]];
  return crc;
}

/** Expands runs, in which four equal bytes are followed by the number of further copies. */
class RunExpander {
  private readonly coded: Uint8Array;
  private position = 0;

  constructor(coded: Uint8Array) {
    this.coded = coded;
  }

  get isDone(): boolean {
    return this.position === this.coded.length;
  }

  /** Writes the next part of the text to `target`, and returns that part. */
  expandInto(target: Uint8Array): Uint8Array {
    return target.subarray(0, this.fill(target));
  }

  /** The loop has a method of its own, because V8 would otherwise discard its optimised code after each block. */
  private fill(target: Uint8Array): number {
    const { coded } = this;
    const room = target.length - MAX_RUN_BYTES - 4;
    let at = this.position;
    let length = 0;
    while (at < coded.length && length < room) {
      const byte = coded[at++];
      target[length++] = byte;
      if (at + 3 >= coded.length || coded[at] !== byte || coded[at + 1] !== byte || coded[at + 2] !== byte)
        continue;
      const end = length + 3 + coded[at + 3];
      if (end - length < LONG_RUN_BYTES) while (length < end) target[length++] = byte;
      else target.fill(byte, length, end);
      length = end;
      at += 4;
    }
    this.position = at;
    return length;
  }
}

export function* textOf({ bytes, hasRuns }: Block): Generator<Uint8Array> {
  if (!hasRuns) yield bytes;
  else
    for (const runs = new RunExpander(bytes); !runs.isDone; )
      yield runs.expandInto(new Uint8Array(PIECE_BYTES));
}

// Decoding never pauses, so all the inputs of a thread share this space.
const column = new Uint8Array(MAX_BLOCK_LENGTH);
const piece = new Uint8Array(PIECE_BYTES);

export function decodeBlock({ bytes, firstBit }: PackedBlock): BlockOutcome {
  const bits = new BitReader(bytes, firstBit + MAGIC_BITS);
  const crc = bits.readWord();
  // The top bit marks a randomised block, which bzip2 has not written since 1999. It puts the row out of range.
  const textRow = (bits.read(1) << 24) | bits.read(24);
  const counts = new Int32Array(256);
  let length = 0;
  try {
    length = readLastColumn(bits, column, counts);
  } catch (error) {
    if (!(error instanceof BadBlock)) throw error;
  }
  if (bits.position > bytes.length * 8) return 'short';
  if (textRow >= length) return 'damaged';
  const coded = column.subarray(0, length);
  invertTransform(coded, counts, textRow);

  const runs = new RunExpander(coded);
  const first = runs.expandInto(piece);
  const hasRuns = !runs.isDone;
  let actual = updateCrc(-1, first);
  while (!runs.isDone) actual = updateCrc(actual, runs.expandInto(piece));
  if (~actual !== crc) return 'damaged';
  return { bytes: (hasRuns ? coded : first).slice(), hasRuns, crc, bitCount: bits.position - firstBit };
}
