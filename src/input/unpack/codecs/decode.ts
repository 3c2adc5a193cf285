// The way in to the decoders of bzip2, xz and zstd, which are loaded when an input first needs one.

import type { Compression } from '../../../support/compressions.js';
import { type ByteStream, readHead, withHead } from '../../byte-stream.js';
import { decodeBzip2 } from './bzip2.js';
import { CutShort } from './faults.js';
import { decodeSerially } from './serial.js';
import { decodeOnThread } from './threads.js';

/** A shorter input of xz or zstd is decoded in about the time that a thread takes to start. */
const LEAST_BYTES_FOR_A_THREAD = 2 ** 19;

/** `threads` counts the caller's own. `onCutShort` is called after the last piece of a truncated input. */
export async function* decode(
  compression: Exclude<Compression, 'gzip'>,
  packed: ByteStream,
  threads: number,
  onCutShort: () => void,
): ByteStream {
  try {
    if (compression === 'bzip2') return yield* decodeBzip2(packed, threads);
    const head = await readHead(packed, (bytes) => threads === 1 || bytes.length >= LEAST_BYTES_FOR_A_THREAD);
    const isWorthAThread = threads > 1 && head.length >= LEAST_BYTES_FOR_A_THREAD;
    yield* (isWorthAThread ? decodeOnThread : decodeSerially)(compression, withHead(head, packed));
  } catch (error) {
    if (!(error instanceof CutShort)) throw error;
    onCutShort();
  } finally {
    await packed.return();
  }
}
