import { isAscii, isUtf8 } from 'node:buffer';
import { type Codec, NOTHING } from './codec.js';
import { decodeLegacy } from './legacy.js';
import { UTF8, wholeUtf8Length } from './unicode.js';

/** The number of bytes, from the first invalid one, that are used to guess the real encoding. */
const SAMPLE_BYTES = 256;

/**
 * For each encoding, a pattern that a sample's non-ASCII text matches if that encoding is right. The first
 * match wins.
 */
const SCRIPTS: [label: string, text: RegExp][] = [
  ['Shift_JIS', /^(?=.*[ぁ-ヺ])[\u3000-\u30ff\u4e00-\u9fff\uff01-\uff5e]+$/],
  ['EUC-JP', /^(?=.*[ぁ-ヺ])[\u3000-\u30ff\u4e00-\u9fff\uff01-\uff5e]+$/],
  ['windows-1251', /^(?=.*[а-я]{3})[А-яЁё«»–—№]+$/],
  ['KOI8-R', /^(?=.*[а-я]{3})[А-яЁё]+$/],
  ['EUC-KR', /^[가-힣]+$/],
  ['GBK', /^[\u3000-\u303f\u4e00-\u9fff\uff01-\uff5e“”]+$/],
  ['Big5', /^[\u3000-\u303f\u4e00-\u9fff\uff01-\uff5e]+$/],
];

/** Guesses a sample's encoding for an error message. The guess is never used to decode the input. */
function likelyEncoding(sample: Buffer): string {
  const whole = sample.subarray(0, wholeUtf8Length(sample));
  if (whole.length > 0 && isUtf8(whole)) return 'UTF-8';
  // Accented letters stand alone or in pairs, while other scripts make runs.
  if (!/[\x80-\xff]{3}|(?:[\x81-\x9f].){3}/.test(sample.toString('latin1'))) return 'windows-1252';
  const fit = SCRIPTS.find(([label, text]) =>
    // The last character may be cut off.
    text.test(
      decodeLegacy(sample, label)
        .slice(0, -1)
        .replace(/[ -~\t\r\n]/g, ''),
    ),
  );
  return fit?.[0] ?? 'windows-1252';
}

/**
 * A lenient decoder writes this byte before its replacement for a stray (invalid) byte. Valid UTF-8 never
 * contains it.
 */
export const STRAY_MARK = 0xff;

/**
 * A codec step takes time in proportion to the bytes that it is given. After a stray byte, steps restart at
 * this size, which keeps the total time linear.
 */
const MIN_STEP_BYTES = 64;

const strayReadings: Buffer[] = [];

/** Turns a file's pieces into whole UTF-8 characters. Unless it is lenient, it stops at the first stray byte. */
export class Decoder {
  /** The error message for an invalid byte. It is set once enough bytes have arrived to explain the error. */
  problem: string | undefined = undefined;
  /** True once a strict decoder has met a stray byte. */
  hasStopped = false;
  private readonly codec: Codec;
  private readonly isLenient: boolean;
  /** The bytes not yet decoded: an incomplete character, or everything from a stray byte on. */
  private rest: Buffer = NOTHING;
  /** The offset of `rest` in the file. */
  private offset: number;

  constructor(codec: Codec, offset: number, isLenient: boolean) {
    this.codec = codec;
    this.offset = offset;
    this.isLenient = isLenient;
  }

  /** Whether the bytes so far end inside a character. */
  get isInsideCharacter(): boolean {
    return !this.hasStopped && this.rest.length > 0;
  }

  /** Returns the characters that this piece completes. The result may share the piece's memory. */
  push(piece: Buffer): Buffer {
    const bytes = this.rest.length === 0 ? piece : Buffer.concat([this.rest, piece]);
    const texts: Buffer[] = [];
    let at = 0;
    for (let offer = bytes.length; at < bytes.length && !this.hasStopped; ) {
      const { text, used, invalid } = this.codec.step(bytes.subarray(at, at + offer));
      if (used + invalid === 0) break;
      texts.push(text);
      at += used;
      if (invalid === 0) {
        offer = Math.min(2 * offer, bytes.length);
      } else if (this.isLenient) {
        texts.push(readStray(bytes.subarray(at, at + invalid), this.codec));
        at += invalid;
        offer = MIN_STEP_BYTES;
      } else {
        this.hasStopped = true;
      }
    }
    this.offset += at;
    this.rest = at === bytes.length ? NOTHING : Buffer.from(bytes.subarray(at));
    if (this.hasStopped && this.rest.length >= SAMPLE_BYTES) this.explain();
    return texts.length === 1 ? texts[0] : Buffer.concat(texts);
  }

  end(): void {
    if (this.rest.length > 0 && !this.isLenient) this.explain();
  }

  private explain(): void {
    const { name } = this.codec;
    const hex = this.rest.toString('hex', 0, 1).toUpperCase();
    this.problem = `the byte 0x${hex} at offset ${this.offset} is not valid ${name}`;
    if (!this.hasStopped) {
      this.problem += ': the file ends inside a character';
    } else if (!isWide(this.codec)) {
      const likely = likelyEncoding(this.rest.subarray(0, SAMPLE_BYTES));
      this.problem +=
        likely.toLowerCase() === name.toLowerCase()
          ? '; if the file is in another encoding, name it with --encoding'
          : `; if the file is in ${likely}, pass --encoding ${likely}`;
    }
  }
}

function isWide({ name }: Codec): boolean {
  return /^UTF-(?:16|32)/.test(name);
}

/** Returns `STRAY_MARK`, followed by the character that the bytes most likely stand for, if any. */
function readStray(bytes: Buffer, codec: Codec): Buffer {
  if (isWide(codec)) return Buffer.of(STRAY_MARK);
  if (bytes.length > 1) return Buffer.of(STRAY_MARK, ...bytes);
  strayReadings[bytes[0]] ??= Buffer.of(
    STRAY_MARK,
    ...Buffer.from(decodeLegacy(bytes, 'windows-1252').replace('\ufffd', '')),
  );
  return strayReadings[bytes[0]];
}

/**
 * Detects UTF-8 text that is labelled with a legacy encoding, which may decode without an error but to the
 * wrong letters. Real single-byte text is valid UTF-8 only if it is all ASCII. In a double-byte encoding
 * about one character in ten is valid UTF-8 by chance, so several are needed to be sure.
 */
export class MislabelledUtf8Detector {
  private readonly decoder = new Decoder(UTF8, 0, false);
  private nonAsciiNeeded: number;

  /** What to report once `isConfirmed` is true. */
  readonly problem: string;

  constructor({ isSingleByte, name }: Codec) {
    this.problem =
      `it declares the encoding ${name}, but its bytes look like UTF-8; ` +
      `pass --encoding UTF-8, or --encoding ${name} if the declaration is right`;
    this.nonAsciiNeeded = isSingleByte ? 1 : 6;
  }

  push(piece: Buffer): void {
    if (this.decoder.hasStopped) return;
    this.decoder.push(piece);
    if (this.nonAsciiNeeded === 0 || isAscii(piece)) return;
    for (let at = 0; at < piece.length && this.nonAsciiNeeded > 0; at++)
      this.nonAsciiNeeded -= piece[at] >> 7;
  }

  /** Whether the file is really UTF-8. Read this only after the whole file has been pushed. */
  get isConfirmed(): boolean {
    return this.nonAsciiNeeded === 0 && !this.decoder.hasStopped && !this.decoder.isInsideCharacter;
  }
}
