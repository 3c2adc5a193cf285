/*
 * Streams of bits, highest bit first, for numbers below 2^48. The exponential Golomb code of order k writes a
 * number n as n + 2^k in binary, after one zero for each bit that this has beyond k + 1.
 */

/** The most bits that one unaligned 32-bit load can fetch. */
const WINDOW_BITS = 25;
const LOW_BITS = 24;
const LOW_LIMIT = 2 ** LOW_BITS;
const WORD_LIMIT = 2 ** 32;
const MAX_BITS = 48;
/** No code is longer, with its zeros. */
export const MAX_CODE_BYTES = 13;

/** Gives the number of bits that it takes to write a number, which is 0 for 0. */
export function bitLength(value: number): number {
  return value < WORD_LIMIT ? 32 - Math.clz32(value) : 64 - Math.clz32(value / WORD_LIMIT);
}

export class BitWriter {
  readonly bytes: Uint8Array;
  length = 0;
  private pending = 0;
  private pendingBits = 0;

  constructor(capacity: number) {
    this.bytes = new Uint8Array(capacity);
  }

  write(value: number, bits: number): void {
    if (bits <= LOW_BITS) {
      this.writeShort(value, bits);
    } else {
      this.write(Math.floor(value / LOW_LIMIT), bits - LOW_BITS);
      this.writeShort(value & (LOW_LIMIT - 1), LOW_BITS);
    }
  }

  writeGolomb(value: number, order: number): void {
    const shifted = value + (order < 31 ? 1 << order : 2 ** order);
    this.write(shifted, 2 * bitLength(shifted) - order - 1);
  }

  /** Fills the last byte with zeros. */
  align(): void {
    this.writeShort(0, -this.pendingBits & 7);
  }

  private writeShort(value: number, bits: number): void {
    const pending = (this.pending << bits) | value;
    let left = this.pendingBits + bits;
    for (; left >= 8; left -= 8) this.bytes[this.length++] = pending >> (left - 8);
    this.pending = pending;
    this.pendingBits = left;
  }
}

/** Reads bits from `bytes`, which the caller fills. Beyond the codes that it reads, any bytes will do. */
export class BitReader {
  readonly bytes: Uint8Array;
  bit = 0;
  private readonly view: DataView;

  /** There is room for `codes` codes even if they are nonsense, so no read leaves the array. */
  constructor(codes: number) {
    this.bytes = new Uint8Array((codes + 1) * 2 * MAX_CODE_BYTES);
    this.view = new DataView(this.bytes.buffer);
  }

  read(bits: number): number {
    if (bits > WINDOW_BITS) return this.read(bits - LOW_BITS) * LOW_LIMIT + this.read(LOW_BITS);
    const window = this.view.getInt32(this.bit >> 3) << (this.bit & 7);
    this.bit += bits;
    return bits === 0 ? 0 : window >>> (32 - bits);
  }

  readGolomb(order: number): number {
    let zeros = Math.clz32(this.view.getInt32(this.bit >> 3) << (this.bit & 7));
    if (zeros < WINDOW_BITS) {
      this.bit += zeros + 1;
    } else {
      zeros = 0;
      while (zeros <= MAX_BITS && this.read(1) === 0) zeros++;
    }
    const bits = zeros + order;
    if (bits < 30) return (1 << bits) + this.read(bits) - (1 << order);
    return 2 ** bits + this.read(bits) - 2 ** order;
  }

  /** Reads a code for each of `values[1..count)`, which is how many numbers are passed over since the one before. */
  readAscending(values: Float64Array, count: number, order: number): void {
    const { view } = this;
    const bias = order < WINDOW_BITS ? (1 << order) - 1 : 0;
    let { bit } = this;
    let value = values[0];
    for (let i = 1; i < count; i++) {
      const window = view.getInt32(bit >> 3) << (bit & 7);
      const bits = 2 * Math.clz32(window) + order + 1;
      if (bits <= WINDOW_BITS) {
        value += (window >>> (32 - bits)) - bias;
        bit += bits;
      } else {
        this.bit = bit;
        value += this.readGolomb(order) + 1;
        bit = this.bit;
      }
      values[i] = value;
    }
    this.bit = bit;
  }
}
