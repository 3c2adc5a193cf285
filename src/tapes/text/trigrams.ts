/*
 * The trigram filter tells which groups of terms may hold a string, so that a search for part of a word reads few
 * of them. Every three neighbouring bytes of a group, its zero bytes included, are hashed to one of 1,024 rows, and
 * the group's bit is set in that row. The groups are taken in bands of 8,192, so that a writer holds only one band:
 *
 *   band   1,024 rows, each with a bit for every group of the band, lowest bit first, filled to a whole byte
 */
import type { Tape } from '../../storage/pages/tape.js';

const ROW_BITS = 10;
const ROWS = 1 << ROW_BITS;
const BAND_GROUPS = 8192;
const FULL_ROW_BYTES = BAND_GROUPS / 8;

function rowAt(bytes: Uint8Array, at: number): number {
  return Math.imul(bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16), 0x9e3779b1) >>> (32 - ROW_BITS);
}

interface ByteSink {
  append(bytes: Uint8Array, from: number, to: number): void;
}

export class TrigramWriter {
  private readonly out: ByteSink;
  private readonly band: Uint8Array = new Uint8Array(ROWS * FULL_ROW_BYTES);
  private groups = 0;

  constructor(out: ByteSink) {
    this.out = out;
  }

  addGroup(bytes: Uint8Array, length: number): void {
    const { band, groups } = this;
    for (let at = 0; at + 2 < length; at++)
      band[rowAt(bytes, at) * FULL_ROW_BYTES + (groups >> 3)] |= 1 << (groups & 7);
    if (++this.groups === BAND_GROUPS) this.endBand();
  }

  endBand(): void {
    const rowBytes = Math.ceil(this.groups / 8);
    for (let start = 0; start < this.band.length; start += FULL_ROW_BYTES)
      this.out.append(this.band, start, start + rowBytes);
    this.band.fill(0);
    this.groups = 0;
  }
}

/** Lists the groups that may hold `pattern`, in ascending order. Every group may hold one of under three bytes. */
export function groupsThatMayHold(filter: Tape, groupCount: number, pattern: Uint8Array): number[] {
  const found: number[] = [];
  for (let first = 0; first < groupCount; first += BAND_GROUPS) {
    const groups = Math.min(BAND_GROUPS, groupCount - first);
    const rowBytes = Math.ceil(groups / 8);
    const common = Buffer.allocUnsafe(rowBytes).fill(0xff);
    for (let at = 0; at + 2 < pattern.length; at++) {
      const start = (first / 8) * ROWS + rowAt(pattern, at) * rowBytes;
      const row = filter.read(start, start + rowBytes);
      for (let i = 0; i < rowBytes; i++) common[i] &= row[i];
    }
    for (let i = 0; i < rowBytes; i++) {
      for (let bits = common[i]; bits !== 0; bits &= bits - 1) {
        const group = i * 8 + 31 - Math.clz32(bits & -bits);
        if (group < groups) found.push(first + group);
      }
    }
  }
  return found;
}
