import { damaged } from '../pages/damage.js';
import { Tape, type TapeRange } from '../pages/tape.js';
import type { IntList } from '../spill/int-list.js';
import * as layout from './column-layout.js';

// V8 folds a module's own constants into its loops, but loads an imported one at every use.
const {
  alignedWidth,
  codeBytes,
  codeMask,
  ENTRY_BASE_HIGH_AND_SHAPE,
  ENTRY_BASE_LOW,
  ENTRY_BYTES,
  GROUP_BITS,
  GROUP_SIZE,
  LOW_BITS,
  MAX_GROUP_BYTES,
  MAX_PACKED_WIDTH,
  MAX_SLOPE,
  MAX_WIDTH,
  OUTLIER_BYTES,
  SLOPE_BYTES,
  SLOPED_FLAG,
  WORD_WIDTH,
} = layout;

/** In a buffer with fewer frames, the heads of one query would keep evicting each other's groups. */
const FEWEST_SHARED_FRAMES = 32;
/** No index is in this group, not even a negative one. */
const NO_GROUP = 1 << 29;
const WORD_LIMIT = 2 ** 32;
const LOW_LIMIT = 2 ** LOW_BITS;

/** A read head on a column (see column-layout.ts). Reads near the last one are the cheapest. */
export class Column {
  readonly length: number;

  private readonly data: Tape;
  private readonly directory: Tape;
  private readonly keys: Int32Array;
  /** This holds the current group when it crosses a page, or the buffer is tiny. */
  private spare: Uint8Array | undefined = undefined;
  private spareView: DataView | undefined = undefined;

  private ceiling: number = 2 ** MAX_WIDTH;
  private widest: number = MAX_WIDTH;

  private group: number = NO_GROUP;
  private frame = 0;
  private key = 0;
  private view: DataView;
  private address = 0;
  /** What a code of zero stands for at the group's first place. */
  private origin = 0;
  private slope = 0;
  private width = 0;
  private mask = 0;
  private outliers = 0;
  /** The code that `exceptionAt` must resolve, or -1. A wide group has a mask of 0, so all its codes are. */
  private exceptionCode = -1;

  constructor(directory: TapeRange, groups: TapeRange) {
    this.length = directory.count;
    this.data = new Tape(groups);
    this.directory = new Tape(directory);
    this.keys = groups.buffer.keys;
    this.view = groups.buffer.view;
    if (directory.bytes !== Math.ceil(this.length / GROUP_SIZE) * ENTRY_BYTES) {
      throw damaged(directory.name, `the tape is the wrong size for ${this.length} values`);
    }
  }

  /** Makes another head on the same column, for a reader that stays in a different stretch of it. */
  newHead(): Column {
    const head = new Column(this.directory.range, this.data.range);
    head.ceiling = this.ceiling;
    head.widest = this.widest;
    return head;
  }

  /**
   * Declares that no value is above `ceiling`. It is checked by the group, so nonsense behind a valid
   * checksum can still give a larger value, but nothing that sizes a huge array.
   */
  expectAtMost(ceiling: number): void {
    const bits = alignedWidth(Math.ceil(Math.log2(ceiling + 2)));
    this.ceiling = ceiling;
    this.widest = bits > MAX_PACKED_WIDTH ? Math.max(bits, WORD_WIDTH) : bits;
  }

  get(index: number): number {
    if (index >> GROUP_BITS !== this.group || this.keys[this.frame] !== this.key)
      this.load(index >> GROUP_BITS);
    const place = index & (GROUP_SIZE - 1);
    const bit = place * this.width;
    const code = (this.view.getInt32(this.address + (bit >> 3), true) >> (bit & 7)) & this.mask;
    if (code === this.exceptionCode) return this.exceptionAt(place);
    return this.origin + (code + (Math.imul(place, this.slope) >> GROUP_BITS));
  }

