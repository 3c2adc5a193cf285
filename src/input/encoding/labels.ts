import type { Codec } from './codec.js';
import { Iso2022Jp, legacyCodec } from './legacy.js';
import { ASCII, LATIN1, UTF8, UTF16BE, UTF16LE, UTF32BE, UTF32LE } from './unicode.js';

export const KNOWN_ENCODINGS = 'UTF-8, UTF-16, ISO-8859-1, windows-1252, Shift_JIS, GBK or EUC-KR';

/**
 * The built-in codecs by label, in lower case and without punctuation. A label that gives no byte order lists
 * the codecs for both.
 */
const BUILT_IN: [label: RegExp, codecs: Codec[]][] = [
  [/^(?:utf8|unicode11utf8|cp65001)$/, [UTF8]],
  [/^(?:(?:us|cs)?ascii|us|iso646us|ansix341968)$/, [ASCII]],
  [/^(?:iso88591(?:1987)?|(?:csiso)?latin1|l1|cp819|ibm819)$/, [LATIN1]],
  [/^(?:utf16|(?:iso10646)?ucs2|unicode)$/, [UTF16LE, UTF16BE]],
  [/^(?:utf16|ucs2)le$/, [UTF16LE]],
  [/^(?:utf16|ucs2)be$/, [UTF16BE]],
  [/^(?:utf32|(?:iso10646)?ucs4)$/, [UTF32LE, UTF32BE]],
  [/^(?:utf32|ucs4)le$/, [UTF32LE]],
  [/^(?:utf32|ucs4)be$/, [UTF32BE]],
];

/** The codec of a label, if it is known. Where the label leaves the byte order open, `seen` settles it. */
export function codecFor(label: string, seen?: Codec): Codec | undefined {
  const key = label.toLowerCase().replace(/[^a-z0-9]/g, '');
  const codecs = BUILT_IN.find(([pattern]) => pattern.test(key))?.[1];
  if (codecs !== undefined) return codecs.find((codec) => codec === seen) ?? codecs[0];
  if (/^(?:cs)?iso2022jp$/.test(key)) return new Iso2022Jp();
  return legacyCodec(label, label) ?? legacyCodec(webName(label), label);
}

/** Returns the WHATWG name for a label, because that standard has aliases that iconv-lite lacks. */
function webName(label: string): string {
  try {
    return new TextDecoder(label).encoding;
  } catch {
    return label;
  }
}
