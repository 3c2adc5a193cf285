import { readFileSync } from 'node:fs';
import { systemCode, XmlTapeError } from '../support/errors.js';

const STANDARD_INPUT = 0;

/** Reads a small text file, or standard input for `-`. It must be UTF-8, or UTF-16 with a byte order mark. */
export function readTextFile(file: string): string {
  try {
    const bytes = readFileSync(file === '-' ? STANDARD_INPUT : file);
    const encoding = { fffe: 'utf-16le', feff: 'utf-16be' }[bytes.toString('hex', 0, 2)] ?? 'utf-8';
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch (cause) {
    const code = systemCode(cause);
    const reason =
      code === 'ENOENT' ? 'there is no such file' : code ? (cause as Error).message : 'it is not UTF-8 text';
    throw new XmlTapeError('INPUT_UNREADABLE', `cannot read ${file}: ${reason}`, { cause });
  }
}