  /** Copies the values from `from` up to `to` to `target[at...]`. Only their low 32 bits are kept. */
  copy(from: number, to: number, target: Int32Array, at: number): void {
    this.checkRows(from, to);
    for (let index = from | 0, out = at | 0; index < to; ) {
      const group = index >> GROUP_BITS;
      if (group !== this.group || this.keys[this.frame] !== this.key) this.load(group);
      const first = index & (GROUP_SIZE - 1);
      const count = Math.min(GROUP_SIZE - first, to - index) | 0;
      this.unpack(first, count, target, out);
      if (this.exceptionCode >= 0) this.patchExceptions(first, count, target, out);
      out += count;
      index += count;
    }
  }

  /**
   * Gives the low 32 bits of the values at `indexes`. It is quickest when the indexes ascend.
   * `values` may be the same array as `indexes`.
   */
  gather(indexes: Int32Array, values: Int32Array = new Int32Array(indexes.length)): Int32Array {
    for (let i = 0; i < indexes.length; ) i = this.gatherInGroup(indexes, i, values);
    return values;
  }

  /** Reads the whole values at `indexes` into `values`. */
  gatherExact(indexes: Int32Array, values: Float64Array): void {
    for (let i = 0; i < indexes.length; i++) {
      const group = indexes[i] >> GROUP_BITS;
      if (group !== this.group || this.keys[this.frame] !== this.key) this.load(group);
      values[i] = this.width > WORD_WIDTH ? this.wideAt(indexes[i] & (GROUP_SIZE - 1)) : this.get(indexes[i]);
    }
  }

  slice(from: number, to: number): Int32Array {
    this.checkRows(from, to);
    const values = new Int32Array(to - from);
    this.copy(from, to, values, 0);
    return values;
  }

  /**
   * Appends to `found` each index from `from` up to `to` whose value is from `least` to `greatest`. A group
   * that lies wholly inside or outside those bounds is not decoded.
   */
  selectBetween(from: number, to: number, least: number, greatest: number, found: IntList): void {
    this.checkRows(from, to);
    for (let index = from | 0; index < to; ) {
      const group = index >> GROUP_BITS;
      const end = Math.min(to, (group + 1) * GROUP_SIZE) | 0;
      if (this.baseOf(group) <= greatest) {
        if (group !== this.group || this.keys[this.frame] !== this.key) this.load(group);
        found.reserve(end - index);
        this.selectInGroup(index, end, least, greatest, found);
      }
      index = end;
    }
  }

  /**
   * Finds the first index from `from` up to `to` whose value is at least `value`, or `to`. The values in that
   * range must ascend. The cost grows with the logarithm of the distance from `from`.
   */
  search(value: number, from: number, to: number): number {
    if (from >= to) return to;
    const group = this.groupFor(value, from >> GROUP_BITS, (to - 1) >> GROUP_BITS);
    let low = Math.max(from, group << GROUP_BITS) | 0;
    let high = Math.min(to, (group + 1) * GROUP_SIZE) | 0;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.get(middle) < value) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  private unpack(first: number, count: number, target: Int32Array, out: number): void {
    const { view, address, width, mask, slope } = this;
    const origin = this.origin | 0;
    let rise = Math.imul(first, slope);
    if (width === 0) {
      for (let i = 0; i < count; i++, rise = (rise + slope) | 0)
        target[out + i] = origin + (rise >> GROUP_BITS);
      return;
    }
    for (let i = 0, bit = first * width; i < count; i++, bit += width, rise = (rise + slope) | 0) {
      const code = (view.getInt32(address + (bit >> 3), true) >> (bit & 7)) & mask;
      target[out + i] = (origin + code + (rise >> GROUP_BITS)) | 0;
    }
  }

  private patchExceptions(first: number, count: number, target: Int32Array, out: number): void {
    if (this.width > WORD_WIDTH)
      for (let i = 0; i < count; i++) target[out + i] = this.exceptionAt(first + i);
    let entry = this.address + codeBytes(this.width);
    for (let i = 0; i < this.outliers; i++, entry += OUTLIER_BYTES) {
      const place = this.view.getUint8(entry) - first;
      if (place >= 0 && place < count) target[out + place] = this.outlierAt(entry);
    }
  }

