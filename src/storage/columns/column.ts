import { damaged } from '../pages/damage.js';
import { Tape, type TapeRange } from '../pages/tape.js';
import {
  codeBytes,
  codeMask,
  ENTRY_BASE_HIGH_AND_SHAPE,
  ENTRY_BASE_LOW,
  ENTRY_BYTES,
  GROUP_BITS,
  GROUP_SIZE,
  MAX_GROUP_BYTES,
  MAX_PACKED_WIDTH,
  OUTLIER_BYTES,
  WORD_WIDTH,
} from './column-layout.js';

/** In a buffer with fewer frames, the heads of one query would keep evicting each other's groups. */
const FEWEST_SHARED_FRAMES = 32;
/** No index is in this group, not even a negative one. */
const NO_GROUP = 1 << 29;

/** A read head on a column (see column-layout.ts). Reads near the last one are the cheapest. */
export class Column {
  readonly length: number;

  private readonly data: Tape;
  private readonly directory: Tape;
  private readonly keys: Int32Array;
  /** Holds the current group when it crosses a page, or the buffer is tiny. */
  private spare: DataView | undefined = undefined;

  private ceiling: number = 2 ** 48;
  private widest: number = WORD_WIDTH;

  private group: number = NO_GROUP;
  private frame = 0;
  private key = 0;
  private view: DataView;
  private address = 0;
  private base = 0;
  private width = 0;
  private mask = 0;
  private outliers = 0;
  /** The code that stands for an outlier, or -1. */
  private outlierCode = -1;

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

  /**
   * Declares that no value is above `ceiling`. It is checked by the group, so nonsense behind a valid
   * checksum can still give a few times that, but nothing to overflow an id or size a huge array.
   */
  expectAtMost(ceiling: number): void {
    const bits = Math.ceil(Math.log2(ceiling + 2));
    this.ceiling = ceiling;
    this.widest = bits > MAX_PACKED_WIDTH ? WORD_WIDTH : bits;
  }

  get(index: number): number {
    if (index >> GROUP_BITS !== this.group || this.keys[this.frame] !== this.key)
      this.load(index >> GROUP_BITS);
    const bit = (index & (GROUP_SIZE - 1)) * this.width;
    const code = (this.view.getInt32(this.address + (bit >> 3), true) >> (bit & 7)) & this.mask;
    return code === this.outlierCode ? this.outlier(index & (GROUP_SIZE - 1)) : this.base + code;
  }

  /** Copies the values from `from` up to `to`, which must be below 2^31, to `target[at...]`. */
  copy(from: number, to: number, target: Int32Array, at: number): void {
    this.checkRows(from, to);
    let out = at;
    for (let index = from; index < to; ) {
      const group = index >> GROUP_BITS;
      if (group !== this.group || this.keys[this.frame] !== this.key) this.load(group);
      const { view, address, width, mask } = this;
      const base = this.base | 0;
      const first = index & (GROUP_SIZE - 1);
      const count = Math.min(GROUP_SIZE - first, to - index) | 0;
      for (let i = 0, bit = first * width; i < count; i++, bit += width) {
        target[out + i] = base + ((view.getInt32(address + (bit >> 3), true) >> (bit & 7)) & mask);
      }
      for (let i = 0, entry = address + codeBytes(width); i < this.outliers; i++, entry += OUTLIER_BYTES) {
        const place = view.getUint8(entry) - first;
        if (place >= 0 && place < count) target[out + place] = this.outlierAt(entry);
      }
      out += count;
      index += count;
    }
  }

  /** The values at `indexes`, which must be below 2^31. It is quickest when the indexes ascend. */
  gather(indexes: Int32Array): Int32Array {
    const values = new Int32Array(indexes.length);
    for (let i = 0; i < indexes.length; ) {
      const group = indexes[i] >> GROUP_BITS;
      if (group !== this.group || this.keys[this.frame] !== this.key) this.load(group);
      const { view, address, width, mask, outlierCode } = this;
      const base = this.base | 0;
      do {
        const place = indexes[i] & (GROUP_SIZE - 1);
        const bit = place * width;
        const code = (view.getInt32(address + (bit >> 3), true) >> (bit & 7)) & mask;
        values[i++] = code === outlierCode ? this.outlier(place) : base + code;
      } while (i < indexes.length && indexes[i] >> GROUP_BITS === group);
    }
    return values;
  }

