import fs from 'node:fs';
import { readFully } from '../file-io.js';
import { type FileEntry, isSoundPage } from '../pages/page.js';
import type { PartFiles } from './part-files.js';

const READ_BYTES = 1 << 20;
const MAX_PROBLEMS_PER_FILE = 100;

export interface VerifyReport {
  pages: number;
  /** The problems found, of which a sound store has none. Each names a file, and a page or a row. */
  problems: string[];
}

/** Adds the files' pages and their damage to `report`, and returns whether all are sound. */
export function verifyPages({ entry, files }: PartFiles, report: VerifyReport): boolean {
  const problemsBefore = report.problems.length;
  for (const [index, file] of files.entries()) {
    report.pages += entry.files[index].pages;
    let count = 0;
    for (const problem of damagedPages(file.descriptor, entry.files[index], file.buffer.pageSize)) {
      if (++count <= MAX_PROBLEMS_PER_FILE) report.problems.push(`${file.path}: ${problem}`);
    }
    if (count > MAX_PROBLEMS_PER_FILE)
      report.problems.push(`${file.path}: ${count - MAX_PROBLEMS_PER_FILE} more pages are damaged`);
  }
  return report.problems.length === problemsBefore;
}

/** Reads a file from the disk, bypassing the buffer, and describes each damaged page. */
function* damagedPages(fd: number, { pages, salt }: FileEntry, pageSize: number): Generator<string> {
  const batch = Buffer.allocUnsafeSlow(READ_BYTES);
  const { size } = fs.fstatSync(fd);
  const wholePages = Math.min(pages, Math.floor(size / pageSize));
  for (let page = 0; page < wholePages; page++) {
    const at = (page * pageSize) % READ_BYTES;
    if (at === 0) readFully(fd, batch, page * pageSize);
    if (!isSoundPage(batch.subarray(at, at + pageSize), salt, page)) yield `page ${page} fails its checksum`;
  }
  if (wholePages < pages) yield `the file is cut short at page ${wholePages}, of ${pages}`;
  if (size > pages * pageSize)
    yield `the file has ${size - pages * pageSize} bytes too many, from page ${pages} on`;
}
