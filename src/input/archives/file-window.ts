import { readAt } from './member.js';

const WINDOW_BYTES = 2 ** 15;

/** Reads the headers of an archive from an open file. Headers that are close together share one system call. */
export class FileWindow {
  readonly path: string;
  readonly size: number;
  private readonly file: number;
  private start = 0;
  private bytes: Buffer = Buffer.alloc(0);

  constructor(file: number, path: string, size: number) {
    this.file = file;
    this.path = path;
    this.size = size;
  }

  /** Returns a second window on the same file. */
  another(): FileWindow {
    return new FileWindow(this.file, this.path, this.size);
  }

  /** Returns fewer bytes than `length` only at the file's end. Later calls leave the result unchanged. */
  at(start: number, length: number): Buffer {
    if (start >= this.size) return Buffer.alloc(0);
    if (start < this.start || start + length > this.start + this.bytes.length) {
      this.bytes = readAt(this.file, start, Math.max(length, WINDOW_BYTES));
      this.start = start;
    }
    return this.bytes.subarray(start - this.start, start - this.start + length);
  }
}
