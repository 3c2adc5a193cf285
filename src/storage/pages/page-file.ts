import fs from 'node:fs';
import path from 'node:path';
import { systemCode, toXmlTapeError, XmlTapeError } from '../../support/errors.js';
import { readFully } from '../file-io.js';
import { damaged } from './damage.js';
import { type FileEntry, pageChecksum } from './page.js';
import type { PageBuffer, PageSource } from './page-buffer.js';

const MAX_READ_BYTES = 1 << 17;
const staging: Buffer = Buffer.allocUnsafeSlow(MAX_READ_BYTES);

/** An open file of checksummed pages. It stays readable after a later build unlinks it. */
export class PageFile implements PageSource {
  readonly path: string;
  readonly firstKey: number;
  readonly buffer: PageBuffer;
  private readonly entry: FileEntry;
  private fd: number | undefined;

  constructor(folder: string, entry: FileEntry, buffer: PageBuffer) {
    this.path = path.join(folder, entry.name);
    this.entry = entry;
    this.buffer = buffer;
    this.firstKey = buffer.reserveKeys(entry.pages);
    try {
      this.fd = fs.openSync(this.path, 'r');
    } catch (error) {
      if (systemCode(error) === 'ENOENT') throw damaged(this.path, 'the file is missing');
      throw toXmlTapeError(error, `open ${this.path}`);
    }
  }

  get descriptor(): number {
    if (this.fd === undefined) throw new XmlTapeError('STORE_CLOSED', 'the store is closed');
    return this.fd;
  }

  load(page: number, ahead: number): void {
    const { buffer } = this;
    const most = Math.min(1 + ahead, this.entry.pages - page, MAX_READ_BYTES / buffer.pageSize);
    let count = 1;
    while (count < most && !buffer.holds(this.firstKey + page + count)) count++;
    const bytesRead = this.read(page, count);
    for (let i = 0; i < count; i++) {
      buffer.install(this.firstKey + page + i, this.checkedPayload(page + i, i * buffer.pageSize, bytesRead));
      buffer.physicalReads++;
    }
  }

  /** Reads and checks the payload from `start` up to `end`, and keeps none of its pages. */
  readPastBuffer(start: number, end: number): Buffer {
    const { buffer } = this;
    const { pageSize, payloadSize } = buffer;
    const bytes = Buffer.allocUnsafe(end - start);
    const endPage = Math.ceil(end / payloadSize);
    for (let page = Math.floor(start / payloadSize); page < endPage; ) {
      const count = Math.min(endPage - page, MAX_READ_BYTES / pageSize);
      const bytesRead = this.read(page, count);
      for (let i = 0; i < count; i++, page++) {
        const origin = page * payloadSize;
        const payload = this.checkedPayload(page, i * pageSize, bytesRead);
        bytes.set(payload.subarray(Math.max(0, start - origin), end - origin), Math.max(0, origin - start));
      }
      buffer.physicalReads += count;
    }
    return bytes;
  }

  close(): void {
    if (this.fd !== undefined) fs.closeSync(this.fd);
    this.fd = undefined;
  }

  private read(page: number, count: number): number {
    const { pageSize } = this.buffer;
    try {
      return readFully(this.descriptor, staging.subarray(0, count * pageSize), page * pageSize);
    } catch (error) {
      throw toXmlTapeError(error, `read page ${page} of ${this.path}`);
    }
  }

  private checkedPayload(page: number, at: number, bytesRead: number): Uint8Array {
    const { pageSize, payloadSize } = this.buffer;
    if (at + pageSize > bytesRead) throw damaged(this.path, `the file is cut short at page ${page}`);
    const payload = new Uint8Array(staging.buffer, at, payloadSize);
    if (pageChecksum(payload, this.entry.salt, page) !== staging.readUInt32LE(at + payloadSize)) {
      throw damaged(this.path, `page ${page} fails its checksum`);
    }
    return payload;
  }
}
