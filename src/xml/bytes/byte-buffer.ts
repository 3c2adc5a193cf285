const NOTHING = Buffer.alloc(0);
/** For fewer bytes than this, a loop is faster than `set`, which needs a view. */
const MIN_BULK_COPY_BYTES = 64;

/** A growable buffer whose content is `bytes[0..length)`. Setting `length` lower reuses the memory. */
export class ByteBuffer {
  bytes: Buffer = NOTHING;
  length = 0;

  push(byte: number): void {
    this.reserve(1);
    this.bytes[this.length++] = byte;
  }

  append(source: Uint8Array, from: number, to: number): void {
    this.reserve(to - from);
    const { bytes } = this;
    let { length } = this;
    if (to - from >= MIN_BULK_COPY_BYTES)
      bytes.set(new Uint8Array(source.buffer, source.byteOffset + from, to - from), length);
    else for (let at = from; at < to; at++) bytes[length++] = source[at];
    this.length += to - from;
  }

  /** Returns the content without copying it. The view is valid until the next change. */
  view(): Buffer {
    return this.bytes.subarray(0, this.length);
  }

  /** Makes room for `count` more bytes. */
  reserve(count: number): void {
    if (this.length + count <= this.bytes.length) return;
    const larger = Buffer.allocUnsafe(Math.max(this.length + count, 2 * this.bytes.length, 64));
    this.bytes.copy(larger, 0, 0, this.length);
    this.bytes = larger;
  }
}
