import { isUint8Array } from 'node:util/types';
import { memberPieces } from '../archives/member.js';
import { streamFailure } from '../byte-stream.js';
import type { PlainBytes } from '../unpack/decompress.js';
import { type Input, memberOf, type NamedInput } from './inputs.js';
import { readFilePieces } from './read-file.js';

const HALF_CHARACTER = 'a string holds half of a surrogate pair';

export interface DocumentSource {
  /** The document's name, as errors show it. */
  name: string;
  /** The file's path, or undefined for a stream. */
  path: string | undefined;
  /** The raw bytes, or the decompressed bytes if the caller had to inspect them first. */
  bytes: AsyncIterable<Uint8Array> | PlainBytes;
  /**
   * Whether the bytes were made from strings, and so are UTF-8 whatever the text declares. The answer is
   * valid once the first bytes have been read.
   */
  wasDecoded?(): boolean;
}

/** A callback that receives the size of each piece, before decompression. */
export type ReadListener = (bytes: number) => void;

/** Wraps a file, a member of an archive, or a stream of bytes or strings, as a source of bytes that is read on demand. */
export function documentSourceOf(
  named: NamedInput,
  onRead: ReadListener,
): DocumentSource & { bytes: AsyncIterable<Uint8Array> } {
  const { name, input } = named;
  const member = memberOf(named);
  if (member) return { name, path: undefined, bytes: memberPieces(member, name, onRead) };
  if (typeof input === 'string') return { name, path: input, bytes: counted(readFilePieces(input), onRead) };
  if (named.pipePath !== undefined)
    return { name, path: named.pipePath, bytes: counted(input as AsyncIterable<Uint8Array>, onRead) };
  let isText = false;
  const bytes = streamBytes(input as Exclude<Input, string>, () => {
    isText = true;
  });
  return { name, path: undefined, bytes: counted(bytes, onRead), wasDecoded: () => isText };
}

async function* counted(pieces: AsyncIterable<Uint8Array>, onRead: ReadListener): AsyncIterable<Uint8Array> {
  for await (const piece of pieces) {
    onRead(piece.length);
    yield piece;
  }
}

async function* streamBytes(
  stream: AsyncIterable<Uint8Array | string>,
  onString: () => void,
): AsyncIterable<Uint8Array> {
  // A string may end between the halves of a surrogate pair.
  let held = '';
  try {
    for await (const piece of stream) {
      if (isUint8Array(piece)) {
        yield piece;
        continue;
      }
      if (typeof piece !== 'string') throw new TypeError('it gave something other than bytes or a string');
      const text = held + piece;
      held = /[\ud800-\udbff]$/.test(text.slice(-1)) ? text.slice(-1) : '';
      const whole = text.slice(0, text.length - held.length);
      if (/\p{Cs}/u.test(whole)) throw new TypeError(HALF_CHARACTER);
      onString();
      yield Buffer.from(whole);
    }
    if (held !== '') throw new TypeError(HALF_CHARACTER);
  } catch (error) {
    throw streamFailure(error);
  }
}
