import { XmlTapeError } from '../errors.js';
import { GREATER_THAN, hasAt, mayBecome } from './characters.js';
import { type Chunks, readHead, withHead } from './chunks.js';
import { MAX_DECLARATION_BYTES, XML_DECLARATION } from './sections.js';

const UTF8_BOM = Buffer.of(0xef, 0xbb, 0xbf);
const SIGNATURE_BYTES = 4;

/** A byte order mark, or a `<`, in each wide encoding. UTF-32 is first because UTF-16's are its prefixes. */
const WIDE_SIGNATURES: [encoding: string, hex: RegExp][] = [
  ['UTF-32', /^(?:0000feff|fffe0000|0000003c|3c000000)/],
  ['UTF-16', /^(?:feff|fffe|003c|3c00)/],
];
export const DECLARED_ENCODING = /^<\?xml\s[^>]*?\bencoding\s*=\s*(["'])([A-Za-z][\w.-]*)\1/;
export const UTF8_LABELS = /^(?:utf-?8|(?:us-?)?ascii)$/i;

/** A document's text in UTF-8, not yet validated. */
export interface Utf8Text {
  chunks: Chunks;
  /** The length of the byte order mark that was dropped. */
  skippedBytes: number;
}

/** Finds the encoding from the first bytes (XML 1.0, appendix F), and refuses any but UTF-8 and ASCII. */
export async function asUtf8(chunks: Chunks, name: string): Promise<Utf8Text> {
  const head = await readHead(chunks, showsEncoding);
  const skippedBytes = bomLength(head);
  const text = head.subarray(skippedBytes);
  const encoding = encodingOf(text);
  if (!UTF8_LABELS.test(encoding)) {
    throw new XmlTapeError(
      'INPUT_UNREADABLE',
      `cannot read ${name}: it is in ${encoding}, and only UTF-8 is supported. ` +
        'Convert it first, for example with: xmllint --encode UTF-8',
    );
  }
  return { chunks: withHead(text, chunks), skippedBytes };
}

function bomLength(head: Buffer): number {
  return hasAt(head, 0, UTF8_BOM) ? UTF8_BOM.length : 0;
}

function showsEncoding(head: Buffer): boolean {
  if (head.length < SIGNATURE_BYTES) return false;
  const start = bomLength(head);
  if (mayBecome(head, start, head.length, XML_DECLARATION.opener)) return false;
  if (!hasAt(head, start, XML_DECLARATION.opener)) return true;
  return head.length >= MAX_DECLARATION_BYTES || head.includes(GREATER_THAN);
}

function encodingOf(head: Buffer): string {
  const signature = head.toString('hex', 0, SIGNATURE_BYTES);
  const wide = WIDE_SIGNATURES.find(([, hex]) => hex.test(signature));
  if (wide !== undefined) return wide[0];
  return DECLARED_ENCODING.exec(head.toString('latin1', 0, MAX_DECLARATION_BYTES))?.[2] ?? 'UTF-8';
}
