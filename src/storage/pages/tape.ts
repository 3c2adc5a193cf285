import { damaged } from './damage.js';
import type { PageBuffer, PageSource } from './page-buffer.js';

const MAX_PAGES_AHEAD = 31;
const PAGES_BEFORE_READING_AHEAD = 4;
const SHORT_COPY = 48;

/** Bytes at `bytes[from..to)`, often inside the page buffer, and so valid only until the next read. */
export class Slice {
  bytes: Buffer = Buffer.alloc(0);
  from = 0;
  to = 0;

  set(bytes: Buffer, from = 0, to: number = bytes.length): this {
    this.bytes = bytes;
    this.from = from;
    this.to = to;
    return this;
  }

  /** Copies the bytes to `target[at...]`, and returns where they end there. */
  copyTo(target: Uint8Array, at: number): number {
    const { bytes, from, to } = this;
    if (to - from > SHORT_COPY)
      target.set(new Uint8Array(bytes.buffer, bytes.byteOffset + from, to - from), at);
    else for (let i = from; i < to; i++) target[at + i - from] = bytes[i];
    return at + to - from;
  }

  /** Orders the bytes against `other`, as `Buffer.compare` does. */
  compare(other: Uint8Array): number {
    const { bytes, from, to } = this;
    for (let i = 0; i < to - from && i < other.length; i++)
      if (bytes[from + i] !== other[i]) return bytes[from + i] - other[i];
    return to - from - other.length;
  }

  toString(): string {
    return this.bytes.toString('utf8', this.from, this.to);
  }
}

/** Where a tape lies. Its name is for error messages. */
export interface TapeRange {
  readonly buffer: PageBuffer;
  readonly source: PageSource;
  readonly name: string;
  readonly offset: number;
  readonly bytes: number;
  readonly count: number;
}

/** A read head on one tape. It remembers its page, and reads ahead when it moves page after page. */
export class Tape {
  readonly range: TapeRange;
  /** The frame and key of the page that `address` last chose. */
  frame = 0;
  key = -1;
  /** The tape offset at which that page ends. */
  pageEnd = 0;

  private readonly buffer: PageBuffer;
  private pageStart = 0;
  private page = -2;
  private pagesInSequence = 0;

  constructor(range: TapeRange) {
    this.range = range;
    this.buffer = range.buffer;
  }

  /** Where the byte at `offset` is in the buffer. `length` is how much the caller means to read from there. */
  address(offset: number, length = 1): number {
    const { buffer } = this;
    if (offset < this.pageStart || offset >= this.pageEnd || buffer.keys[this.frame] !== this.key) {
      this.moveTo(offset, length);
    }
    return (this.frame * buffer.pageSize + (offset - this.pageStart)) | 0;
  }

  /** A little-endian u32 at a multiple of 4, which never crosses a page. */
  word(offset: number): number {
    // A search reads dozens of words, often before V8 has inlined anything, so this does not call `address`.
    const { buffer } = this;
    if (offset < this.pageStart || offset >= this.pageEnd || buffer.keys[this.frame] !== this.key) {
      this.moveTo(offset, 1);
    }
    return buffer.view.getUint32((this.frame * buffer.pageSize + (offset - this.pageStart)) | 0, true);
  }

  /** Points `into` at the bytes from `start` to `end`, or to the end of their page if that comes first. */
  piece(start: number, end: number, into: Slice): Slice {
    const from = this.address(start, end - start);
    return into.set(this.buffer.bytes, from, from + Math.min(end, this.pageEnd) - start);
  }

  /**
   * Points `into` at the next bytes of a scan that is at `start`, and will stop at `end` or later. They are the
   * rest of a page, or of a compressed unit for which the scan has no more frames.
   */
  scanPiece(start: number, end: number, into: Slice): Slice {
    const { buffer, range } = this;
    const { source } = range;
    if (source.unitAt && buffer.isClosedToScan(range.bytes)) {
      this.checkInside(start, start + 1);
      if (!buffer.holds(source.firstKey + Math.floor(start / buffer.payloadSize))) {
        buffer.onFetch?.();
        buffer.logicalReads++;
        const unit = source.unitAt(start);
        return into.set(unit.bytes, start - unit.start);
      }
    }
    const from = this.address(start, end - start);
    return into.set(buffer.bytes, from, from + Math.min(range.bytes, this.pageEnd) - start);
  }

  /** Points `into` at the bytes from `start` to `end`, which are copied only when they cross a page. */
  slice(start: number, end: number, into: Slice): Slice {
    if (start === end) return into.set(this.buffer.bytes, 0, 0);
    this.piece(start, end, into);
    return end <= this.pageEnd ? into : into.set(this.read(start, end));
  }

  /** A copy that the caller may keep. */
  read(start: number, end: number): Buffer {
    this.checkInside(start, end);
    const target = Buffer.allocUnsafe(end - start);
    this.copy(start, end, target);
    return target;
  }

  copy(start: number, end: number, target: Uint8Array, at = 0): void {
    for (let offset = start, out = at; offset < end; offset = this.pageEnd) {
      const from = this.address(offset, end - offset);
      const { bytes } = this.buffer;
      const count = (Math.min(end, this.pageEnd) - offset) | 0;
      if (count > SHORT_COPY) target.set(new Uint8Array(bytes.buffer, from, count), out);
      else for (let i = 0; i < count; i++) target[out + i] = bytes[from + i];
      out += count;
    }
  }

  checkInside(start: number, end: number): void {
    if (!(start >= 0 && start <= end && end <= this.range.bytes)) {
      throw damaged(this.range.name, `a pointer to byte ${start} leads outside the tape`);
    }
  }

  private moveTo(offset: number, length: number): void {
    this.checkInside(offset, offset + 1);
    const { buffer, range } = this;
    const page = Math.floor((range.offset + offset) / buffer.payloadSize) | 0;
    const pageStart = page * buffer.payloadSize - range.offset;
    if (page !== this.page) this.pagesInSequence = page === this.page + 1 ? this.pagesInSequence + 1 : 0;
    const asked = (offset + length - 1 - pageStart) / buffer.payloadSize;
    const left = (range.bytes - 1 - pageStart) / buffer.payloadSize;
    // Many heads may move at once, and in a small buffer they would evict each other's guesses.
    const guessed = Math.min(this.pagesInSequence - PAGES_BEFORE_READING_AHEAD, buffer.capacity >> 7);
    const ahead = Math.min(Math.max(asked, guessed), left, MAX_PAGES_AHEAD) | 0;
    this.frame = buffer.fetch(range.source, page, ahead);
    this.key = range.source.firstKey + page;
    this.page = page;
    this.pageStart = pageStart;
    this.pageEnd = pageStart + buffer.payloadSize;
  }
}
