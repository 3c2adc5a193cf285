// The checks that can end an xz block. The library lacks SHA-256, and its CRCs are slower than these.

import { createHash } from 'node:crypto';
import { crc32 } from 'node:zlib';

export interface Check {
  update(bytes: Buffer): void;
  /** Returns the bytes that the block should end with. */
  digest(): Buffer;
}

/** Table k, at 256 k, gives the CRC64 of a byte followed by k zeros, as a low and a high half. */
const LOW = new Int32Array(8 * 256);
const HIGH = new Int32Array(8 * 256);
for (let i = 0; i < LOW.length; i++) {
  let low = i < 256 ? i : LOW[i - 256];
  let high = i < 256 ? 0 : HIGH[i - 256];
  for (let bit = 0; bit < 8; bit++) {
    const mask = -(low & 1);
    low = ((low >>> 1) | (high << 31)) ^ (0xd7870f42 & mask);
    high = (high >>> 1) ^ (0xc96c5795 & mask);
  }
  LOW[i] = low;
  HIGH[i] = high;
}

/** Looks up each of the eight bytes of two words in its own table. */
function lookUp(tables: Int32Array, first: number, second: number): number {
  return (
    tables[0x700 + (first & 255)] ^
    tables[0x600 + ((first >>> 8) & 255)] ^
    tables[0x500 + ((first >>> 16) & 255)] ^
    tables[0x400 + (first >>> 24)] ^
    tables[0x300 + (second & 255)] ^
    tables[0x200 + ((second >>> 8) & 255)] ^
    tables[0x100 + ((second >>> 16) & 255)] ^
    tables[second >>> 24]
  );
}

class Crc64 implements Check {
  private readonly halves = Int32Array.of(-1, -1);

  update(bytes: Buffer): void {
    const { halves } = this;
    const words = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    let low = halves[0];
    let high = halves[1];
    let at = 0;
    for (const last = bytes.length - 8; at <= last; at += 8) {
      const first = low ^ words.getInt32(at, true);
      const second = high ^ words.getInt32(at + 4, true);
      low = lookUp(LOW, first, second);
      high = lookUp(HIGH, first, second);
    }
    for (; at < bytes.length; at++) {
      const index = (low ^ bytes[at]) & 255;
      low = ((low >>> 8) | (high << 24)) ^ LOW[index];
      high = (high >>> 8) ^ HIGH[index];
    }
    halves[0] = low;
    halves[1] = high;
  }

  digest(): Buffer {
    return littleEndian(~this.halves[0], ~this.halves[1]);
  }
}

class Crc32 implements Check {
  private crc = 0;

  update(bytes: Buffer): void {
    this.crc = crc32(bytes, this.crc);
  }

  digest(): Buffer {
    return littleEndian(this.crc);
  }
}

function littleEndian(...words: number[]): Buffer {
  const bytes = Buffer.alloc(4 * words.length);
  for (const [i, word] of words.entries()) bytes.writeInt32LE(word | 0, 4 * i);
  return bytes;
}

/** Makes a new check, by the number that a stream's flags give its kind. */
export const CHECKS = new Map<number, () => Check>([
  [0, () => ({ update() {}, digest: () => Buffer.alloc(0) })],
  [1, () => new Crc32()],
  [4, () => new Crc64()],
  [10, () => createHash('sha256')],
]);
