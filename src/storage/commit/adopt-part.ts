/** Brings the files of another store's part into a transaction, under new names. */

import fs from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import { quietly, readFully, writeFully } from '../file-io.js';
import { damaged } from '../pages/damage.js';
import { type FileEntry, isSoundPage, type TapeFileEntry } from '../pages/page.js';
import type { PageFile } from '../pages/page-file.js';
import type { Checkpoints } from '../spill/checkpoints.js';
import type { PartEntry } from './manifest.js';
import type { PartFiles } from './part-files.js';
import type { Transaction } from './transaction.js';

const READ_BYTES = 1 << 20;

/**
 * Links or copies each file, checks all its pages and syncs it. Returns the part's entry for the new manifest.
 * A copy is made from the open file, so it succeeds even if a writer of the other store has deleted the name.
 */
export async function adoptPart(
  { entry, files }: PartFiles,
  transaction: Transaction,
  checkpoints: Checkpoints,
): Promise<PartEntry> {
  const adopted: TapeFileEntry[] = [];
  for (const [index, source] of files.entries()) {
    const link = linkTo(source, transaction);
    const target = link ?? transaction.newPath('tapes');
    // A link is opened only for reading, because it is the source's file too.
    const fd = fs.openSync(target, link ? 'r' : 'wx');
    try {
      let position = 0;
      for (const pages of checkedPages(source, entry.files[index])) {
        if (!link) writeFully(fd, pages, position);
        position += pages.length;
        await checkpoints.pause();
      }
      // A linked file may have been copied into its store without a sync. Windows syncs only writable files.
      if (!link || process.platform !== 'win32') await promisify(fs.fsync)(fd);
    } catch (error) {
      quietly(() => fs.closeSync(fd));
      throw error;
    }
    fs.closeSync(fd);
    adopted.push({ ...entry.files[index], name: path.basename(target) });
  }
  return { ...entry, files: adopted };
}

/** Returns the path of a new hard link, or `undefined` if the system refuses one, as between two disks. */
function linkTo(source: PageFile, transaction: Transaction): string | undefined {
  const target = transaction.newPath('tapes');
  try {
    // A hard link to a symbolic link would still depend on the file that the latter names.
    fs.linkSync(fs.realpathSync(source.path), target);
    return target;
  } catch {
    return undefined;
  }
}

/** Yields a file's whole pages in batches, each valid until the next, and throws at the first damage. */
function* checkedPages(file: PageFile, { pages, salt }: FileEntry): Generator<Buffer> {
  const { pageSize } = file.buffer;
  const size = pages * pageSize;
  const actualSize = fs.fstatSync(file.descriptor).size;
  if (actualSize !== size)
    throw damaged(file.path, `the file has ${actualSize} bytes, and should have ${size}`);
  const buffer = Buffer.alloc(Math.min(size, READ_BYTES));
  for (let start = 0; start < size; start += READ_BYTES) {
    const batch = buffer.subarray(0, size - start);
    readFully(file.descriptor, batch, start);
    for (let at = 0; at < batch.length; at += pageSize) {
      const page = (start + at) / pageSize;
      if (!isSoundPage(batch.subarray(at, at + pageSize), salt, page))
        throw damaged(file.path, `page ${page} fails its checksum`);
    }
    yield batch;
  }
}
