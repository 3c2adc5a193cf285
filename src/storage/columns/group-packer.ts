/** Packs one group of a column in whichever form of column-layout.ts takes the fewest bytes. */

import * as layout from './column-layout.js';

// V8 folds a module's own constants into its loops, but loads an imported one at every use.
const {
  alignedWidth,
  codeBytes,
  codeMask,
  GROUP_BITS,
  GROUP_SIZE,
  LOW_BITS,
  MAX_GROUP_BYTES,
  MAX_PACKED_WIDTH,
  MAX_SLOPE,
  OUTLIER_BYTES,
  SLOPE_BYTES,
  SLOPED_FLAG,
  WORD_WIDTH,
} = layout;

/** The result of `packGroup`, which holds until the next call. */
export interface PackedGroup {
  readonly bytes: Buffer;
  length: number;
  base: number;
  /** The last two bytes of the directory entry: the width with its flag, and the number of outliers. */
  shape: number;
}

const TOO_WIDE = 32;
/** This offset stands for a value that is too far above the base for a code of one word. */
const FAR = 0x7fffffff;

const packed: PackedGroup = { bytes: Buffer.alloc(MAX_GROUP_BYTES + 4), length: 0, base: 0, shape: 0 };
const view: DataView = new DataView(packed.bytes.buffer, packed.bytes.byteOffset, packed.bytes.length);
/** The group's values less its base, and later its codes. */
const offsets: Int32Array = new Int32Array(GROUP_SIZE);
/** For each number of bits, how many of the offsets need exactly that many. */
const offsetsByBits: Int32Array = new Int32Array(TOO_WIDE + 1);

/** With `isAligned`, only the widths of `alignedWidth` are used. */
export function packGroup(values: Float64Array, isAligned: boolean): PackedGroup {
  let least = values[0];
  let greatest = least;
  for (let i = 1; i < GROUP_SIZE; i++) {
    if (values[i] < least) least = values[i];
    if (values[i] > greatest) greatest = values[i];
  }
  packed.base = least;
  packed.length = 0;
  packed.shape = 0;
  const range = greatest - least;
  if (range === 0) return packed;
  findOffsets(values, least);
  // Compression does better on plain codes than outliers would.
  if (isAligned && range < 256) {
    const width = alignedWidth(bitsOf(range));
    return packSloped(range, codeBytes(width), true) ? packed : packFlat(width, 0);
  }
  countOffsetsByBits();
  const width = cheapestFlatWidth(range, isAligned);
  const flatBytes = codeBytes(width) + countOutliers(range, width) * OUTLIER_BYTES;
  if (range >= FAR) {
    const wideWidth = Math.max(WORD_WIDTH + 1, WORD_WIDTH + bitsOf(range / 2 ** WORD_WIDTH));
    if (codeBytes(wideWidth) < flatBytes) return packWide(values, wideWidth);
  } else if (packSloped(range, flatBytes, isAligned)) {
    return packed;
  }
  return packFlat(width, countOutliers(range, width) > 0 ? packOutliers(values, width) : 0);
}

function packFlat(width: number, outliers: number): PackedGroup {
  packCodes(width, 0);
  packed.length = (codeBytes(width) + outliers * OUTLIER_BYTES + 3) & ~3;
  packed.shape = width | (outliers << 8);
  return packed;
}

function bitsOf(value: number): number {
  return 32 - Math.clz32(value);
}

function allowedWidth(bits: number, isAligned: boolean): number {
  const width = isAligned ? alignedWidth(bits) : bits;
  return width > MAX_PACKED_WIDTH ? WORD_WIDTH : width;
}

function findOffsets(values: Float64Array, base: number): void {
  const target = offsets;
  for (let i = 0; i < GROUP_SIZE; i++) {
    const distance = values[i] - base;
    target[i] = distance < FAR ? distance | 0 : FAR;
  }
}

