/** Tells from an input's first bytes whether it is an archive. */

import { isUint8Array } from 'node:util/types';
import { constants, gunzipSync } from 'node:zlib';
import { boundedPieces, readHead } from '../byte-stream.js';
import type { Input } from '../sources/inputs.js';
import { decompressed } from '../unpack/decompress.js';
import type { FileWindow } from './file-window.js';
import { isTar, TAR_BLOCK_BYTES } from './tar.js';

type Stream = Exclude<Input, string>;

/** A zip file starts with a member's header, or with its end record if it is empty, or with the mark of a volume. */
const ZIP_SIGNATURES = [0x04034b50, 0x06054b50, 0x08074b50];
const GZIP_SIGNATURE = 0x8b1f;
const GZIP_HEAD_BYTES = 1024;
const PIECE_BYTES = 2 ** 16;
/** No compressed data starts like this, and hardly any path in a tar header does. */
const XML_OPENING = /^(?:\xef\xbb\xbf)?\s*</;

export function isZip(head: Buffer): boolean {
  return head.length >= 4 && ZIP_SIGNATURES.includes(head.readUInt32LE(0));
}

export function opensAsXml(head: Buffer): boolean {
  return head[0] === 0x3c || XML_OPENING.test(head.toString('latin1', 0, TAR_BLOCK_BYTES));
}

/** Bytes that cannot be read are taken for a document, whose reader then reports the fault. */
async function holdsTar(bytes: AsyncIterable<Uint8Array>, signal: AbortSignal | undefined): Promise<boolean> {
  try {
    const { pieces } = await decompressed(boundedPieces(bytes, '', signal), '', 1);
    try {
      return isTar(await readHead(pieces, (head) => head.length >= TAR_BLOCK_BYTES || opensAsXml(head)));
    } finally {
      await pieces.return();
    }
  } catch {
    return false;
  }
}

/** Inflates the start of a gzip file without streams, which would double the cost of reading a small one. */
function gzipHead(file: FileWindow): Buffer | undefined {
  const packed = file.at(0, GZIP_HEAD_BYTES);
  if (packed.length < 2 || packed.readUInt16LE(0) !== GZIP_SIGNATURE) return undefined;
  try {
    const head = gunzipSync(packed, { finishFlush: constants.Z_SYNC_FLUSH });
    return head.length >= TAR_BLOCK_BYTES || opensAsXml(head) ? head.subarray(0, TAR_BLOCK_BYTES) : undefined;
  } catch {
    return undefined;
  }
}

export async function isCompressedTar(file: FileWindow, signal: AbortSignal | undefined): Promise<boolean> {
  const head = gzipHead(file);
  if (head !== undefined) return isTar(head);
  let isOpen = true;
  async function* pieces(): AsyncIterable<Uint8Array> {
    // A decompressor may ask for more after the caller has closed the file.
    for (let at = 0; isOpen && at < file.size; at += PIECE_BYTES) yield file.at(at, PIECE_BYTES);
  }
  const answer = await holdsTar(pieces(), signal);
  isOpen = false;
  return answer;
}

/** Looks at the start of a stream, and returns a stream that still has all of its bytes. */
export async function peekAtStream(
  stream: Stream,
  signal: AbortSignal | undefined,
): Promise<{ isTar: boolean; whole: Stream }> {
  type Result = IteratorResult<Uint8Array | string>;
  const iterator = stream[Symbol.asyncIterator]();
  const seen: Promise<Result>[] = [];
  let isPeeking = true;
  // The stream may reuse its buffer for the next piece.
  const nextCopy = async (): Promise<Result> => {
    const result = await iterator.next();
    return isUint8Array(result.value) && !result.done ? { value: Buffer.from(result.value) } : result;
  };
  async function* start(): AsyncIterable<Uint8Array> {
    while (isPeeking) {
      seen.push(nextCopy());
      const { done, value } = await seen[seen.length - 1];
      if (done || !isUint8Array(value)) return;
      yield value;
    }
  }
  const isTarStream = await holdsTar(start(), signal);
  isPeeking = false;
  const replay: AsyncIterator<Uint8Array | string> = {
    next: () => seen.shift() ?? (isTarStream ? nextCopy() : iterator.next()),
    return: async () => (await iterator.return?.()) ?? { done: true, value: undefined },
  };
  return { isTar: isTarStream, whole: { [Symbol.asyncIterator]: () => replay } };
}
