import {
  codeBytes,
  codeMask,
  ENTRY_BYTES,
  GROUP_SIZE,
  MAX_GROUP_BYTES,
  MAX_PACKED_WIDTH,
  OUTLIER_BYTES,
  WORD_WIDTH,
} from './column-layout.js';
import type { Scratch } from './scratch.js';
import { SpillArray } from './spill-array.js';
import type { Spool } from './spool.js';
import type { TapeFileWriter } from './tape-file-writer.js';

const ENTRY_WORDS = ENTRY_BYTES / 4;
const TOO_WIDE = 32;

const packed: Buffer = Buffer.alloc(MAX_GROUP_BYTES + 4);
const packedView: DataView = new DataView(packed.buffer, packed.byteOffset, packed.length);
const valuesByBits: Int32Array = new Int32Array(TOO_WIDE + 1);

interface Group {
  number: number;
  values: Float64Array;
  /** Places that `reserve` took and `fill` has not yet set. */
  blanks: number;
}

/** Packs a column (see column-layout.ts) into its table's spool of groups. */
export class ColumnWriter {
  length = 0;

  private readonly groups: Spool;
  private readonly directory: SpillArray;
  private current: Group = { number: 0, values: new Float64Array(GROUP_SIZE), blanks: 0 };
  /** Full groups that wait for `fill`, oldest first, and groups kept for reuse. */
  private readonly waiting: Group[] = [];
  private readonly unused: Group[] = [];

  constructor(scratch: Scratch, groups: Spool) {
    this.groups = groups;
    this.directory = new SpillArray(scratch);
  }

  push(value: number): void {
    this.current.values[this.length++ & (GROUP_SIZE - 1)] = value;
    if ((this.length & (GROUP_SIZE - 1)) === 0) this.nextGroup();
  }

  /** Takes the next index for a value that is not known yet. The latest reserved is filled first. */
  reserve(): void {
    this.current.blanks++;
    this.push(0);
  }

  fill(index: number, value: number): void {
    const group = this.current.blanks > 0 ? this.current : this.waiting[this.waiting.length - 1];
    group.values[index & (GROUP_SIZE - 1)] = value;
    if (--group.blanks === 0 && group !== this.current) {
      this.pack(group);
      this.waiting.pop();
      this.unused.push(group);
    }
  }

  /** Packs the last group, and writes the directory. */
  writeTo(file: TapeFileWriter, name: string): void {
    const filled = this.length & (GROUP_SIZE - 1);
    if (filled > 0) {
      this.current.values.fill(this.current.values[filled - 1], filled);
      this.pack(this.current);
    }
    const words = Math.ceil(this.length / GROUP_SIZE) * ENTRY_WORDS;
    for (let word = 0; word < words; ) {
      let bytes = 0;
      for (; word < words && bytes < MAX_GROUP_BYTES; bytes += 4) {
        packedView.setInt32(bytes, this.directory.get(word++), true);
      }
      file.append(packed.subarray(0, bytes));
    }
    this.directory.release();
    file.endTape(name, this.length);
  }

  private nextGroup(): void {
    const { number, blanks } = this.current;
    if (blanks === 0) {
      this.pack(this.current);
    } else {
      this.waiting.push(this.current);
      this.current = this.unused.pop() ?? { number, values: new Float64Array(GROUP_SIZE), blanks: 0 };
    }
    this.current.number = number + 1;
  }

  private pack({ number, values }: Group): void {
    let base = values[0];
    let greatest = base;
    for (let i = 1; i < GROUP_SIZE; i++) {
      const value = values[i];
      if (value < base) base = value;
      if (value > greatest) greatest = value;
    }
    const width = cheapestWidth(values, base, greatest);
    const outliers = packGroup(values, base, width, greatest - base > codeMask(width));
    const entry = number * ENTRY_WORDS;
    this.directory.set(entry, this.groups.length / 4);
    this.directory.set(entry + 1, base % 2 ** 32);
    this.directory.set(entry + 2, Math.floor(base / 2 ** 32) | (width << 16) | (outliers << 24));
    this.groups.append(packed, 0, (codeBytes(width) + outliers * OUTLIER_BYTES + 3) & ~3);
  }
}

function bitsFor(value: number): number {
  return value > 0x7fffffff ? TOO_WIDE : 32 - Math.clz32(value);
}

function cheapestWidth(values: Float64Array, base: number, greatest: number): number {
  if (greatest === base) return 0;
  // With outliers, the highest code is taken, so a value fits when value + 1 does.
  for (let bits = 0; bits <= TOO_WIDE; bits++) valuesByBits[bits] = 0;
  for (let i = 0; i < GROUP_SIZE; i++) valuesByBits[bitsFor(values[i] - base + 1)]++;
  const plainBits = bitsFor(greatest - base);
  let outliers = valuesByBits[TOO_WIDE];
  let best = plainBits > MAX_PACKED_WIDTH ? WORD_WIDTH : plainBits;
  let bestBytes = codeBytes(best) + (plainBits === TOO_WIDE ? outliers * OUTLIER_BYTES : 0);
  for (let width = TOO_WIDE - 1; width > 0; outliers += valuesByBits[width--]) {
    const bytes = codeBytes(width) + outliers * OUTLIER_BYTES;
    if (width <= MAX_PACKED_WIDTH && bytes < bestBytes) {
      best = width;
      bestBytes = bytes;
    }
  }
  return best;
}

/** Writes a group into `packed`, and returns its number of outliers. */
function packGroup(values: Float64Array, base: number, width: number, hasOutliers: boolean): number {
  const mask = codeMask(width);
  let outliers = 0;
  let end = codeBytes(width);
  let word = 0;
  let bitsInWord = 0;
  let at = 0;
  for (let i = 0; i < GROUP_SIZE && width > 0; i++) {
    const offset = values[i] - base;
    let code = offset | 0;
    if (hasOutliers && offset >= mask) {
      code = mask;
      packedView.setUint8(end, i);
      packedView.setUint32(end + 1, values[i] % 2 ** 32, true);
      packedView.setUint16(end + 5, values[i] / 2 ** 32, true);
      end += OUTLIER_BYTES;
      outliers++;
    }
    word |= code << bitsInWord;
    bitsInWord += width;
    if (bitsInWord >= 32) {
      packedView.setInt32(at, word, true);
      at += 4;
      bitsInWord -= 32;
      word = bitsInWord === 0 ? 0 : code >>> (width - bitsInWord);
    }
  }
  packedView.setInt32(end, 0, true);
  return outliers;
}
