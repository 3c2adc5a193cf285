/**
 * Reads and writes bit streams. Bits are packed in little-endian 32-bit words, each filled from its highest
 * bit.
 */

import type { Tape } from '../../storage/pages/tape.js';

const STAGING_BYTES = 4096;

export class WordWriter {
  words = 0;
  private readonly sink: { append(bytes: Uint8Array): void };
  private readonly staging: Buffer = Buffer.allocUnsafe(STAGING_BYTES);
  private staged = 0;

  constructor(sink: { append(bytes: Uint8Array): void }) {
    this.sink = sink;
  }

  word(value: number): void {
    this.staged = this.staging.writeInt32LE(value | 0, this.staged);
    this.words++;
    if (this.staged === STAGING_BYTES) this.flush();
  }

  flush(): void {
    this.sink.append(this.staging.subarray(0, this.staged));
    this.staged = 0;
  }
}

export class BitWriter extends WordWriter {
  private pending = 0;
  private free = 32;

  /** Writes `value` in `count` bits, where `count` is from 1 to 31. */
  bits(value: number, count: number): void {
    const over = count - this.free;
    if (over < 0) {
      this.free = -over;
      this.pending |= value << -over;
      return;
    }
    this.word(this.pending | (value >>> over));
    this.free = 32 - over;
    this.pending = over === 0 ? 0 : value << this.free;
  }

  align(): void {
    if (this.free < 32) this.bits(0, this.free);
  }
}

/** The reader looks two words ahead, so a tape of bits must end with two spare words. */
export class BitReader {
  private readonly tape: Tape;
  private offset = 0;
  private current = 0;
  private following = 0;
  private used = 0;

  constructor(tape: Tape) {
    this.tape = tape;
  }

  moveToWord(word: number): void {
    this.offset = word * 4 + 8;
    this.current = this.tape.word(word * 4) | 0;
    this.following = this.tape.word(word * 4 + 4) | 0;
    this.used = 0;
  }

  /** Returns the next 32 bits without consuming them. */
  peek(): number {
    return (this.current << this.used) | ((this.following >>> 1) >>> (31 - this.used));
  }

  skip(count: number): void {
    this.used += count;
    if (this.used < 32) return;
    this.used -= 32;
    this.current = this.following;
    this.following = this.tape.word(this.offset) | 0;
    this.offset += 4;
  }

  /** Reads `count` bits, where `count` is from 1 to 31. */
  read(count: number): number {
    const value = this.peek() >>> (32 - count);
    this.skip(count);
    return value;
  }
}
