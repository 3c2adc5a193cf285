/** Describes the members of an archive, and reads their bytes. A member's path is never opened on disk. */

import { closeSync, createReadStream, openSync, readSync } from 'node:fs';
import { pipeline } from 'node:stream';
import { crc32, createInflateRaw, inflateRawSync } from 'node:zlib';
import { XmlTapeError } from '../../support/errors.js';
import { shellPath } from '../../support/format.js';
import { unreadableFile } from '../sources/read-file.js';
import { ExpansionGuard } from '../unpack/expansion.js';

/** The numbers that zip gives to these methods of compression. */
export const STORED = 0;
const DEFLATED = 8;
const OTHER_METHODS: Readonly<Record<number, string>> = {
  9: 'Deflate64',
  12: 'bzip2',
  14: 'LZMA',
  93: 'zstd',
  95: 'xz',
  98: 'PPMd',
};

const PIECE_BYTES = 2 ** 20;
/** A member up to this size is read in one call, which costs far less than setting up streams. */
export const SMALL_MEMBER_BYTES = 2 ** 16;

/** Where a member lies in a zip file or an uncompressed tar file. It is plain data, so any thread can read it. */
export interface StoredRange {
  readonly file: string;
  readonly start: number;
  readonly storedBytes: number;
  /** The member's size once it is inflated. */
  readonly bytes: number;
  readonly method: number;
  /** The CRC-32 of the inflated bytes. A tar file has none. */
  readonly crc?: number;
  readonly isEncrypted?: boolean;
}

/** A large member of a tar archive that is read from start to end. Its bytes can be read once. */
export interface PassingBytes {
  readonly bytes: number;
  readonly pieces: AsyncIterable<Uint8Array>;
}

export interface Archive {
  /** The start of its documents' names. */
  readonly name: string;
  /** The members that a document may name as its DTD, by their paths. */
  readonly dtdFiles: Map<string, StoredRange | Uint8Array>;
  /** For a stream, the paths that documents asked for and that had not yet come. */
  readonly missedDtdFiles?: Set<string>;
}

export interface Member {
  readonly archive: Archive;
  readonly path: string;
  readonly content: StoredRange | PassingBytes | Uint8Array;
}

export function damagedArchive(name: string, problem: string): XmlTapeError {
  return new XmlTapeError(
    'INPUT_UNREADABLE',
    `cannot read ${name}: the archive is damaged or cut short (${problem})\nDownload or copy it again.`,
  );
}

/** Returns the size of a member once it is out of its archive. */
export function memberBytes({ content }: Member): number {
  return 'bytes' in content ? content.bytes : content.length;
}

/** Reads up to `length` bytes of an open file. It returns fewer only at the file's end. */
export function readAt(file: number, start: number, length: number): Buffer {
  const buffer = Buffer.allocUnsafe(length);
  let filled = 0;
  while (filled < length) {
    const count = readSync(file, buffer, filled, length - filled, start + filled);
    if (count === 0) break;
    filled += count;
  }
  return buffer.subarray(0, filled);
}

function isReadable({ isEncrypted, method }: StoredRange): boolean {
  return !isEncrypted && (method === STORED || method === DEFLATED);
}

function checkReadable(range: StoredRange, name: string): void {
  if (isReadable(range)) return;
  const method = OTHER_METHODS[range.method] ?? `method ${range.method}`;
  const reason = range.isEncrypted ? 'it is encrypted' : `it is compressed with ${method}, not deflate`;
  throw new XmlTapeError(
    'INPUT_UNREADABLE',
    `cannot read ${name}: ${reason}\nUnpack the archive, and give that folder as the input: 7z x -oFOLDER ${shellPath(range.file)}`,
  );
}

function checkWhole(range: StoredRange, bytes: number, crc: number, name: string): void {
  if (bytes !== range.bytes) throw damagedArchive(name, 'this member is not of its stated size');
  if (range.crc !== undefined && crc !== range.crc) throw damagedArchive(name, 'this member fails its CRC');
}