  slice(from: number, to: number): Int32Array {
    this.checkRows(from, to);
    const values = new Int32Array(to - from);
    this.copy(from, to, values, 0);
    return values;
  }

  /**
   * The first index from `from` up to `to` whose value is at least `value`, or `to`. The values in that
   * range must ascend. The cost grows with the logarithm of the distance from `from`.
   */
  search(value: number, from: number, to: number): number {
    if (from >= to) return to;
    const group = this.groupFor(value, from >> GROUP_BITS, (to - 1) >> GROUP_BITS);
    let low = Math.max(from, group << GROUP_BITS);
    let high = Math.min(to, (group + 1) * GROUP_SIZE);
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.get(middle) < value) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** The last group up to `last` that starts below `value`, or `first`. */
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
    const high = this.directory.word(entry + ENTRY_BASE_HIGH_AND_SHAPE) & 0xffff;
    return high === 0 ? low : high * 2 ** 32 + low;
  }

  private load(group: number): void {
    const { data } = this;
    this.group = NO_GROUP;
    this.checkRows(group * GROUP_SIZE, group * GROUP_SIZE + 1);
    const entry = group * ENTRY_BYTES;
    const offset = this.directory.word(entry) * 4;
    this.base = this.baseOf(group);
    const shape = this.directory.word(entry + ENTRY_BASE_HIGH_AND_SHAPE) >>> 16;
    this.width = shape & 0xff;
    this.outliers = shape >> 8;
    if (this.base > this.ceiling || this.width > this.widest || this.outliers > GROUP_SIZE) {
      throw damaged(this.directory.range.name, `group ${group} is out of range`);
    }
    this.mask = codeMask(this.width);
    this.outlierCode = this.outliers > 0 ? this.mask : -1;
    const bytes = codeBytes(this.width) + this.outliers * OUTLIER_BYTES;
    this.address = bytes > 0 ? data.address(offset, bytes) : 0;
    this.view = data.range.buffer.view;
    if (bytes > 0 && offset + bytes <= data.pageEnd && this.keys.length > FEWEST_SHARED_FRAMES) {
      this.frame = data.frame;
      this.key = data.key;
    } else {
      // The extra entry of `keys` is always 0, so a group that needs no frame is never seen as evicted.
      this.frame = this.keys.length - 1;
      this.key = 0;
      if (bytes > 0) this.copyToSpare(offset, bytes);
    }
    this.group = group;
  }

  private copyToSpare(offset: number, bytes: number): void {
    this.spare ??= new DataView(new ArrayBuffer(MAX_GROUP_BYTES + 4));
    for (let at = 0; at < bytes; at += 4) this.spare.setUint32(at, this.data.word(offset + at), true);
    this.view = this.spare;
    this.address = 0;
  }

  private outlier(place: number): number {
    const { view } = this;
    let entry = this.address + codeBytes(this.width);
    for (let left = this.outliers; left > 1 && view.getUint8(entry) !== place; left--) entry += OUTLIER_BYTES;
    return this.outlierAt(entry);
  }

  private outlierAt(entry: number): number {
    const high = this.view.getUint16(entry + 5, true);
    const low = this.view.getUint32(entry + 1, true);
    const value = high === 0 ? low : high * 2 ** 32 + low;
    if (value > this.ceiling) throw damaged(this.directory.range.name, `the value ${value} is out of range`);
    return value;
  }

  private checkRows(from: number, to: number): void {
    if (!(from >= 0 && from <= to && to <= this.length)) {
      throw damaged(this.directory.range.name, `rows ${from} to ${to} are not among its ${this.length}`);
    }
  }
}
