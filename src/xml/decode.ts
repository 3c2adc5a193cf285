// Decodes stored text to XML values. Malformed bytes give a meaningless result, but nothing throws.

import {
  AMPERSAND,
  APOSTROPHE,
  CARRIAGE_RETURN,
  CLOSE_BRACKET,
  GREATER_THAN,
  HASH,
  LESS_THAN,
  LINE_FEED,
  QUOTE,
  SEMICOLON,
  SPACE,
  TAB,
} from './characters.js';

/**
 * Decoded output can exceed its piece by this many bytes, when it completes a character from the piece
 * before.
 */
export const DECODING_SLACK = 4;

const CDATA_OPENER_BYTES = '<![CDATA['.length;
const LETTER_G = 0x67;
const LETTER_L = 0x6c;
const LETTER_M = 0x6d;
const LETTER_Q = 0x71;
const LETTER_X = 0x78;

const IN_TEXT = 0;
const IN_REFERENCE = 1;
const IN_CDATA_OPENER = 2;
const IN_CDATA = 3;

/** Reads a character reference or a predefined entity one byte at a time, between its `&` and its `;`. */
class Reference {
  codePoint = 0;
  private length = 0;
  /** The base of a character reference's number, or zero for a predefined entity. */
  private radix = 0;

  begin(): void {
    this.codePoint = 0;
    this.length = 0;
    this.radix = 0;
  }

  add(byte: number): void {
    const index = this.length++;
    if (this.radix !== 0) {
      if (byte === LETTER_X) this.radix = 16;
      else this.codePoint = (this.codePoint * this.radix + digitValue(byte)) & 0x1fffff;
    } else if (index === 0) {
      if (byte === HASH) this.radix = 10;
      else if (byte === LETTER_L) this.codePoint = LESS_THAN;
      else if (byte === LETTER_G) this.codePoint = GREATER_THAN;
      else if (byte === LETTER_Q) this.codePoint = QUOTE;
    } else if (index === 1 && this.codePoint === 0) {
      this.codePoint = byte === LETTER_M ? AMPERSAND : APOSTROPHE;
    }
  }
}

function digitValue(byte: number): number {
  return (byte & 0x0f) + (byte > 0x39 ? 9 : 0);
}

function writeUtf8(codePoint: number, out: Buffer, from: number): number {
  if (codePoint < 0x80) {
    out[from] = codePoint;
    return from + 1;
  }
  const following = codePoint < 0x800 ? 1 : codePoint < 0x10000 ? 2 : 3;
  out[from] = (0xff80 >> following) | (codePoint >> (6 * following));
  for (let i = 1; i <= following; i++) out[from + i] = 0x80 | ((codePoint >> (6 * (following - i))) & 0x3f);
  return from + following + 1;
}

/** Decodes a text node's region that arrives in arbitrary pieces. Each result is a new buffer. */
export class TextDecoding {
  private state = IN_TEXT;
  private afterCarriageReturn = false;
  private openerBytes = 0;
  /** Up to two `]` in a CDATA section, held until it is known whether they close it. */
  private heldBrackets = 0;
  private readonly reference = new Reference();

  push(bytes: Buffer): Buffer {
    const out = Buffer.allocUnsafe(bytes.length + DECODING_SLACK);
    return out.subarray(0, this.decodeInto(bytes, 0, bytes.length, out, 0));
  }

  /** Ends the region. A whole region leaves nothing held back, so the result is empty. */
  end(): Buffer {
    this.reset();
    return Buffer.alloc(0);
  }

  reset(): void {
    this.state = IN_TEXT;
    this.afterCarriageReturn = false;
    this.heldBrackets = 0;
  }

