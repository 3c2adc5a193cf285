import { XmlTapeError } from '../../support/errors.js';
import { CHECKSUM_BYTES } from './page.js';

export const MIN_BUFFER_PAGES = 4;
const MAX_BUFFER_BYTES = 2 ** 30;
const DEFAULT_BUFFER_BYTES = 80 * 2 ** 20;

const NONE = -1;
/**
 * The buffer starts at this size, because allocating it all would cause a garbage collection that outlasts a
 * short query.
 */
const FIRST_BYTES = 2 ** 22;
/** Once a scan has used this share of the frames, it takes only free ones and its own. */
const SCAN_SHARE = 3 / 4;
/** Of a tape that cannot fit, one scan keeps only this share of the frames, because copying the rest gains nothing. */
const OVERSIZED_SHARE = 1 / 16;

/** Something whose pages the buffer can hold. Page `n` has the key `firstKey + n`. */
export interface PageSource {
  readonly firstKey: number;
  /** Puts `page` into the buffer with `install`, and may add up to `ahead` of the pages after it. */
  load(page: number, ahead: number): void;
  /** A source that makes several pages at once gives those around an offset here, without the buffer, until its next call. */
  unitAt?(offset: number): { readonly start: number; readonly bytes: Buffer };
}

/**
 * A fixed number of page frames in one allocation. The least recently used page is replaced first, except that a
 * long scan leaves alone the pages that were used last before it.
 */
export class PageBuffer {
  readonly pageSize: number;
  readonly payloadSize: number;
  readonly capacity: number;
  /**
   * The frames' memory, in which frame `f` starts at `f * pageSize`. `bytes` and `view` are replaced when the
   * buffer grows, and the old objects keep their content.
   */
  bytes: Buffer;
  view: DataView;
  /** The key of the page in each frame. A reader that keeps an address checks it here before each use. */
  readonly keys: Int32Array;
  /** The number of page requests. A reader that stays on one page makes one request. */
  logicalReads = 0;
  /** Pages read from a file. */
  physicalReads = 0;
  /** A callback that runs before each request. It may throw, to stop a reader that has run out of time. */
  onFetch: (() => void) | undefined = undefined;
  isClosed = false;
  /** Whether the pages that are loaded now count towards the latest scan. `startScan` sets it. */
  isScanning = false;

  private readonly buckets: Int32Array;
  private readonly nextInBucket: Int32Array;
  /**
   * These links form the LRU ring of used frames. The entry `capacity` is a sentinel whose `newer` is the
   * oldest. The entry `scanMark` is in the ring too, just before the latest scan's own pages.
   */
  private readonly newer: Int32Array;
  private readonly older: Int32Array;
  private readonly scanMark: number;
  private latestScan: symbol | undefined = undefined;
  private scanNumber = 0;
  /** For each frame, the number of the latest scan that used it. */
  private readonly scanOfFrame: Int32Array;
  /** For each frame, 1 if nothing but scans has used its page. */
  private readonly isOnlyScanned: Uint8Array;
  private framesLeftForScan = 0;
  private loadedByScan = 0;
  private usedFrames = 0;
  private nextKey = 1;

  constructor(pageSize: number, capacity: number) {
    this.pageSize = pageSize;
    this.payloadSize = pageSize - CHECKSUM_BYTES;
    this.capacity = capacity;
    this.bytes = Buffer.allocUnsafeSlow(Math.min(FIRST_BYTES, capacity * pageSize));
    this.view = new DataView(this.bytes.buffer);
    this.keys = new Int32Array(capacity + 1);
    this.buckets = new Int32Array(2 ** Math.ceil(Math.log2(capacity) + 1)).fill(NONE);
    this.nextInBucket = new Int32Array(capacity);
    this.newer = new Int32Array(capacity + 2);
    this.older = new Int32Array(capacity + 2);
    this.newer[capacity] = capacity;
    this.older[capacity] = capacity;
    this.scanOfFrame = new Int32Array(capacity);
    this.isOnlyScanned = new Uint8Array(capacity);
    this.scanMark = capacity + 1;
    this.linkAsNewest(this.scanMark);
  }

  /** Begins a scan, or resumes the latest one if it has this name. */
  startScan(scan: symbol): void {
    this.isScanning = true;
    if (scan === this.latestScan) return;
    if (this.latestScan && this.framesLeftForScan <= 0) this.ageScannedPages();
    this.latestScan = scan;
    this.loadedByScan = 0;
    this.scanNumber = (this.scanNumber + 1) | 0;
    this.framesLeftForScan = Math.ceil(this.capacity * SCAN_SHARE);
    this.unlink(this.scanMark);
    this.linkAsNewest(this.scanMark);
  }

