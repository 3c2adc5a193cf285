import { ByteBuffer } from '../bytes/byte-buffer.js';
import type { TextWindow } from '../bytes/text-window.js';
import { CARRIAGE_RETURN, CLOSE_BRACKET, GREATER_THAN, LINE_FEED } from '../characters.js';
import type { XmlSink } from '../events.js';

const BATCH_BYTES = 64 * 1024;
const NO_SEAM = -1;

const ESCAPED_BRACKET = Buffer.from('&#93;\0');
const ESCAPED_GREATER_THAN = Buffer.from('&gt;\0');
const ESCAPED_LINE_FEED = Buffer.from('&#10;\0');

/** Writes the stored text: the window's bytes, with replacements spliced in. */
export class StoredText {
  /** How many replacements are open, one inside the other. */
  depth = 0;
  private readonly window: TextWindow;
  private readonly sink: XmlSink;
  private readonly batch = new ByteBuffer();
  /** The window index up to which bytes have been stored or replaced. */
  private done = 0;
  private lastByte = 0;
  /** The stored offset of the latest seam, which is the start or the end of a replacement. */
  private seam = NO_SEAM;
  /** These are the source offsets of the window and of the outermost open replacement. */
  private windowSource = 0;
  private replacedSource = 0;

  constructor(window: TextWindow, sink: XmlSink) {
    this.window = window;
    this.sink = sink;
  }

  /** Returns the offset in the source for a window index. Inside a replacement, it is where that began. */
  sourceOffset(at: number): number {
    return this.depth === 0 ? this.windowSource + at : this.replacedSource;
  }

  /**
   * Stores `bytes[0..end)` in place of the window's `[from..to)`. While `scan` runs, the window shows the
   * replacement, so `bytes[end]` must be zero. Afterwards the window's offset holds for indexes from `to` on.
   */
  splice(from: number, to: number, bytes: Buffer, end: number, scan: () => void): void {
    const { window } = this;
    const { bytes: outerBytes, end: outerEnd } = window;
    this.storeUpTo(from);
    this.replacedSource = this.sourceOffset(from);
    window.offset += from;
    window.bytes = bytes;
    window.end = end;
    this.seam = window.offset;
    this.done = 0;
    this.depth++;
    try {
      scan();
      this.storeUpTo(end);
    } finally {
      this.depth--;
      window.bytes = outerBytes;
      window.end = outerEnd;
    }
    this.seam = window.offset + end;
    window.offset += end - to;
    this.done = to;
  }

  /**
   * Character data on the two sides of a seam must not fuse into `]]>` or CR LF. If the byte at `at` could
   * do that, returns the reference to splice in for it, with a closing zero.
   */
  escapeAtSeam(at: number): Buffer | undefined {
    const { lastByte } = this;
    if (lastByte !== CLOSE_BRACKET && lastByte !== CARRIAGE_RETURN) return undefined;
    if (this.seam !== this.window.offset + at) return undefined;
    const byte = this.window.bytes[at];
    if (lastByte === CARRIAGE_RETURN) return byte === LINE_FEED ? ESCAPED_LINE_FEED : undefined;
    if (byte === CLOSE_BRACKET) return ESCAPED_BRACKET;
    return byte === GREATER_THAN ? ESCAPED_GREATER_THAN : undefined;
  }

  /** Writes the stored text for the window's first `count` bytes, before they are released. */
  release(count: number): void {
    this.storeUpTo(count);
    this.flush();
    this.done = 0;
    this.windowSource += count;
  }

  /** Writes any buffered text before `offset`. The caller must not splice before that offset afterwards. */
  writeUpTo(offset: number): void {
    this.storeUpTo(Math.max(this.done, offset - this.window.offset));
    this.flush();
  }

  /** Writes the text before a window index, and counts offsets from that index on. */
  restartAt(at: number): void {
    this.storeUpTo(at);
    this.flush();
    this.window.offset = 0 - at;
    this.seam = NO_SEAM;
  }

  private storeUpTo(to: number): void {
    const { done, batch } = this;
    if (to === done) return;
    const { bytes } = this.window;
    if (batch.length + to - done > BATCH_BYTES) this.flush();
    if (to - done > BATCH_BYTES) this.sink.write(bytes.subarray(done, to));
    else batch.append(bytes, done, to);
    this.lastByte = bytes[to - 1];
    this.done = to;
  }

  private flush(): void {
    if (this.batch.length > 0) this.sink.write(this.batch.view());
    this.batch.length = 0;
  }
}
