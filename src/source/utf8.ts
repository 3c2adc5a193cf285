import { isUtf8 } from 'node:buffer';

const NOTHING = Buffer.alloc(0);

/** Cuts chunks at character boundaries, and stops at the first sequence that is not UTF-8. */
export class Utf8Validation {
  /** Set when the bytes that follow those returned so far are invalid. */
  problem: string | undefined = undefined;
  /** The start of a character that the last chunk cut off. */
  private partial: Buffer = NOTHING;
  private offset: number;

  /** `offset` is that of the first chunk in the source. */
  constructor(offset: number) {
    this.offset = offset;
  }

  /** The whole, valid characters that this chunk adds. */
  push(chunk: Buffer): Buffer {
    const bytes = this.partial.length === 0 ? chunk : Buffer.concat([this.partial, chunk]);
    const whole = bytes.subarray(0, wholeLength(bytes));
    if (!isUtf8(whole)) {
      const length = validLength(whole);
      this.offset += length;
      this.reject(bytes[length]);
      return bytes.subarray(0, length);
    }
    this.partial = whole.length === bytes.length ? NOTHING : Buffer.from(bytes.subarray(whole.length));
    this.offset += whole.length;
    return whole;
  }

  end(): void {
    if (this.partial.length > 0) this.reject(this.partial[0]);
  }

  private reject(byte: number): void {
    const hex = byte.toString(16).toUpperCase();
    this.problem = `the byte 0x${hex} at offset ${this.offset} is not valid UTF-8; is this another encoding?`;
  }
}

function sequenceLength(lead: number): number {
  return lead < 0xc0 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
}

/** The length without a last character that is cut off. */
function wholeLength(bytes: Buffer): number {
  for (let at = bytes.length - 1; at >= Math.max(bytes.length - 3, 0); at--) {
    if ((bytes[at] & 0xc0) === 0x80) continue;
    return at + sequenceLength(bytes[at]) > bytes.length ? at : bytes.length;
  }
  return bytes.length;
}

/** The index of the first invalid sequence, in bytes that have one. */
function validLength(bytes: Buffer): number {
  let at = 0;
  while (bytes[at] < 0x80 || isUtf8(bytes.subarray(at, at + sequenceLength(bytes[at])))) {
    at += sequenceLength(bytes[at]);
  }
  return at;
}
