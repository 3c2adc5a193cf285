// Refuses a decompression bomb: a small file that would fill the disk, or take hours to read.

import { XmlTapeError } from '../../support/errors.js';
import { formatBytes } from '../../support/format.js';

/** Any input may expand to this size, however small it is. */
const FREE_BYTES = 2 ** 29;
/**
 * Beyond that, each compressed byte may give this many. Real dumps give 5 to 100. The figure must lie well below
 * 1,032, which is the most that a bomb made with gzip or zip can give.
 */
const MAX_RATIO = 500;

/** Counts the bytes that go into a decoder and those that come out, and refuses too many of the second. */
export class ExpansionGuard {
  private readonly name: string;
  private readonly command: string;
  private packedBytes = 0;
  private plainBytes = 0;

  /** `command` writes the input's content to standard output, as `xz -dc FILE` does. */
  constructor(name: string, command: string) {
    this.name = name;
    this.command = command;
  }

  addPacked(bytes: number): void {
    this.packedBytes += bytes;
  }

  /** Throws LIMIT_EXCEEDED once the output is out of all proportion to the input so far. */
  addPlain(bytes: number): void {
    this.plainBytes += bytes;
    if (this.plainBytes <= FREE_BYTES + this.packedBytes * MAX_RATIO) return;
    throw new XmlTapeError(
      'LIMIT_EXCEEDED',
      `cannot read ${this.name}: ${formatBytes(this.packedBytes)} of it expand to more than ${formatBytes(this.plainBytes)}, ` +
        `as a decompression bomb does. The limit is ${formatBytes(FREE_BYTES)} plus ${MAX_RATIO} times the compressed size.\n` +
        `If you trust the file, unpack it through a pipe, and give - as the input: ${this.command} | xmltape ...`,
    );
  }
}
