import { createGunzip, type Gunzip } from 'node:zlib';
import { XmlTapeError } from '../../support/errors.js';
import type { ByteStream } from '../byte-stream.js';

const INFLATED_PIECE_BYTES = 512 * 1024;

export async function* inflate(pieces: ByteStream, name: string, onCutShort: () => void): ByteStream {
  const gunzip = createGunzip({ chunkSize: INFLATED_PIECE_BYTES });
  const feeding = feed(pieces, gunzip);
  feeding.catch((error) => gunzip.destroy(error));
  try {
    yield* gunzip;
    await feeding;
  } catch (error) {
    if (error instanceof XmlTapeError) throw error;
    const { code, message } = error as NodeJS.ErrnoException;
    if (code !== 'Z_BUF_ERROR') {
      const problem = `cannot read ${name}: its gzip data is damaged (${message})`;
      throw new XmlTapeError('INPUT_UNREADABLE', problem, { cause: error });
    }
    // Iteration stops at the error, ahead of what the stream has buffered.
    for (let rest = gunzip.read(); rest !== null; rest = gunzip.read()) yield rest;
    onCutShort();
  }
}

/**
 * Writes the pieces to `gunzip`. Each write is awaited, because zlib would otherwise discard the output of
 * the last one when the data is truncated.
 */
async function feed(pieces: ByteStream, gunzip: Gunzip): Promise<void> {
  let isPadding = false;
  for await (const piece of pieces) {
    const before = gunzip.bytesWritten;
    if (!isPadding && !(await write(gunzip, piece))) return;
    // zlib stops at a zero after a member, and would ignore whatever follows.
    const unread = piece.subarray(gunzip.bytesWritten - before);
    if (unread.some((byte) => byte !== 0)) throw new Error('more data follows its zero padding');
    isPadding ||= unread.length > 0;
  }
  gunzip.end();
}

/** Resolves to false if the stream fails or is closed first. */
function write(gunzip: Gunzip, piece: Buffer): Promise<boolean> {
  return new Promise((resolve) => {
    const onClose = (): void => resolve(false);
    gunzip.once('close', onClose);
    gunzip.write(piece, (error) => {
      gunzip.off('close', onClose);
      resolve(!error);
    });
  });
}
