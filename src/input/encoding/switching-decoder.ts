import { type Codec, NOTHING } from './codec.js';
import { Decoder, MislabelledUtf8Detector } from './decoder.js';
import { type Detection, detectEncoding, MAX_DECLARATION_BYTES, openingOf } from './detect.js';

/** Matches a byte order mark, or the start of an XML declaration in any width, in bytes read as Latin-1. */
const DOCUMENT_START = /\xef\xbb\xbf|\xff\xfe|\xfe\xff|<(\0{0,3})\?\0{0,3}x/g;
/** A match that the end of a piece cuts off lies within this many bytes. */
const TAIL_BYTES = 16;
const MAX_HEAD_BYTES = 4 * MAX_DECLARATION_BYTES;

/** Receives the text of documents that follow one another. */
export interface TextReceiver {
  push(text: Buffer): void;
  /** Whether a new document could begin after the text so far, with or without an XML declaration. */
  canStartDocument(hasDeclaration: boolean): boolean;
}

/** What the first bytes of a document say. */
interface Head extends Detection {
  /** The bytes as Latin-1, up to the first `>`. */
  text: string;
  hasDeclaration: boolean;
}

function unitBytes({ name }: Codec): number {
  return name.startsWith('UTF-16') ? 2 : name.startsWith('UTF-32') ? 4 : 1;
}

/**
 * Decodes documents that follow one another, each in its own encoding. Wherever the bytes look like the start of a
 * document, it asks the receiver, which has parsed all the text before them. A document with neither a byte order
 * mark nor a declaration is in the encoding of the one before it.
 */
export class SwitchingDecoder {
  decoder: Decoder;
  /** Why the next document cannot be read, or the last one was misread. Nothing more is decoded once this is set. */
  refusal: { reason: string; isOfNextDocument: boolean } | undefined = undefined;
  private codec: Codec;
  private utf8Detector: MislabelledUtf8Detector | undefined = undefined;
  /** The head that chose the current codec. */
  private head: Head | undefined = undefined;
  private rest: Buffer = NOTHING;
  /** These are the offsets in the input of `rest`, and of the first byte in the current encoding. */
  private offset: number;
  private codecOffset: number;
  private readonly receiver: TextReceiver;
  private readonly override: string | undefined;
  private readonly isLenient: boolean;

  /** The first piece starts after the byte order mark that `first` reports. */
  constructor(first: Detection, receiver: TextReceiver, override: string | undefined, isLenient: boolean) {
    this.receiver = receiver;
    this.override = override;
    this.isLenient = isLenient;
    this.codec = first.codec;
    this.offset = this.codecOffset = first.markBytes;
    this.decoder = this.newDecoder();
  }

  get hasFailed(): boolean {
    return this.refusal !== undefined || this.decoder.problem !== undefined;
  }

  push(piece: Buffer): void {
    this.advance(this.rest.length === 0 ? piece : Buffer.concat([this.rest, piece]), false);
  }

  end(): void {
    if (!this.hasFailed) this.advance(this.rest, true);
    this.decoder.end();
    if (!this.hasFailed) this.checkLabel();
  }

  private advance(bytes: Buffer, isLast: boolean): void {
    const text = bytes.toString('latin1');
    let done = 0;
    let end = isLast ? bytes.length : Math.max(0, bytes.length - TAIL_BYTES);
    for (let from = 0; !this.hasFailed; ) {
      DOCUMENT_START.lastIndex = from;
      const match = DOCUMENT_START.exec(text);
      if (match === null) break;
      from = match.index + 1;
      const start = this.startOf(match, done);
      if (start === undefined) continue;
      const isRepeat = this.head !== undefined && text.startsWith(this.head.text, start);
      if (isRepeat && this.head?.markBytes === 0) continue;
      const close = text.indexOf('>', start);
      // In a wide encoding, the last bytes of the ">" come after the one that was found.
      if (!isLast && (close < 0 || close + 4 > text.length) && text.length - start < MAX_HEAD_BYTES) {
        end = Math.min(end, start);
        break;
      }
      const headEnd = Math.min(start + MAX_HEAD_BYTES, close < 0 ? text.length : close + 1);
      const head = isRepeat ? this.head : this.headOf(bytes, start, headEnd);
      if (head === undefined) continue;
      this.decode(bytes, done, start);
      done = start;
      if (this.decoder.hasStopped || !this.receiver.canStartDocument(head.hasDeclaration)) continue;
      if (this.decoder.isInsideCharacter && !this.isLenient) continue;
      done += head.markBytes;
      from = headEnd;
      this.switchTo(head, this.offset + done);
    }
    end = Math.max(end, done);
    if (!this.hasFailed) this.decode(bytes, done, end);
    this.offset += end;
    this.rest = Buffer.from(bytes.subarray(end));
  }

  /** Returns where the character of a match begins, or undefined if that is inside one of the current encoding. */
  private startOf(
    { index, input, 0: found, 1: zeros }: RegExpExecArray,
    earliest: number,
  ): number | undefined {
    // In a big-endian encoding, zeros come first.
    const lead = zeros?.length ?? (found === '\xfe\xff' && input.startsWith('\0\0\0', index + 2) ? 2 : 0);
    const unit = unitBytes(this.codec);
    const isAligned = (at: number): boolean =>
      at >= earliest && (this.offset + at - this.codecOffset) % unit === 0;
    const early = index - lead;
    if (lead > 0 && isAligned(early) && input.startsWith('\0'.repeat(lead), early)) return early;
    return isAligned(index) ? index : undefined;
  }

  private headOf(bytes: Buffer, start: number, end: number): Head | undefined {
    const whole = bytes.subarray(start, end + 3);
    const detection = detectEncoding(whole, this.override);
    const opening = openingOf(whole);
    const hasDeclaration = /^<\?xml\s/.test(opening);
    if (!hasDeclaration && !(detection.markBytes > 0 && /^(?:[<\s]|$)/.test(opening))) return undefined;
    return { ...detection, hasDeclaration, text: bytes.toString('latin1', start, end) };
  }

  private switchTo(head: Head, offset: number): void {
    this.checkLabel();
    if (head.problem !== undefined) this.refusal ??= { reason: head.problem, isOfNextDocument: true };
    this.head = head;
    this.codec = head.codec;
    this.codecOffset = offset;
    this.decoder = this.newDecoder();
  }

  private newDecoder(): Decoder {
    const { codec } = this;
    const isInDoubt = this.override === undefined && !codec.name.startsWith('UTF');
    this.utf8Detector = isInDoubt ? new MislabelledUtf8Detector(codec) : undefined;
    return new Decoder(codec, this.codecOffset, this.isLenient);
  }

  private checkLabel(): void {
    if (this.utf8Detector?.isConfirmed)
      this.refusal = { reason: this.utf8Detector.problem, isOfNextDocument: false };
  }

  private decode(bytes: Buffer, from: number, to: number): void {
    if (from === to) return;
    const piece = bytes.subarray(from, to);
    this.utf8Detector?.push(piece);
    this.receiver.push(this.decoder.push(piece));
  }
}
