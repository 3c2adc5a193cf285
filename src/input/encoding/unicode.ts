// These are the codecs that need no table: the Unicode encodings, ASCII and Latin-1.

import { isAscii, isUtf8 } from 'node:buffer';
import type { Codec, Step } from './codec.js';

const LONE_SURROGATE = /\p{Surrogate}/u;

export const UTF8: Codec = {
  name: 'UTF-8',
  step(bytes: Buffer): Step {
    const whole = bytes.subarray(0, wholeUtf8Length(bytes));
    if (isUtf8(whole)) return { text: whole, used: whole.length, invalid: 0 };
    let used = 0;
    while (bytes[used] < 0x80 || isUtf8(sequenceAt(bytes, used))) used += sequenceLength(bytes[used]);
    return { text: bytes.subarray(0, used), used, invalid: 1 };
  },
};

/** A whole UTF-8 character counts as one invalid sequence, so that recovery can keep it. */
export const ASCII: Codec = {
  name: 'US-ASCII',
  step(bytes: Buffer): Step {
    const whole = bytes.subarray(0, wholeUtf8Length(bytes));
    if (isAscii(whole)) return { text: whole, used: whole.length, invalid: 0 };
    const used = whole.findIndex((byte) => byte >= 0x80);
    const sequence = sequenceAt(whole, used);
    return { text: whole.subarray(0, used), used, invalid: isUtf8(sequence) ? sequence.length : 1 };
  },
};

export const LATIN1: Codec = {
  name: 'ISO-8859-1',
  isSingleByte: true,
  step(bytes: Buffer): Step {
    return {
      text: isAscii(bytes) ? bytes : Buffer.from(bytes.toString('latin1')),
      used: bytes.length,
      invalid: 0,
    };
  },
};

export const UTF16LE: Codec = { name: 'UTF-16LE', step: (bytes: Buffer): Step => utf16Step(bytes, false) };
export const UTF16BE: Codec = { name: 'UTF-16BE', step: (bytes: Buffer): Step => utf16Step(bytes, true) };
export const UTF32LE: Codec = { name: 'UTF-32LE', step: (bytes: Buffer): Step => utf32Step(bytes, false) };
export const UTF32BE: Codec = { name: 'UTF-32BE', step: (bytes: Buffer): Step => utf32Step(bytes, true) };

function utf16Step(bytes: Buffer, isBigEndian: boolean): Step {
  const units = bytes.subarray(0, bytes.length & ~1);
  let text = (isBigEndian ? Buffer.from(units).swap16() : units).toString('utf16le');
  const endsInsidePair = (text.charCodeAt(text.length - 1) & 0xfc00) === 0xd800;
  if (endsInsidePair) text = text.slice(0, -1);
  const lone = text.search(LONE_SURROGATE);
  if (lone >= 0) text = text.slice(0, lone);
  return { text: Buffer.from(text), used: 2 * text.length, invalid: lone < 0 ? 0 : 2 };
}

function utf32Step(bytes: Buffer, isBigEndian: boolean): Step {
  let text = '';
  let used = 0;
  for (; used + 4 <= bytes.length; used += 4) {
    const code = isBigEndian ? bytes.readUInt32BE(used) : bytes.readUInt32LE(used);
    if (code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff)) break;
    text += String.fromCodePoint(code);
  }
  return { text: Buffer.from(text), used, invalid: used + 4 <= bytes.length ? 4 : 0 };
}

function sequenceLength(lead: number): number {
  return lead < 0xc0 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
}

function sequenceAt(bytes: Buffer, at: number): Buffer {
  return bytes.subarray(at, at + sequenceLength(bytes[at]));
}

/** Returns the length of `bytes`, leaving out an incomplete character at the end. */
export function wholeUtf8Length(bytes: Buffer): number {
  for (let at = bytes.length - 1; at >= Math.max(bytes.length - 3, 0); at--) {
    if ((bytes[at] & 0xc0) === 0x80) continue;
    return at + sequenceLength(bytes[at]) > bytes.length ? at : bytes.length;
  }
  return bytes.length;
}