  /** Reads as many of the indexes from `start` on as share a group, and returns where the next group starts. */
  private gatherInGroup(indexes: Int32Array, start: number, values: Int32Array): number {
    const group = indexes[start] >> GROUP_BITS;
    if (group !== this.group || this.keys[this.frame] !== this.key) this.load(group);
    const { view, address, width, mask, slope, exceptionCode } = this;
    const origin = this.origin | 0;
    let i = start;
    do {
      const place = indexes[i] & (GROUP_SIZE - 1);
      const bit = place * width;
      const code = (view.getInt32(address + (bit >> 3), true) >> (bit & 7)) & mask;
      if (code === exceptionCode) values[i] = this.exceptionAt(place);
      else values[i] = (origin + code + (Math.imul(place, slope) >> GROUP_BITS)) | 0;
    } while (++i < indexes.length && indexes[i] >> GROUP_BITS === group);
    return i;
  }

  /** `found` must have room for all the indexes, which are in the current group. */
  private selectInGroup(from: number, to: number, least: number, greatest: number, found: IntList): void {
    const { view, address, width, mask, slope, origin, exceptionCode } = this;
    const { items } = found;
    let count = found.length;
    if (slope > 0 || width > WORD_WIDTH) {
      if (exceptionCode < 0 && origin + slope + mask < least) return;
      for (let index = from; index < to; index++) {
        const value = this.get(index);
        if (value >= least && value <= greatest) items[count++] = index;
      }
    } else if (exceptionCode < 0 && origin >= least && origin + mask <= greatest) {
      for (let index = from; index < to; index++) items[count++] = index;
    } else if (exceptionCode >= 0 || origin + mask >= least) {
      const isAboveCodes = least - origin > mask;
      const lowest = isAboveCodes ? 1 : Math.max(least - origin, 0) | 0;
      const highest = isAboveCodes ? 0 : Math.min(greatest - origin, mask) | 0;
      for (let index = from, bit = (from & (GROUP_SIZE - 1)) * width; index < to; index++, bit += width) {
        const code = (view.getInt32(address + (bit >> 3), true) >> (bit & 7)) & mask;
        items[count] = index;
        if (code !== exceptionCode) {
          // Neither difference is negative exactly when the code passes. A branch would often be mispredicted.
          count += (((code - lowest) | (highest - code)) >>> 31) ^ 1;
        } else {
          const value = this.exceptionAt(index & (GROUP_SIZE - 1));
          if (value >= least && value <= greatest) count++;
        }
      }
    }
    found.length = count;
  }

  /** Finds the last group up to `last` that starts below `value`, or `first`. */
  private groupFor(value: number, first: number, last: number): number {
    let low = first;
    let stride = 1;
    while (low + stride <= last && this.startsBelow(low + stride, value, last)) {
      low += stride;
      stride *= 2;
    }
    for (stride >>= 1; stride > 0; stride >>= 1) {
      if (low + stride <= last && this.startsBelow(low + stride, value, last)) low += stride;
    }
    return low;
  }

  /** The base is the first value only in a group that lies wholly inside the ascending range. */
  private startsBelow(group: number, value: number, last: number): boolean {
    return (group === last ? this.get(group << GROUP_BITS) : this.baseOf(group)) < value;
  }

  private baseOf(group: number): number {
    const entry = group * ENTRY_BYTES;
    const low = this.directory.word(entry + ENTRY_BASE_LOW);
    if (this.ceiling < WORD_LIMIT) return low;
    const high = this.directory.word(entry + ENTRY_BASE_HIGH_AND_SHAPE) & 0xffff;
    return high === 0 ? low : high * WORD_LIMIT + low;
  }

