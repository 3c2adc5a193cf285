import { join } from 'node:path';
import { PartFiles } from '../../src/storage/commit/part-files.js';
import { PageBuffer } from '../../src/storage/pages/page-buffer.js';
import { TapeFileWriter } from '../../src/storage/pages/tape-file-writer.js';
import { type MemoryBudget, Scratch } from '../../src/storage/spill/scratch.js';
import { temporaryFolder } from './stores.js';

/** So little memory that a few hundred nodes spill every structure of a build. */
export const TINY_BUDGET: MemoryBudget = { sortWords: 200, internWords: 40, spoolBytes: 512 };

export function newScratch(budget = TINY_BUDGET) {
  const folder = temporaryFolder();
  let files = 0;
  return new Scratch(() => join(folder, `scratch${files++}`), budget);
}

/** Writes tapes to a file of 512-byte pages, and opens it. */
export async function writeAndOpen(
  write: (file: TapeFileWriter, scratch: Scratch) => void,
  bufferPages = 64,
) {
  const folder = temporaryFolder();
  const file = new TapeFileWriter(join(folder, 'file'), 512);
  write(file, newScratch());
  const buffer = new PageBuffer(512, bufferPages);
  return { files: new PartFiles(folder, { files: [await file.finish()] }, buffer), buffer };
}