function countOffsetsByBits(): void {
  const source = offsets;
  const counts = offsetsByBits;
  for (let bits = 0; bits <= TOO_WIDE; bits++) counts[bits] = 0;
  // With outliers the highest code is taken, so an offset fits when the next one does.
  for (let i = 0; i < GROUP_SIZE; i++) counts[32 - Math.clz32(source[i] + 1)]++;
}

function countOutliers(range: number, width: number): number {
  if (range < FAR && range <= codeMask(width)) return 0;
  let outliers = 0;
  for (let bits = Math.min(width + 1, TOO_WIDE); bits <= TOO_WIDE; bits++) outliers += offsetsByBits[bits];
  return outliers;
}

function cheapestFlatWidth(range: number, isAligned: boolean): number {
  let best = allowedWidth(bitsOf(Math.min(range, FAR)), isAligned);
  let outliers = offsetsByBits[TOO_WIDE];
  let bestBytes = codeBytes(best) + outliers * OUTLIER_BYTES;
  for (
    let width = Math.min(bitsOf(Math.min(range, FAR) + 1), TOO_WIDE - 1);
    width > 0;
    outliers += offsetsByBits[width--]
  ) {
    const bytes = codeBytes(width) + outliers * OUTLIER_BYTES;
    if (bytes < bestBytes && allowedWidth(width, isAligned) === width) {
      best = width;
      bestBytes = bytes;
    }
  }
  return best;
}

/** Packs the group around the line through its ends, if that takes fewer than `flatBytes`. */
function packSloped(range: number, flatBytes: number, isAligned: boolean): boolean {
  const codes = offsets;
  const rise = codes[GROUP_SIZE - 1] - codes[0];
  const slope = Math.round((rise * GROUP_SIZE) / (GROUP_SIZE - 1)) | 0;
  if (rise * 2 < range || range > MAX_SLOPE || slope > MAX_SLOPE) return false;
  let lowest = codes[0];
  let highest = lowest;
  for (let i = 1; i < GROUP_SIZE; i++) {
    const distance = codes[i] - ((i * slope) >> GROUP_BITS);
    if (distance < lowest) lowest = distance;
    if (distance > highest) highest = distance;
  }
  const width = allowedWidth(bitsOf(highest - lowest), isAligned);
  if (SLOPE_BYTES + codeBytes(width) >= flatBytes) return false;
  for (let i = 0; i < GROUP_SIZE; i++) codes[i] -= ((i * slope) >> GROUP_BITS) + lowest;
  view.setInt32(0, slope, true);
  view.setInt32(4, -lowest, true);
  packCodes(width, SLOPE_BYTES);
  packed.length = SLOPE_BYTES + codeBytes(width);
  packed.shape = width | SLOPED_FLAG;
  return true;
}

function packWide(values: Float64Array, width: number): PackedGroup {
  packed.length = codeBytes(width);
  packed.shape = width;
  packed.bytes.fill(0, 0, packed.length + 4);
  const put = (bit: number, bits: number): void =>
    view.setInt32(bit >> 3, view.getInt32(bit >> 3, true) | (bits << (bit & 7)), true);
  for (let i = 0; i < GROUP_SIZE; i++) {
    const offset = values[i] - packed.base;
    const high = Math.floor(offset / 2 ** LOW_BITS);
    put(i * width, offset - high * 2 ** LOW_BITS);
    put(i * width + LOW_BITS, high);
  }
  return packed;
}

/** Lists the outliers after the codes, gives each its code in `offsets`, and returns their number. */
function packOutliers(values: Float64Array, width: number): number {
  const codes = offsets;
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

function packCodes(width: number, start: number): void {
  const codes = offsets;
  const target = view;
  for (let i = 0, word = 0, bitsInWord = 0, at = start; i < GROUP_SIZE && width > 0; i++) {
    const code = codes[i];
    word |= code << bitsInWord;
    bitsInWord += width;
    if (bitsInWord < 32) continue;
    target.setInt32(at, word, true);
    at += 4;
    bitsInWord -= 32;
    word = bitsInWord === 0 ? 0 : code >>> (width - bitsInWord);
  }
}
