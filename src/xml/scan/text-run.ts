import type { TextWindow } from '../bytes/text-window.js';
import { DECODING_SLACK, TextDecoding } from '../decode.js';
import { type ByteRange, MAX_EVENT_VALUE_BYTES, type XmlSink } from '../events.js';
import { MAX_TEXT_BYTES, tooLong } from '../limits.js';
import { CDATA } from '../syntax/sections.js';

/** Room for a value at the limit, and for the slice that takes it past. */
const DECODED_BYTES = 2 * MAX_EVENT_VALUE_BYTES + DECODING_SLACK;
const NOTHING = Buffer.alloc(0);

/** The text node being read. It may span any number of windows, and keeps only the start of its value. */
export class TextRun {
  private readonly window: TextWindow;
  private readonly sink: XmlSink;
  private readonly wantsValue: boolean;
  private readonly decoding = new TextDecoding();
  private readonly value: ByteRange = { bytes: NOTHING, from: 0, to: 0 };
  private decoded: Buffer = NOTHING;
  private decodedLength = 0;
  private isOpen = false;
  private verbatim = true;
  /** The node's offset in the stored text. */
  private start = 0;
  /** The offset in the stored text up to which the node has been decoded. */
  private saved = 0;
  /** The number of the node's bytes that are delimiters of CDATA sections. */
  private delimiterBytes = 0;

  constructor(window: TextWindow, sink: XmlSink) {
    this.window = window;
    this.sink = sink;
    this.wantsValue = sink.ignoresValues !== true;
  }

  /** Notes that the window has character data at `at`, which begins a node unless one is open. */
  include(at: number): void {
    if (this.isOpen) return;
    this.isOpen = true;
    this.verbatim = true;
    this.start = this.window.offset + at;
    this.saved = this.start;
    this.delimiterBytes = 0;
  }

  /** Works like `include`, for a reference or a carriage return, which needs decoding. */
  includeEncoded(at: number): void {
    this.include(at);
    this.verbatim = false;
  }

  includeCdata(at: number): void {
    this.includeEncoded(at);
    this.delimiterBytes += CDATA.opener.length + CDATA.closer.length;
  }

  /** The length of the open node up to an index of the window, or zero if none is open. */
  lengthAt(at: number): number {
    return this.isOpen ? this.window.offset + at - this.start : 0;
  }

  /** Decodes what the node's value needs from the window's first `count` bytes, before they are released. */
  save(count: number): void {
    if (!this.isOpen) return;
    this.checkLength(count);
    if (this.wantsValue) this.decodeUpTo(count);
  }

  /** Emits the open node, if there is one, as ending at `at`. */
  close(at: number): void {
    if (!this.isOpen) return;
    this.checkLength(at);
    this.isOpen = false;
    const { value, start } = this;
    const { bytes, offset } = this.window;
    if (!this.wantsValue) {
      if (offset + at - start > this.delimiterBytes)
        this.sink.text(start, offset + at, this.verbatim, undefined);
      return;
    }
    if (this.verbatim && this.saved === start) {
      value.bytes = bytes;
      value.from = (start - offset) | 0;
      value.to = at;
    } else {
      this.decodeUpTo(at);
      value.bytes = this.decoded;
      value.from = 0;
      value.to = this.decodedLength;
      this.decodedLength = 0;
      this.decoding.reset();
    }
    const length = value.to - value.from;
    if (length === 0) return;
    this.sink.text(start, offset + at, this.verbatim, length <= MAX_EVENT_VALUE_BYTES ? value : undefined);
  }

  private checkLength(at: number): void {
    if (this.lengthAt(at) - this.delimiterBytes > MAX_TEXT_BYTES)
      throw tooLong(at, 'a text node', MAX_TEXT_BYTES);
  }

  private decodeUpTo(to: number): void {
    const { bytes, offset } = this.window;
    if (this.decoded === NOTHING) this.decoded = Buffer.allocUnsafe(DECODED_BYTES);
    let from = (this.saved - offset) | 0;
    this.saved = offset + to;
    while (from < to && this.decodedLength <= MAX_EVENT_VALUE_BYTES) {
      const sliceEnd = Math.min(to, from + MAX_EVENT_VALUE_BYTES);
      this.decodedLength = this.decoding.decodeInto(bytes, from, sliceEnd, this.decoded, this.decodedLength);
      from = sliceEnd;
    }
  }
}
