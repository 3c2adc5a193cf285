import { readFileSync, statSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { systemCode, XmlTapeError } from '../../support/errors.js';

const READ_BYTES = 2 ** 20;

const REASONS = new Map([
  ['ENOENT', 'there is no such file'],
  ['ENOTDIR', 'there is no such file'],
  ['EACCES', 'permission is denied'],
  ['EPERM', 'permission is denied'],
  ['EISDIR', 'it is a folder, not a file'],
]);

/**
 * Yields the bytes of a file or a named pipe in new buffers. The file is opened when the first piece is read.
 */
export async function* readFilePieces(path: string): AsyncIterable<Uint8Array> {
  try {
    const stats = statSync(path);
    // For a small file, the round trips to the thread pool would cost more than the reading.
    if (stats.isFile() && stats.size <= READ_BYTES) yield readFileSync(path);
    else yield* readInPieces(path, stats.isFile());
  } catch (error) {
    throw unreadableFile(path, error);
  }
}

export function unreadableFile(path: string, cause: unknown): XmlTapeError {
  const reason = REASONS.get(systemCode(cause) ?? '') ?? (cause as Error).message;
  return new XmlTapeError('INPUT_UNREADABLE', `cannot read ${path}: ${reason}`, { cause });
}

/**
 * The next piece of a regular file is read while the caller works on this one. That is not done for a pipe,
 * which could not be closed while a read waits for its writer.
 */
async function* readInPieces(path: string, readsAhead: boolean): AsyncIterable<Uint8Array> {
  const file = await open(path);
  const read = async (): Promise<Uint8Array> => {
    const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(READ_BYTES), 0, READ_BYTES, null);
    return buffer.subarray(0, bytesRead);
  };
  try {
    for (let piece = await read(); piece.length > 0; ) {
      const next = readsAhead ? read() : undefined;
      // It is awaited below, unless the caller stops first.
      next?.catch(() => {});
      yield piece;
      piece = await (next ?? read());
    }
  } finally {
    await file.close();
  }
}
