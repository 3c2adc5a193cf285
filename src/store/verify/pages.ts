import fs from 'node:fs';
import { readFully } from '../../storage/file-io.js';
import { CHECKSUM_BYTES, type FileEntry, pageChecksum } from '../../storage/page.js';

const READ_BYTES = 1 << 20;

/** Reads a file from the disk, past the buffer, and describes each page that is not as it was written. */
export function* damagedPages(fd: number, { pages, salt }: FileEntry, pageSize: number): Generator<string> {
  const batch = Buffer.allocUnsafeSlow(READ_BYTES);
  const { size } = fs.fstatSync(fd);
  const wholePages = Math.min(pages, Math.floor(size / pageSize));
  for (let page = 0; page < wholePages; page++) {
    const at = (page * pageSize) % READ_BYTES;
    if (at === 0) readFully(fd, batch, page * pageSize);
    const end = at + pageSize - CHECKSUM_BYTES;
    if (pageChecksum(batch.subarray(at, end), salt, page) !== batch.readUInt32LE(end))
      yield `page ${page} fails its checksum`;
  }
  if (wholePages < pages) yield `the file is cut short at page ${wholePages}, of ${pages}`;
  if (size > pages * pageSize)
    yield `the file has ${size - pages * pageSize} bytes too many, from page ${pages} on`;
}
