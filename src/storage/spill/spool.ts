import { readFully, writeFully } from '../file-io.js';
import type { Scratch } from './scratch.js';

const FIRST_BYTES = 256;
const SHORT_COPY = 48;

/** Bytes that are appended and later read back. The latest are in memory, and the rest in a scratch file. */
export class Spool {
  private readonly scratch: Scratch;
  private tail: Uint8Array = new Uint8Array(FIRST_BYTES);
  private tailBytes = 0;
  private fileBytes = 0;
  private fd: number | undefined = undefined;

  constructor(scratch: Scratch) {
    this.scratch = scratch;
  }

  get length(): number {
    return this.fileBytes + this.tailBytes;
  }

  append(bytes: Uint8Array, from = 0, to: number = bytes.length): void {
    const count = to - from;
    if (this.tailBytes + count > this.tail.length) this.makeRoom(count);
    const { tail, tailBytes } = this;
    if (count <= SHORT_COPY) {
      for (let i = 0; i < count; i++) tail[tailBytes + i] = bytes[from + i];
    } else {
      tail.set(new Uint8Array(bytes.buffer, bytes.byteOffset + from, count), tailBytes);
    }
    this.tailBytes += count;
  }

  /** Fills `target` with the bytes from `position` on. */
  read(position: number, target: Uint8Array): void {
    const fromFile = Math.max(0, Math.min(target.length, this.fileBytes - position));
    if (fromFile > 0) readFully(this.fd as number, target.subarray(0, fromFile), position);
    if (fromFile === target.length) return;
    const start = position + fromFile - this.fileBytes;
    target.set(this.tail.subarray(start, start + target.length - fromFile), fromFile);
  }

  /** Appends everything to `sink`, and empties the spool. */
  drainTo(sink: { append(bytes: Uint8Array): void }): void {
    const piece = new Uint8Array(Math.min(this.length, this.scratch.budget.spoolBytes));
    for (let position = 0; position < this.length; position += piece.length) {
      const target = piece.subarray(0, Math.min(piece.length, this.length - position));
      this.read(position, target);
      sink.append(target);
    }
    this.release();
  }

  /** Flushes the spool, and returns its file descriptor for `adopt`. This spool must still close the file. */
  handOver(): number {
    this.flush();
    return this.fd as number;
  }

  /** Makes an empty spool read the bytes that another one, perhaps on another thread, has handed over. */
  adopt(fd: number, bytes: number): void {
    this.fd = fd;
    this.fileBytes = bytes;
  }

  release(): void {
    this.scratch.close(this.fd);
    this.fd = undefined;
    this.tail = new Uint8Array(FIRST_BYTES);
    this.tailBytes = 0;
    this.fileBytes = 0;
  }

  private flush(): void {
    this.fd ??= this.scratch.open();
    writeFully(this.fd, this.tail.subarray(0, this.tailBytes), this.fileBytes);
    this.fileBytes += this.tailBytes;
    this.tailBytes = 0;
  }

  private makeRoom(count: number): void {
    if (this.tailBytes + count > this.scratch.budget.spoolBytes) this.flush();
    if (this.tailBytes + count > this.tail.length) {
      const larger = new Uint8Array(2 ** Math.ceil(Math.log2(this.tailBytes + count)));
      larger.set(this.tail.subarray(0, this.tailBytes));
      this.tail = larger;
    }
  }
}
