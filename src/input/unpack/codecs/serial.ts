// Decodes xz and zstd, in which each byte depends on those before it, on the current thread.

import type { ByteStream } from '../../byte-stream.js';
import { decodeXz } from './xz.js';
import { decodeZstd } from './zstd.js';

export type SerialCompression = 'xz' | 'zstd';

const PIECE_BYTES = 2 ** 19;

/** Yields pieces that each have a buffer of their own. What was decoded before a failure is yielded first. */
export async function* decodeSerially(compression: SerialCompression, packed: ByteStream): ByteStream {
  let piece = Buffer.allocUnsafeSlow(PIECE_BYTES);
  let length = 0;
  try {
    for await (const view of (compression === 'xz' ? decodeXz : decodeZstd)(packed)) {
      if (length + view.length > piece.length) {
        yield piece.subarray(0, length);
        piece = Buffer.allocUnsafeSlow(Math.max(PIECE_BYTES, view.length));
        length = 0;
      }
      length += view.copy(piece, length);
    }
  } catch (error) {
    if (length > 0) yield piece.subarray(0, length);
    throw error;
  }
  if (length > 0) yield piece.subarray(0, length);
}
