import { XmlTapeError } from '../../support/errors.js';
import type { TapeFileWriter } from '../pages/tape-file-writer.js';
import type { Scratch } from '../spill/scratch.js';
import { SpillArray } from '../spill/spill-array.js';
import type { Spool } from '../spill/spool.js';
import {
  codeBytes,
  codeMask,
  ENTRY_BYTES,
  GROUP_SIZE,
  MAX_GROUP_BYTES,
  MAX_PACKED_WIDTH,
  MAX_ROWS,
  MAX_TABLE_BYTES,
  OUTLIER_BYTES,
  WORD_WIDTH,
} from './column-layout.js';

const ENTRY_WORDS = ENTRY_BYTES / 4;
const TOO_WIDE = 32;
const FAR = 0x7fffffff;

const packed: Buffer = Buffer.alloc(MAX_GROUP_BYTES + 4);
const packedView: DataView = new DataView(packed.buffer, packed.byteOffset, packed.length);
/** A group's values less its base, or `FAR` for those too far above it for a code. */
const offsets: Int32Array = new Int32Array(GROUP_SIZE);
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
    if (this.length > MAX_ROWS) throw tableFull(`${MAX_ROWS.toLocaleString('en-US')} rows`);
    if (this.groups.length >= MAX_TABLE_BYTES) throw tableFull(`${MAX_TABLE_BYTES / 2 ** 30} GiB`);
    const base = leastOf(values);
    const range = findOffsets(values, base);
    const width = cheapestWidth(range);
    const outliers = range > codeMask(width) || range === FAR ? packOutliers(values, width) : 0;
    packCodes(width);
    const entry = number * ENTRY_WORDS;
    this.directory.set(entry, this.groups.length / 4);
    this.directory.set(entry + 1, base | 0);
    this.directory.set(entry + 2, Math.floor(base / 2 ** 32) | (width << 16) | (outliers << 24));
    this.groups.append(packed, 0, (codeBytes(width) + outliers * OUTLIER_BYTES + 3) & ~3);
  }
}

function tableFull(limit: string): XmlTapeError {
  return new XmlTapeError(
    'LIMIT_EXCEEDED',
    `the limit of ${limit} in one table of the index is exceeded\n` +
      'Nothing was changed. Split the input between several stores.',
  );
}

function leastOf(values: Float64Array): number {
  let least = values[0];
  for (let i = 1; i < GROUP_SIZE; i++) if (values[i] < least) least = values[i];
  return least;
}

/** Fills `offsets` and `valuesByBits`, and returns a number with as many bits as the greatest offset. */
function findOffsets(values: Float64Array, base: number): number {
  const target = offsets;
  const counts = valuesByBits;
  for (let bits = 0; bits <= TOO_WIDE; bits++) counts[bits] = 0;
  let range = 0;
  for (let i = 0; i < GROUP_SIZE; i++) {
    const distance = values[i] - base;
    const offset = distance < FAR ? distance | 0 : FAR;
    target[i] = offset;
    range |= offset;
    // With outliers the highest code is taken, so an offset fits when the next one does.
    counts[32 - Math.clz32(offset + 1)]++;
  }
  return range;
}

function cheapestWidth(range: number): number {
  const plainBits = 32 - Math.clz32(range);
  let outliers = valuesByBits[TOO_WIDE];
  let best = plainBits > MAX_PACKED_WIDTH ? WORD_WIDTH : plainBits;
  let bestBytes = codeBytes(best) + outliers * OUTLIER_BYTES;
  for (let width = TOO_WIDE - 1; width > 0; outliers += valuesByBits[width--]) {
    const bytes = codeBytes(width) + outliers * OUTLIER_BYTES;
    if (width <= MAX_PACKED_WIDTH && bytes < bestBytes) {
      best = width;
      bestBytes = bytes;
    }
  }
  return best;
}

/** Lists the outliers in `packed`, gives each its code in `offsets`, and returns their number. */
function packOutliers(values: Float64Array, width: number): number {
  const codes = offsets;
  const view = packedView;
  const mask = codeMask(width);
  let outliers = 0;
  let end = codeBytes(width);
  for (let i = 0; i < GROUP_SIZE; i++) {
    if (codes[i] < mask) continue;
    codes[i] = mask;
    view.setUint8(end, i);
    view.setUint32(end + 1, values[i], true);
    view.setUint16(end + 5, values[i] / 2 ** 32, true);
    end += OUTLIER_BYTES;
    outliers++;
  }
  view.setInt32(end, 0, true);
  return outliers;
}

function packCodes(width: number): void {
  const codes = offsets;
  const view = packedView;
  for (let i = 0, word = 0, bitsInWord = 0, at = 0; i < GROUP_SIZE && width > 0; i++) {
    const code = codes[i];
    word |= code << bitsInWord;
    bitsInWord += width;
    if (bitsInWord < 32) continue;
    view.setInt32(at, word, true);
    at += 4;
    bitsInWord -= 32;
    word = bitsInWord === 0 ? 0 : code >>> (width - bitsInWord);
  }
}
