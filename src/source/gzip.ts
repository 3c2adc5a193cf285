import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { XmlTapeError } from '../errors.js';
import { hasAt } from './characters.js';
import { type Chunks, readHead, withHead } from './chunks.js';

const GZIP_MAGIC = Buffer.of(0x1f, 0x8b);
const INFLATED_CHUNK_BYTES = 512 * 1024;

/** The chunks inflated if they begin as gzip does, and otherwise as they are. */
export async function decompressed(chunks: Chunks, name: string): Promise<Chunks> {
  const head = await readHead(chunks, (bytes) => bytes.length >= GZIP_MAGIC.length);
  const whole = withHead(head, chunks);
  return hasAt(head, 0, GZIP_MAGIC) ? inflate(whole, name) : whole;
}

async function* inflate(chunks: Chunks, name: string): Chunks {
  try {
    // An error on either side destroys the last stream, so it surfaces in the iteration.
    yield* pipeline(chunks, createGunzip({ chunkSize: INFLATED_CHUNK_BYTES }), () => undefined);
  } catch (error) {
    if (error instanceof XmlTapeError) throw error;
    const { code, message } = error as NodeJS.ErrnoException;
    const state = code === 'Z_BUF_ERROR' ? 'cut short' : `damaged (${message})`;
    throw new XmlTapeError('INPUT_UNREADABLE', `cannot read ${name}: its gzip data is ${state}`, {
      cause: error,
    });
  }
}