function readFailure(error: unknown, range: StoredRange, name: string): XmlTapeError {
  if (error instanceof XmlTapeError) return error;
  const { syscall, message } = error as NodeJS.ErrnoException;
  return syscall ? unreadableFile(range.file, error) : damagedArchive(name, `in this member: ${message}`);
}

/** Reads a whole member into memory, and checks it. */
export function readWhole(content: StoredRange | Uint8Array, name: string): Buffer {
  if (!('file' in content)) return Buffer.from(content.buffer, content.byteOffset, content.length);
  checkReadable(content, name);
  let file: number | undefined;
  try {
    file = openSync(content.file, 'r');
    const stored = readAt(file, content.start, content.storedBytes);
    const limits = { maxOutputLength: content.bytes + 1, chunkSize: content.bytes + 64 };
    const bytes = content.method === STORED ? stored : inflateRawSync(stored, limits);
    checkWhole(content, bytes.length, content.crc === undefined ? 0 : crc32(bytes), name);
    return bytes;
  } catch (error) {
    throw readFailure(error, content, name);
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

/** Returns the bytes of a small member, or undefined for a large one. */
export function smallContentOf({ content }: Member, name: string): Buffer | undefined {
  if ('pieces' in content) return undefined;
  const isLarge = 'file' in content && Math.max(content.bytes, content.storedBytes) > SMALL_MEMBER_BYTES;
  return isLarge ? undefined : readWhole(content, name);
}

/** Yields a member's bytes. `onRead` gets the number of bytes that are read from the archive's file. */
export async function* memberPieces(
  member: Member,
  name: string,
  onRead: (bytes: number) => void,
): AsyncIterable<Uint8Array> {
  const { content } = member;
  if ('pieces' in content) yield* content.pieces;
  else if (!('file' in content)) yield content;
  else if (Math.max(content.bytes, content.storedBytes) > PIECE_BYTES) yield* inPieces(content, name, onRead);
  else {
    const bytes = readWhole(content, name);
    onRead(content.storedBytes);
    yield bytes;
  }
}

async function* inPieces(
  range: StoredRange,
  name: string,
  onRead: (bytes: number) => void,
): AsyncIterable<Uint8Array> {
  checkReadable(range, name);
  const { file, start, storedBytes } = range;
  if (storedBytes === 0) return checkWhole(range, 0, 0, name);
  const stored = createReadStream(file, { start, end: start + storedBytes - 1, highWaterMark: PIECE_BYTES });
  // An error of either stream reaches the loop below through the last one.
  const pieces: AsyncIterable<Buffer> =
    range.method === STORED
      ? stored
      : pipeline(stored, createInflateRaw({ chunkSize: PIECE_BYTES / 2 }), () => {});
  let bytes = 0;
  let reported = 0;
  const guard = new ExpansionGuard(name, 'unzip -p FILE MEMBER');
  let crc = 0;
  try {
    for await (const piece of pieces) {
      bytes += piece.length;
      if (bytes > range.bytes) break;
      if (range.crc !== undefined) crc = crc32(piece, crc);
      const share = Math.round(storedBytes * (bytes / range.bytes));
      guard.addPacked(share - reported);
      guard.addPlain(piece.length);
      onRead(share - reported);
      reported = share;
      yield piece;
    }
  } catch (error) {
    throw readFailure(error, range, name);
  }
  checkWhole(range, bytes, crc, name);
}

/**
 * Throws if a member is damaged. Damage often shows as malformed XML before the CRC is reached, so this is called
 * when a member's document is refused.
 */
export async function checkMember(member: Member, name: string, signal?: AbortSignal): Promise<void> {
  const { content } = member;
  if ('file' in content && (!isReadable(content) || content.crc === undefined)) return;
  for await (const _ of memberPieces(member, name, () => {})) if (signal?.aborted) return;
}