  /** Works like `push`, but writes to `out` at `outFrom` and returns where the output ends. */
  decodeInto(bytes: Buffer, from: number, to: number, out: Buffer, outFrom: number): number {
    let { state, afterCarriageReturn } = this;
    let length = outFrom;
    for (let at = from; at < to; at++) {
      const byte = bytes[at];
      const endsLinePair = afterCarriageReturn && byte === LINE_FEED;
      afterCarriageReturn = byte === CARRIAGE_RETURN;
      if (endsLinePair) continue;

      if (state === IN_TEXT) {
        if (byte === AMPERSAND) {
          state = IN_REFERENCE;
          this.reference.begin();
        } else if (byte === LESS_THAN) {
          state = IN_CDATA_OPENER;
          this.openerBytes = 1;
        } else {
          out[length++] = afterCarriageReturn ? LINE_FEED : byte;
        }
      } else if (state === IN_REFERENCE) {
        if (byte === SEMICOLON) {
          length = writeUtf8(this.reference.codePoint, out, length);
          state = IN_TEXT;
        } else {
          this.reference.add(byte);
        }
      } else if (state === IN_CDATA_OPENER) {
        if (++this.openerBytes === CDATA_OPENER_BYTES) state = IN_CDATA;
      } else if (byte === CLOSE_BRACKET) {
        if (this.heldBrackets === 2) out[length++] = CLOSE_BRACKET;
        else this.heldBrackets++;
      } else if (byte === GREATER_THAN && this.heldBrackets === 2) {
        this.heldBrackets = 0;
        state = IN_TEXT;
      } else {
        for (; this.heldBrackets > 0; this.heldBrackets--) out[length++] = CLOSE_BRACKET;
        out[length++] = afterCarriageReturn ? LINE_FEED : byte;
      }
    }
    this.state = state;
    this.afterCarriageReturn = afterCarriageReturn;
    return length;
  }
}

/** The value of a whole text node's region, in a new buffer. */
export function decodeText(bytes: Buffer, from: number, to: number): Buffer {
  return new TextDecoding().push(bytes.subarray(from, to));
}

const attributeReference = new Reference();

/** Writes an attribute's value at the start of `out`, which has room for `to - from`. Returns its length. */
export function decodeAttributeValueInto(bytes: Buffer, from: number, to: number, out: Buffer): number {
  let length = 0;
  for (let at = from; at < to; at++) {
    const byte = bytes[at];
    if (byte === AMPERSAND) {
      attributeReference.begin();
      while (++at < to && bytes[at] !== SEMICOLON) attributeReference.add(bytes[at]);
      length = writeUtf8(attributeReference.codePoint, out, length);
    } else if (byte === CARRIAGE_RETURN) {
      if (at + 1 < to && bytes[at + 1] === LINE_FEED) at++;
      out[length++] = SPACE;
    } else {
      out[length++] = byte === TAB || byte === LINE_FEED ? SPACE : byte;
    }
  }
  return length;
}

/** The value of the text between an attribute's quotes, in a new buffer. */
export function decodeAttributeValue(bytes: Buffer, from: number, to: number): Buffer {
  const out = Buffer.allocUnsafe(to - from);
  return out.subarray(0, decodeAttributeValueInto(bytes, from, to, out));
}

/** The value of a whole attribute, `name="value"`, in a new buffer. */
export function decodeAttribute(bytes: Buffer, from: number, to: number): Buffer {
  let quote = from;
  while (quote < to - 2 && bytes[quote] !== bytes[to - 1]) quote++;
  return decodeAttributeValue(bytes, Math.min(quote + 1, to - 1), to - 1);
}

/** Turns CR LF and a lone CR into LF. Bytes without a CR are returned as they are, not copied. */
export function normalizeLineEnds(bytes: Buffer): Buffer {
  if (!bytes.includes(CARRIAGE_RETURN)) return bytes;
  const out = Buffer.allocUnsafe(bytes.length);
  let length = 0;
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === CARRIAGE_RETURN && bytes[at + 1] === LINE_FEED) continue;
    out[length++] = byte === CARRIAGE_RETURN ? LINE_FEED : byte;
  }
  return out.subarray(0, length);
}
