import type { ByteStream } from '../../byte-stream.js';

/** The part of a compressed input that has been read and is still needed. Positions count from its first byte. */
export class PackedWindow {
  private readonly pieces: ByteStream;
  private bytes: Buffer = Buffer.alloc(0);
  private start = 0;
  hasEnded = false;

  constructor(pieces: ByteStream) {
    this.pieces = pieces;
  }

  /** The position after the last byte that has been read. */
  get end(): number {
    return this.start + this.bytes.length;
  }

  /** Reads on until the window reaches `end`. Returns false if the input is shorter. */
  async reach(end: number): Promise<boolean> {
    if (this.end >= end) return true;
    const parts = [this.bytes];
    for (let reached = this.end; reached < end && !this.hasEnded; ) {
      const { done, value } = await this.pieces.next();
      if (done) this.hasEnded = true;
      else {
        parts.push(value);
        reached += value.length;
      }
    }
    if (parts.length > 1) this.bytes = Buffer.concat(parts);
    return this.end >= end;
  }

  /** The view is shorter if the window ends first. It stays valid when the window moves. */
  view(from: number, to: number): Buffer {
    return this.bytes.subarray(from - this.start, to - this.start);
  }

  dropBefore(position: number): void {
    this.bytes = this.bytes.subarray(position - this.start);
    this.start = position;
  }

  /** Drops the zero bytes at `position`, and returns the position after them. */
  async skipZeros(position: number): Promise<number> {
    for (this.dropBefore(position); await this.reach(this.start + 1); this.dropBefore(this.end)) {
      const zeros = this.bytes.findIndex((byte) => byte !== 0);
      if (zeros >= 0) return this.start + zeros;
    }
    return this.end;
  }
}
