import { randomInt } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { writeFully } from '../file-io.js';
import { CHECKSUM_BYTES, pageChecksum, type TapeEntry, type TapeFileEntry } from './page.js';

const BATCH_BYTES = 1 << 20;
const TAPE_ALIGNMENT = 4;

/** Writes tapes one after another into a new file of checksummed pages. */
export class TapeFileWriter {
  private readonly file: string;
  private readonly pageSize: number;
  private readonly payloadSize: number;
  private readonly salt: number = randomInt(2 ** 32);
  private readonly batch: Buffer = Buffer.allocUnsafeSlow(BATCH_BYTES);
  private readonly tapes: Record<string, TapeEntry> = {};
  private fd: number | undefined;
  private pagesWritten = 0;
  private pagesInBatch = 0;
  private bytesInPage = 0;
  private tapeStart = 0;

  constructor(file: string, pageSize: number) {
    this.file = file;
    this.pageSize = pageSize;
    this.payloadSize = pageSize - CHECKSUM_BYTES;
    this.fd = fs.openSync(file, 'wx');
  }

  /** The bytes in the current tape so far. */
  get tapeBytes(): number {
    return (this.pagesWritten + this.pagesInBatch) * this.payloadSize + this.bytesInPage - this.tapeStart;
  }

  append(bytes: Uint8Array): void {
    for (let done = 0; done < bytes.length; ) {
      const size = Math.min(bytes.length - done, this.payloadSize - this.bytesInPage);
      this.batch.set(bytes.subarray(done, done + size), this.pagesInBatch * this.pageSize + this.bytesInPage);
      done += size;
      this.bytesInPage += size;
      if (this.bytesInPage === this.payloadSize) this.sealPage();
    }
  }

  /** Names the bytes appended since the last tape ended. The next tape starts on a 4-byte boundary. */
  endTape(name: string, count: number = this.tapeBytes): void {
    this.tapes[name] = [this.tapeStart, this.tapeBytes, count];
    this.append(new Uint8Array(-this.bytesInPage & (TAPE_ALIGNMENT - 1)));
    this.tapeStart += this.tapeBytes;
  }

  /** Pads the last page, and resolves once the file is on the disk. */
  async finish(): Promise<TapeFileEntry> {
    if (this.bytesInPage > 0) this.append(new Uint8Array(this.payloadSize - this.bytesInPage));
    this.flush();
    await new Promise<void>((resolve, reject) => {
      fs.fsync(this.fd as number, (error) => (error ? reject(error) : resolve()));
    });
    this.close();
    return { name: path.basename(this.file), pages: this.pagesWritten, salt: this.salt, tapes: this.tapes };
  }

  close(): void {
    const fd = this.fd;
    this.fd = undefined;
    if (fd !== undefined) fs.closeSync(fd);
  }

  private sealPage(): void {
    const start = this.pagesInBatch * this.pageSize;
    const payload = this.batch.subarray(start, start + this.payloadSize);
    const checksum = pageChecksum(payload, this.salt, this.pagesWritten + this.pagesInBatch);
    this.batch.writeUInt32LE(checksum, start + this.payloadSize);
    this.bytesInPage = 0;
    if (++this.pagesInBatch * this.pageSize === BATCH_BYTES) this.flush();
  }

  private flush(): void {
    const pages = this.batch.subarray(0, this.pagesInBatch * this.pageSize);
    writeFully(this.fd as number, pages, this.pagesWritten * this.pageSize);
    this.pagesWritten += this.pagesInBatch;
    this.pagesInBatch = 0;
  }
}
