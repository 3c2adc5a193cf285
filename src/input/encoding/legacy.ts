// These are the codecs that need tables. Their libraries give U+FFFD for invalid bytes, but not their offset.

import { requireModule } from '../../support/package-files.js';
import { type Codec, NOTHING, type Step } from './codec.js';

/** The members of iconv-lite that are used here. */
interface Iconv {
  encodingExists(label: string): boolean;
  getCodec(label: string): object;
  decode(bytes: Buffer, label: string, options: { stripBOM: boolean }): string;
}

type Decode = (bytes: Buffer) => string;
/** The length of the character at `at`, judged by its first bytes. It may reach past the end. */
type Measure = (bytes: Buffer, at: number) => number;
/** The text of the character of `length` bytes at `at`, or undefined if the table has it right. */
type Override = (bytes: Buffer, at: number, length: number) => string | undefined;

const REPLACEMENT = '\ufffd';
/** GB18030 is the only legacy encoding that can encode U+FFFD itself, and these are its bytes. */
const GB18030_REPLACEMENT = Buffer.of(0x84, 0x31, 0xa4, 0x37);
/**
 * Maps iconv-lite's wrong characters to the right ones: byte 0xDB is the euro sign, 0xBD the Greek omega, and
 * 0xF0 the Apple logo.
 */
const MACINTOSH_CORRECTIONS: Record<string, string> = {
  '\u00a4': '\u20ac',
  '\u2126': '\u03a9',
  [REPLACEMENT]: '\uf8ff',
};
const EUC_JP_THREE_BYTE_SAMPLE = Buffer.of(0x8f, 0xb0, 0xa1);
const ESCAPE = 0x1b;
const ESCAPE_BYTES = 3;
const ISO_2022_JP_MODES = ['(B', '(J', '(I', '$@', '$B'];

let loaded: Iconv | undefined;

/** Loads iconv-lite on first use, so that UTF-8 input does not pay for it. */
function iconv(): Iconv {
  loaded ??= requireModule<Iconv>('iconv-lite', import.meta.url);
  return loaded;
}

/** Decodes leniently: bytes that cannot be read become U+FFFD. */
export function decodeLegacy(bytes: Buffer, label: string): string {
  return iconv().decode(bytes, label, { stripBOM: false });
}

/**
 * Returns the codec for a label, or undefined if the label is unknown or, like `base64`, is no character set.
 */
export function legacyCodec(label: string, name: string): Codec | undefined {
  if (!iconv().encodingExists(label)) return undefined;
  const tables = iconv().getCodec(label);
  const decode = corrected(tables, (bytes) => decodeLegacy(bytes, label));
  if ('decodeBuf' in tables) {
    return { name, isSingleByte: true, step: (bytes: Buffer): Step => singleByteStep(bytes, decode) };
  }
  if (!('decodeTables' in tables)) return undefined;
  const measure = measureFor(decode);
  return { name, step: (bytes: Buffer): Step => multiByteStep(bytes, decode, measure) };
}

/** Corrects the tables of iconv-lite where they differ from the WHATWG Encoding Standard. */
function corrected(tables: object, decode: Decode): Decode {
  const isTableOf = (label: string): boolean => iconv().getCodec(label) === tables;
  if ('decodeBuf' in tables) {
    if (!isTableOf('macintosh') && !isTableOf('macroman')) return decode;
    return (bytes) => decode(bytes).replace(/[\u00a4\u2126\ufffd]/g, (old) => MACINTOSH_CORRECTIONS[old]);
  }
  if (isTableOf('shift_jis')) return withOverrides(decode, shiftJisPrivateUse);
  return isTableOf('gb18030') ? withOverrides(decode, gb18030Unassigned) : decode;
}

/** Decodes as `decode` does, apart from the characters for which `override` gives a text. */
function withOverrides(decode: Decode, override: Override): Decode {
  const measure = measureFor(decode);
  return (bytes) => {
    let text = '';
    let from = 0;
    for (let at = 0; at < bytes.length; ) {
      const length = measure(bytes, at);
      const character = length > 1 && at + length <= bytes.length ? override(bytes, at, length) : undefined;
      if (character !== undefined) {
        text += decode(bytes.subarray(from, at)) + character;
        from = at + length;
      }
      at += length;
    }
    return text + decode(bytes.subarray(from));
  };
}

