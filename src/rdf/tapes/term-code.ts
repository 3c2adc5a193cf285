/*
 * A part's terms have ids in order of falling frequency, and a canonical Huffman code. So codewords sort as ids do,
 * and the number of codewords of each length is the whole code: the tape `terms.code` is those 32 counts, as u32.
 *
 * In a part that follows others, a term starts with one more bit. After a 1 comes the plain id of an earlier
 * part's term, in as many bits as the greatest needs.
 */
import type { BitReader, BitWriter } from './bits.js';

export const TERM_CODE = 'terms.code';
export const MAX_CODE_BITS = 31;

const TABLE_BITS = 8;

export class TermCode {
  private readonly firstId: number;
  private readonly plainBits: number;
  /**
   * These tables are indexed by codeword length. They hold the first id, the difference between an id and its
   * codeword, and the last codeword padded with ones to 31 bits.
   */
  private readonly starts: Int32Array = new Int32Array(MAX_CODE_BITS + 2);
  private readonly shifts: Int32Array = new Int32Array(MAX_CODE_BITS + 2);
  private readonly ceilings: Int32Array = new Int32Array(MAX_CODE_BITS + 2).fill(2 ** 31 - 1);
  /** Maps the first TABLE_BITS bits of a codeword to its shortest possible length. */
  private readonly shortest: Uint8Array = new Uint8Array(1 << TABLE_BITS);
  private readonly longest: number;

  constructor(countsByLength: readonly number[], firstId: number) {
    this.firstId = firstId;
    this.plainBits = 32 - Math.clz32(firstId);
    this.longest = countsByLength.findLastIndex((count) => count > 0);
    for (let length = 1, id = firstId, code = 0; length <= MAX_CODE_BITS; length++, code *= 2) {
      this.starts[length] = id;
      this.shifts[length] = id - code;
      id += countsByLength[length];
      code += countsByLength[length];
      this.ceilings[length] = Math.min(code * 2 ** (MAX_CODE_BITS - length), 2 ** 31) - 1;
    }
    for (let prefix = 0, length = 1; prefix < this.shortest.length; prefix++) {
      while (prefix << (MAX_CODE_BITS - TABLE_BITS) > this.ceilings[length]) length++;
      this.shortest[prefix] = length;
    }
  }

  write(id: number, out: BitWriter): void {
    if (this.firstId > 0) out.bits(Number(id < this.firstId), 1);
    if (id < this.firstId) {
      out.bits(id, this.plainBits);
      return;
    }
    let length = this.longest;
    while (this.starts[length] > id) length--;
    out.bits(id - this.shifts[length], length);
  }

  read(bits: BitReader): number {
    if (this.firstId > 0 && bits.read(1) === 1) return bits.read(this.plainBits);
    const window = bits.peek() >>> 1;
    let length = this.shortest[window >>> (MAX_CODE_BITS - TABLE_BITS)];
    while (window > this.ceilings[length]) length++;
    bits.skip(length);
    return (this.shifts[length] + (window >>> (MAX_CODE_BITS - length))) | 0;
  }
}
