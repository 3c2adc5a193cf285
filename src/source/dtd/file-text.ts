import { readFileSync, statSync } from 'node:fs';
import { DECLARED_ENCODING, UTF8_LABELS } from '../encoding.js';
import { Fault } from '../fault.js';
import { unreadableFile } from '../input.js';
import { MAX_DECLARATION_BYTES } from '../sections.js';
import { Utf8Validation } from '../utf8.js';

export const MAX_DTD_FILE_BYTES = 64 * 2 ** 20;

const LATIN1_LABELS = /^(?:iso[-_]?8859-1|latin-?1)$/i;

/** A file's characters. With a `problem`, they stop where it lies. */
export interface FileText {
  text: string;
  problem?: string;
}

/** The text of a DTD file, with its line ends normalised. */
export function readFileText(path: string): FileText {
  const { text, problem } = decode(readBytes(path));
  return { text: text.replace(/\r\n?/g, '\n'), problem };
}

function readBytes(path: string): Buffer {
  try {
    if (statSync(path).size <= MAX_DTD_FILE_BYTES) return readFileSync(path);
  } catch (error) {
    throw unreadableFile(path, error);
  }
  const limit = `${MAX_DTD_FILE_BYTES / 2 ** 20} MiB`;
  throw new Fault(0, `the DTD file ${path} is larger than the limit of ${limit}`, 'LIMIT_EXCEEDED');
}

function decode(bytes: Buffer): FileText {
  const mark = bytes.toString('hex', 0, 2);
  if (mark === 'fffe' || mark === 'feff') {
    const units = bytes.subarray(2, bytes.length & ~1);
    const text = (mark === 'feff' ? units.swap16() : units).toString('utf16le');
    return bytes.length % 2 === 0 ? { text } : { text, problem: 'the file ends inside a UTF-16 character' };
  }
  const encoding = DECLARED_ENCODING.exec(bytes.toString('latin1', 0, MAX_DECLARATION_BYTES))?.[2] ?? 'UTF-8';
  if (LATIN1_LABELS.test(encoding)) return { text: bytes.toString('latin1') };
  if (!UTF8_LABELS.test(encoding)) {
    return { text: '', problem: `cannot read ${encoding}; a DTD must be in UTF-8, UTF-16 or ISO-8859-1` };
  }
  const utf8 = new Utf8Validation(0);
  const text = utf8.push(bytes).toString();
  if (utf8.problem === undefined) utf8.end();
  return { text: text.replace(/^\ufeff/, ''), problem: utf8.problem };
}