  /**
   * Makes a group current. This is one long function on purpose: V8 would copy a shorter one into every loop that
   * reads a column, and compiling those would then take longer than most queries.
   */
  private load(group: number): void {
    const { data, directory, keys } = this;
    this.group = NO_GROUP;
    if (!(group >= 0 && group * GROUP_SIZE < this.length))
      this.checkRows(group * GROUP_SIZE, group * GROUP_SIZE + 1);
    const entry = group * ENTRY_BYTES;
    const offset = directory.word(entry) * 4;
    const low = directory.word(entry + ENTRY_BASE_LOW);
    const highAndShape = directory.word(entry + ENTRY_BASE_HIGH_AND_SHAPE);
    const base = (highAndShape & 0xffff) === 0 ? low : (highAndShape & 0xffff) * WORD_LIMIT + low;
    const width = (highAndShape >>> 16) & (SLOPED_FLAG - 1);
    const outliers = highAndShape >>> 24;
    const slopeBytes = ((highAndShape >>> 16) & SLOPED_FLAG) === 0 ? 0 : SLOPE_BYTES;
    const bytes = slopeBytes + codeBytes(width) + outliers * OUTLIER_BYTES;
    if (base > this.ceiling || width > this.widest || outliers > GROUP_SIZE || bytes > MAX_GROUP_BYTES) {
      throw this.outOfRange(group);
    }
    this.width = width;
    this.outliers = outliers;
    this.mask = width > WORD_WIDTH ? 0 : codeMask(width);
    this.exceptionCode = outliers > 0 || width > WORD_WIDTH ? this.mask : -1;
    this.address = bytes > 0 ? data.address(offset, bytes) : 0;
    this.view = data.range.buffer.view;
    if (bytes > 0 && offset + bytes <= data.pageEnd && keys.length > FEWEST_SHARED_FRAMES) {
      this.frame = data.frame;
      this.key = data.key;
    } else {
      // The extra entry of `keys` is always 0, so a group that needs no frame is never seen as evicted.
      this.frame = keys.length - 1;
      this.key = 0;
      if (bytes > 0) this.copyToSpare(offset, bytes);
    }
    this.slope = slopeBytes === 0 ? 0 : this.view.getInt32(this.address, true);
    const drop = slopeBytes === 0 ? 0 : this.view.getInt32(this.address + 4, true);
    if ((this.slope | drop) >>> 0 > MAX_SLOPE || this.slope > this.ceiling * 2) throw this.outOfRange(group);
    this.origin = base - drop;
    this.address += slopeBytes;
    this.group = group;
  }

  private copyToSpare(offset: number, bytes: number): void {
    this.spare ??= new Uint8Array(MAX_GROUP_BYTES + 4);
    this.spareView ??= new DataView(this.spare.buffer);
    this.data.copy(offset, offset + bytes, this.spare);
    this.view = this.spareView;
    this.address = 0;
  }

  /** Reads an outlier, or a value of a wide group. */
  private exceptionAt(place: number): number {
    const { view, address, width } = this;
    if (width > WORD_WIDTH) return this.wideAt(place);
    let entry = address + codeBytes(width);
    for (let left = this.outliers; left > 1 && view.getUint8(entry) !== place; left--) entry += OUTLIER_BYTES;
    return this.outlierAt(entry);
  }

  private wideAt(place: number): number {
    const { view, width } = this;
    const bit = place * width;
    const at = this.address + (bit >> 3);
    const low = (view.getInt32(at, true) >> (bit & 7)) & (LOW_LIMIT - 1);
    const high = (view.getInt32(at + (LOW_BITS >> 3), true) >> (bit & 7)) & ((1 << (width - LOW_BITS)) - 1);
    return this.origin + low + high * LOW_LIMIT;
  }

  private outlierAt(entry: number): number {
    const high = this.view.getUint16(entry + 5, true);
    const low = this.view.getUint32(entry + 1, true);
    const value = high === 0 ? low : high * WORD_LIMIT + low;
    if (value > this.ceiling) throw damaged(this.directory.range.name, `the value ${value} is out of range`);
    return value;
  }

  private outOfRange(group: number): Error {
    return damaged(this.directory.range.name, `group ${group} is out of range`);
  }

  private checkRows(from: number, to: number): void {
    if (!(from >= 0 && from <= to && to <= this.length)) {
      throw damaged(this.directory.range.name, `rows ${from} to ${to} are not among its ${this.length}`);
    }
  }
}
