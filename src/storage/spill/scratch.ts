import fs from 'node:fs';
import { quietly } from '../file-io.js';

/** How much memory each structure of a build may take before it spills to a file. */
export interface MemoryBudget {
  /** The most 32-bit words in one sorted run. */
  sortWords: number;
  /** The most 32-bit words of keys in an `Interner`'s table. */
  internWords: number;
  /** Bytes that a `Spool` or a `SpillArray` keeps in memory. */
  spoolBytes: number;
}

export const DEFAULT_BUDGET: MemoryBudget = { sortWords: 1 << 19, internWords: 1 << 23, spoolBytes: 1 << 19 };

/** The temporary files of one build. Each is unlinked as it is opened, so a crash leaves none behind. */
export class Scratch {
  readonly budget: MemoryBudget;
  private readonly newPath: () => string;
  private readonly openFiles: Set<number> = new Set();
  private readonly cleanups: (() => void)[] = [];

  constructor(newPath: () => string, budget: MemoryBudget = DEFAULT_BUDGET) {
    this.newPath = newPath;
    this.budget = budget;
  }

  open(): number {
    const file = this.newPath();
    const fd = fs.openSync(file, 'wx+');
    this.openFiles.add(fd);
    fs.unlinkSync(file);
    return fd;
  }

  close(fd: number | undefined): void {
    if (fd !== undefined && this.openFiles.delete(fd)) fs.closeSync(fd);
  }

  /** Has `closeAll` release something else that a failed build would leave, such as a thread. */
  onClose(cleanup: () => void): void {
    this.cleanups.push(cleanup);
  }

  /** Closes every file. It never throws, because nothing in the files is needed any more. */
  closeAll(): void {
    for (const cleanup of this.cleanups.splice(0)) quietly(cleanup);
    for (const fd of this.openFiles) quietly(() => this.close(fd));
  }
}
