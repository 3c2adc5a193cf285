import { bytesOf, readFully, writeFully } from '../file-io.js';
import type { Scratch } from './scratch.js';

const PAGE_BITS = 13;
const PAGE_WORDS = 1 << PAGE_BITS;
const PAGE_BYTES = PAGE_WORDS * 4;
const NO_PAGE = -1;
const NO_WORDS: Int32Array = new Int32Array(0);

/**
 * An array of 32-bit integers, zero until set, that keeps only its latest pages in memory.
 * It suits a few passes that each move steadily up or down, and not random access.
 */
export class SpillArray {
  /** The number of values pushed. */
  length = 0;

  private readonly scratch: Scratch;
  private pages: (Int32Array | undefined)[] = [];
  private dirty: boolean[] = [];
  /** The pages in memory, in the order in which they were loaded. */
  private resident: number[] = [];
  private current: Int32Array = NO_WORDS;
  private currentPage: number = NO_PAGE;
  /** The current page, once it has been marked as dirty. */
  private changedPage: number = NO_PAGE;
  private fd: number | undefined = undefined;

  constructor(scratch: Scratch) {
    this.scratch = scratch;
  }

  get(index: number): number {
    if (index >> PAGE_BITS !== this.currentPage) this.turnTo(index >> PAGE_BITS);
    return this.current[index & (PAGE_WORDS - 1)];
  }

  set(index: number, value: number): void {
    if (index >> PAGE_BITS !== this.changedPage) {
      this.turnTo(index >> PAGE_BITS);
      this.changedPage = this.currentPage;
      this.dirty[this.currentPage] = true;
    }
    this.current[index & (PAGE_WORDS - 1)] = value;
  }

  push(value: number): void {
    this.set(this.length++, value);
  }

  /** Gives the page that starts at `index`, for reading. It holds until the next call of any method. */
  pageAt(index: number): Int32Array {
    this.turnTo(index >> PAGE_BITS);
    return this.current;
  }

  release(): void {
    this.scratch.close(this.fd);
    this.fd = undefined;
    this.pages = [];
    this.dirty = [];
    this.resident = [];
    this.length = 0;
    this.current = NO_WORDS;
    this.currentPage = NO_PAGE;
    this.changedPage = NO_PAGE;
  }

  private turnTo(page: number): void {
    this.current = this.pages[page] ?? this.load(page);
    this.currentPage = page;
    this.changedPage = NO_PAGE;
  }

  private load(page: number): Int32Array {
    while (this.pages.length <= page) {
      this.pages.push(undefined);
      this.dirty.push(false);
    }
    const isFull = this.resident.length >= Math.max(2, this.scratch.budget.spoolBytes / PAGE_BYTES);
    const words = isFull ? this.evict() : new Int32Array(PAGE_WORDS);
    const bytesRead = this.fd === undefined ? 0 : readFully(this.fd, bytesOf(words), page * PAGE_BYTES);
    if (isFull) words.fill(0, bytesRead / 4);
    this.pages[page] = words;
    this.resident.push(page);
    return words;
  }

  private evict(): Int32Array {
    const page = this.resident.shift() as number;
    const words = this.pages[page] as Int32Array;
    if (this.dirty[page]) {
      this.fd ??= this.scratch.open();
      writeFully(this.fd, bytesOf(words), page * PAGE_BYTES);
    }
    this.pages[page] = undefined;
    this.dirty[page] = false;
    return words;
  }
}