/** The private-use area runs on to 0xF9FC, but the table stops at 0xF940. No second byte is 0x7F. */
function shiftJisPrivateUse(bytes: Buffer, at: number): string | undefined {
  const second = bytes[at + 1];
  if (bytes[at] !== 0xf9 || second < 0x40 || second === 0x7f || second > 0xfc) return undefined;
  return String.fromCharCode(0xe69c + second - (second < 0x7f ? 0x40 : 0x41));
}

/** Four-byte codes between those of U+FFFF and U+10000, or past that of U+10FFFF, are no characters. */
function gb18030Unassigned(bytes: Buffer, at: number, length: number): string | undefined {
  if (length < 4) return undefined;
  const code = bytes.readUInt32BE(at);
  return (code > 0x8431a439 && code < 0x90308130) || code > 0xe3329a35 ? REPLACEMENT : undefined;
}

function singleByteStep(bytes: Buffer, decode: Decode): Step {
  const text = decode(bytes);
  const unmapped = text.indexOf(REPLACEMENT);
  if (unmapped < 0) return { text: Buffer.from(text), used: bytes.length, invalid: 0 };
  return { text: Buffer.from(text.slice(0, unmapped)), used: unmapped, invalid: 1 };
}

/**
 * Builds the function that measures characters. A byte that is not a character by itself begins a two-byte
 * one. EUC-JP also has three-byte characters, and GB18030 has four-byte ones, whose second byte is a digit.
 */
function measureFor(decode: Decode): Measure {
  const lengths = Uint8Array.from({ length: 256 }, (_, byte) =>
    byte >= 0x80 && decode(Buffer.of(byte)) === REPLACEMENT ? 2 : 1,
  );
  if (decode(EUC_JP_THREE_BYTE_SAMPLE).length === 1) lengths[EUC_JP_THREE_BYTE_SAMPLE[0]] = 3;
  return (bytes, at) => {
    const length = lengths[bytes[at]];
    return length === 2 && bytes[at + 1] >= 0x30 && bytes[at + 1] <= 0x39 ? 4 : length;
  };
}

function multiByteStep(bytes: Buffer, decode: Decode, measure: Measure): Step {
  let whole = 0;
  while (whole < bytes.length) {
    const next = whole + measure(bytes, whole);
    if (next > bytes.length) break;
    whole = next;
  }
  const text = decode(bytes.subarray(0, whole));
  for (let at = text.includes(REPLACEMENT) ? 0 : whole; at < whole; ) {
    const character = bytes.subarray(at, at + measure(bytes, at));
    if (decode(character).includes(REPLACEMENT) && !character.equals(GB18030_REPLACEMENT)) {
      return { text: Buffer.from(decode(bytes.subarray(0, at))), used: at, invalid: 1 };
    }
    at += character.length;
  }
  return { text: Buffer.from(text), used: whole, invalid: 0 };
}

/** Escape sequences switch between character sets, so an instance serves one file. */
export class Iso2022Jp implements Codec {
  readonly name = 'ISO-2022-JP';
  private readonly decoder = new TextDecoder('iso-2022-jp');
  private mode = ISO_2022_JP_MODES[0];

  step(bytes: Buffer): Step {
    const nextEscape = bytes.indexOf(ESCAPE);
    if (nextEscape === 0) return this.switchMode(bytes);
    const run = nextEscape < 0 ? bytes : bytes.subarray(0, nextEscape);
    const selector = Buffer.from(`\x1b${this.mode}`);
    const width = this.mode.startsWith('$') ? 2 : 1;
    const step = multiByteStep(
      run,
      (bytes) => this.decoder.decode(Buffer.concat([selector, bytes])),
      () => width,
    );
    return nextEscape > 0 && step.used < run.length ? { ...step, invalid: 1 } : step;
  }

  private switchMode(bytes: Buffer): Step {
    if (bytes.length < ESCAPE_BYTES) return { text: NOTHING, used: 0, invalid: 0 };
    const mode = bytes.toString('latin1', 1, ESCAPE_BYTES);
    if (!ISO_2022_JP_MODES.includes(mode)) return { text: NOTHING, used: 0, invalid: 1 };
    this.mode = mode;
    return { text: NOTHING, used: ESCAPE_BYTES, invalid: 0 };
  }
}
