// The one way in to compressed input: tells the compression from the first bytes, and undoes it.

import { type ByteStream, readHead, withHead } from '../byte-stream.js';
import { inflate } from './gzip.js';

export type Compression = 'gzip' | 'bzip2' | 'xz' | 'zstd';

const GZIP_MAGIC = Buffer.of(0x1f, 0x8b);

/** A file's bytes, decompressed if they begin as compressed data does. */
export interface PlainBytes {
  pieces: ByteStream;
  compression: Compression | undefined;
  /**
   * True once `pieces` has ended because the compressed data is truncated. All that could be decoded was
   * yielded.
   */
  isCutShort: boolean;
}

export async function decompressed(pieces: ByteStream, name: string): Promise<PlainBytes> {
  const head = await readHead(pieces, (bytes) => bytes.length >= GZIP_MAGIC.length);
  const compression = head.subarray(0, GZIP_MAGIC.length).equals(GZIP_MAGIC) ? 'gzip' : undefined;
  const plain: PlainBytes = { pieces: withHead(head, pieces), compression, isCutShort: false };
  if (compression !== undefined) {
    plain.pieces = inflate(plain.pieces, name, () => {
      plain.isCutShort = true;
    });
  }
  return plain;
}
