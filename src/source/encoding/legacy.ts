// The codecs that need tables. Their libraries give U+FFFD for bytes that they cannot read, and no offset.

import { createRequire } from 'node:module';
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

const REPLACEMENT = '\ufffd';
/** The one legacy encoding that has a real U+FFFD. */
const GB18030_REPLACEMENT = Buffer.of(0x84, 0x31, 0xa4, 0x37);
const EUC_JP_THREE_BYTE_SAMPLE = Buffer.of(0x8f, 0xb0, 0xa1);
const ESCAPE = 0x1b;
const ESCAPE_BYTES = 3;
const ISO_2022_JP_MODES = ['(B', '(J', '(I', '$@', '$B'];

let loaded: Iconv | undefined;

/** Loaded on demand, so that UTF-8 input does not pay for it. */
function iconv(): Iconv {
  loaded ??= createRequire(import.meta.url)('iconv-lite') as Iconv;
  return loaded;
}

/** Lenient: it gives U+FFFD for what it cannot read. */
export function decodeLegacy(bytes: Buffer, label: string): string {
  return iconv().decode(bytes, label, { stripBOM: false });
}

/** Undefined for a label that is unknown, or that names no character set, as `base64` does. */
export function legacyCodec(label: string, name: string): Codec | undefined {
  if (!iconv().encodingExists(label)) return undefined;
  const tables = iconv().getCodec(label);
  const decode: Decode = (bytes) => decodeLegacy(bytes, label);
  if ('decodeBuf' in tables) {
    return { name, isSingleByte: true, step: (bytes: Buffer): Step => singleByteStep(bytes, decode) };
  }
  if (!('decodeTables' in tables)) return undefined;
  const measure = measureFor(decode);
  return { name, step: (bytes: Buffer): Step => multiByteStep(bytes, decode, measure) };
}

function singleByteStep(bytes: Buffer, decode: Decode): Step {
  const text = decode(bytes);
  const unmapped = text.indexOf(REPLACEMENT);
  if (unmapped < 0) return { text: Buffer.from(text), used: bytes.length, invalid: 0 };
  return { text: Buffer.from(text.slice(0, unmapped)), used: unmapped, invalid: 1 };
}

/** A byte that is no character alone leads two. EUC-JP also has three, and GB18030 four if a digit is second. */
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
      (part) => this.decoder.decode(Buffer.concat([selector, part])),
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
