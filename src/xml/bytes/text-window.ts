const EMPTY = Buffer.alloc(1);
const EMPTY_VIEW = new DataView(new ArrayBuffer(0));

/**
 * The bytes that have been read but not yet released: the unfinished construct of the last read, then the new
 * bytes. `bytes` ends with a zero sentinel at `bytes[end]`, which does not belong to the text.
 */
export class TextWindow {
  bytes: Buffer = EMPTY;
  end = 0;
  /** An index plus this value is an offset in the stored text. The value shifts at each replacement. */
  offset = 0;
  /** A view of the window's own memory, which stays the same while `bytes` shows a replacement. */
  words: DataView = EMPTY_VIEW;
  private storage: Buffer = EMPTY;

  append(piece: Uint8Array): void {
    const end = this.end + piece.length;
    if (end >= this.storage.length) {
      const storage = Buffer.allocUnsafe(Math.max(end + 1, this.storage.length * 2));
      this.storage.copy(storage, 0, 0, this.end);
      this.storage = storage;
      this.words = new DataView(storage.buffer, storage.byteOffset, storage.length);
    }
    this.storage.set(piece, this.end);
    this.setEnd(end);
  }

  /** Drops the first `count` bytes. */
  release(count: number): void {
    this.storage.copyWithin(0, count, this.end);
    this.offset += count;
    this.setEnd(this.end - count);
  }

  private setEnd(end: number): void {
    this.end = end;
    this.storage[end] = 0;
    this.bytes = this.storage.subarray(0, end + 1);
  }
}
