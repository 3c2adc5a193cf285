import { readFileSync, statSync } from 'node:fs';
import { Decoder } from '../../input/encoding/decoder.js';
import { detectEncoding } from '../../input/encoding/detect.js';
import { unreadableFile } from '../../input/sources/read-file.js';
import { Fault } from '../fault.js';

export const MAX_DTD_FILE_BYTES = 64 * 2 ** 20;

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
  const { codec, markBytes, problem } = detectEncoding(bytes);
  if (problem !== undefined) return { text: '', problem: withoutFlagAdvice(problem) };
  const decoder = new Decoder(codec, markBytes, false);
  const text = decoder.push(bytes.subarray(markBytes)).toString();
  decoder.end();
  return { text, problem: decoder.problem && withoutFlagAdvice(decoder.problem) };
}

/** `--encoding` applies to documents only. */
function withoutFlagAdvice(problem: string): string {
  return problem.replace(/; .*--encoding.*/, '; declare the real encoding with <?xml encoding="..."?>');
}
