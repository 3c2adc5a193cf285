// Finds a file's encoding from its first bytes (XML 1.0, appendix F).

import type { Codec } from './codec.js';
import { codecFor, KNOWN_ENCODINGS } from './labels.js';
import { UTF8, UTF16BE, UTF16LE, UTF32BE, UTF32LE } from './unicode.js';

/** The most white space that may precede an XML declaration. Only `recover` accepts any. */
export const MAX_LEADING_SPACES = 4096;
/** The XML declaration's values are searched for in this many bytes. */
export const MAX_DECLARATION_BYTES = 1024;

const SIGNATURE_BYTES = 4;
const MAX_HEAD_BYTES = 4 * (MAX_LEADING_SPACES + MAX_DECLARATION_BYTES);
/** A document's first character, in hex, is `<` or white space. */
const FIRST = '(?:3c|20|09|0a|0d)';
/**
 * Each encoding's first bytes in hex, with the byte order mark captured. UTF-32 is tested before UTF-16,
 * because a UTF-16 signature can be a prefix of a UTF-32 one.
 */
const SIGNATURES: [codec: Codec, hex: RegExp][] = [
  [UTF8, /^(efbbbf)/],
  [UTF32BE, new RegExp(`^(?:(0000feff)|000000${FIRST})`)],
  [UTF32LE, new RegExp(`^(?:(fffe0000)|${FIRST}000000)`)],
  [UTF16BE, new RegExp(`^(?:(feff)|00${FIRST})`)],
  [UTF16LE, new RegExp(`^(?:(fffe)|${FIRST}00)`)],
];
const WIDE_CODECS = [UTF16LE, UTF16BE, UTF32LE, UTF32BE];
/** Text before the declaration is an error, but `recover` drops it and reads on. In Turtle, `#` begins a comment. */
const DECLARED_ENCODING = /^(?:[^<]*\n)?[^<#\n]*<\?xml\s[^>]*?\bencoding\s*=\s*(["'])([A-Za-z][\w.-]*)\1/;

export interface Detection {
  codec: Codec;
  /** The length of the byte order mark. */
  markBytes: number;
  /** Why the file cannot be read, if it cannot. */
  problem: string | undefined;
}

/** Whether `head` is long enough to hold the whole XML declaration, if the file has one. */
export function showsEncoding(head: Buffer): boolean {
  return (
    head.length >= MAX_HEAD_BYTES || (head.length >= SIGNATURE_BYTES && /^[^<]*<[^>]*>/.test(openingOf(head)))
  );
}

/** Returns the first characters of a file. Only the ASCII ones are sure to be right. */
export function openingOf(head: Buffer): string {
  const { seen, markBytes } = signatureOf(head);
  const bytes = head.subarray(markBytes, MAX_HEAD_BYTES);
  return seen === undefined || seen === UTF8 ? bytes.toString('latin1') : seen.step(bytes).text.toString();
}

/**
 * Chooses the codec for a file. `override` is a known label that replaces the declared encoding. A label that
 * contradicts the file's first bytes is reported in `problem`.
 */
export function detectEncoding(head: Buffer, override?: string): Detection {
  const { seen, markBytes } = signatureOf(head);
  const label = override ?? DECLARED_ENCODING.exec(openingOf(head))?.[2];
  const codec = label === undefined ? (seen ?? UTF8) : codecFor(label, seen);
  const claim = override === undefined ? `it declares the encoding ${label}` : `--encoding says ${label}`;
  let problem: string | undefined;
  if (codec === undefined) {
    problem = `${claim}, which is unknown; name the real one with --encoding, such as ${KNOWN_ENCODINGS}`;
  } else if (seen !== undefined && codec !== seen) {
    const evidence = markBytes > 0 ? 'its byte order mark is that of' : 'its first bytes are in';
    problem = `${claim}, but ${evidence} ${seen.name}; try --encoding ${seen.name}`;
  } else if (seen === undefined && WIDE_CODECS.includes(codec)) {
    problem = `${claim}, but its first characters are single bytes; try --encoding UTF-8`;
  }
  return { codec: codec ?? UTF8, markBytes, problem };
}

function signatureOf(head: Buffer): { seen: Codec | undefined; markBytes: number } {
  const hex = head.toString('hex', 0, SIGNATURE_BYTES);
  for (const [seen, pattern] of SIGNATURES) {
    const match = pattern.exec(hex);
    if (match !== null) return { seen, markBytes: (match[1]?.length ?? 0) / 2 };
  }
  return { seen: undefined, markBytes: 0 };
}