  /** Tells whether the running scan should pass over the buffer for a tape of this length, where it can. */
  isClosedToScan(tapeBytes: number): boolean {
    const isOversized = tapeBytes > this.capacity * this.payloadSize;
    return (
      this.isScanFull ||
      (this.isScanning && isOversized && this.loadedByScan > this.capacity * OVERSIZED_SHARE)
    );
  }

  /** Whether a scan is running that has taken all the frames that it may. */
  private get isScanFull(): boolean {
    return this.isScanning && this.framesLeftForScan <= 0 && this.usedFrames === this.capacity;
  }

  /** Sets aside keys for a source's pages, and returns the first. No page has the key 0. */
  reserveKeys(pages: number): number {
    this.nextKey += pages;
    return this.nextKey - pages;
  }

  /** The frame that holds a page, after loading it if need be. */
  fetch(source: PageSource, page: number, ahead: number): number {
    this.onFetch?.();
    this.logicalReads++;
    const key = source.firstKey + page;
    let frame = this.find(key);
    if (frame === NONE) {
      source.load(page, Math.min(ahead, this.capacity >> 3));
      frame = this.find(key);
    }
    this.unlink(frame);
    if (!this.isScanning) {
      this.isOnlyScanned[frame] = 0;
      this.linkAsNewest(frame);
    } else if (this.isOnlyScanned[frame] === 1 || this.scanOfFrame[frame] === this.scanNumber) {
      this.countForScan(frame);
      this.linkAsNewest(frame);
    } else {
      // Other readers use this page too, so it does not become one of the scan's own.
      this.linkBefore(this.scanMark, frame);
    }
    return frame;
  }

  holds(key: number): boolean {
    return this.find(key) !== NONE;
  }

  /** Copies in a checked page that the buffer does not hold. */
  install(key: number, payload: Uint8Array): void {
    const frame = this.usedFrames < this.capacity ? this.usedFrames++ : this.evict();
    this.loadedByScan++;
    this.isOnlyScanned[frame] = Number(this.isScanning);
    if (this.isScanning) this.countForScan(frame);
    if (frame * this.pageSize === this.bytes.length) this.takeAllMemory();
    const bucket = key & (this.buckets.length - 1);
    this.bytes.set(payload, frame * this.pageSize);
    this.keys[frame] = key;
    this.nextInBucket[frame] = this.buckets[bucket];
    this.buckets[bucket] = frame;
    this.linkAsNewest(frame);
  }

  /** The pages of a scan that took its whole share are the first to go, so that two such scans do not take it twice. */
  private ageScannedPages(): void {
    for (let frame = this.older[this.capacity]; frame !== this.scanMark; ) {
      const older = this.older[frame];
      if (this.isOnlyScanned[frame] === 1) {
        this.unlink(frame);
        this.linkBefore(this.newer[this.capacity], frame);
      }
      frame = older;
    }
  }

  private countForScan(frame: number): void {
    if (this.scanOfFrame[frame] !== this.scanNumber) this.framesLeftForScan--;
    this.scanOfFrame[frame] = this.scanNumber;
  }

  private takeAllMemory(): void {
    const bytes = Buffer.allocUnsafeSlow(this.capacity * this.pageSize);
    bytes.set(this.bytes);
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer);
  }

  private find(key: number): number {
    let frame = this.buckets[key & (this.buckets.length - 1)];
    while (frame !== NONE && this.keys[frame] !== key) frame = this.nextInBucket[frame];
    return frame;
  }

  private evict(): number {
    const oldest = this.newer[this.capacity];
    const frame = this.isScanFull || oldest === this.scanMark ? this.newer[this.scanMark] : oldest;
    this.unlink(frame);
    const bucket = this.keys[frame] & (this.buckets.length - 1);
    let before = this.buckets[bucket];
    if (before === frame) {
      this.buckets[bucket] = this.nextInBucket[frame];
    } else {
      while (this.nextInBucket[before] !== frame) before = this.nextInBucket[before];
      this.nextInBucket[before] = this.nextInBucket[frame];
    }
    return frame;
  }

  private unlink(frame: number): void {
    this.newer[this.older[frame]] = this.newer[frame];
    this.older[this.newer[frame]] = this.older[frame];
  }

  private linkAsNewest(frame: number): void {
    this.linkBefore(this.capacity, frame);
  }

  private linkBefore(next: number, frame: number): void {
    const previous = this.older[next];
    this.newer[previous] = frame;
    this.older[frame] = previous;
    this.newer[frame] = next;
    this.older[next] = frame;
  }
}

/** The buffer of an open store, with as many pages as the caller asked for. */
export function bufferFor(pageSize: number, pages: number = DEFAULT_BUFFER_BYTES / pageSize): PageBuffer {
  if (pages * pageSize <= MAX_BUFFER_BYTES) return new PageBuffer(pageSize, pages);
  throw new XmlTapeError(
    'INVALID_ARGUMENT',
    `the buffer can have at most ${MAX_BUFFER_BYTES / pageSize} of this store's pages (1 GiB)`,
  );
}
