import fs from 'node:fs';
import { systemCode } from '../support/errors.js';

/** Writes all of `bytes`. One call to the system may take only some of them, as on a nearly full disk. */
export function writeFully(fd: number, bytes: Uint8Array, position: number): void {
  for (let done = 0; done < bytes.length; ) {
    done += fs.writeSync(fd, bytes, done, bytes.length - done, position + done);
  }
}

/** Fills `target`, and returns the bytes read, which are fewer only at the end of the file. */
export function readFully(fd: number, target: Uint8Array, position: number): number {
  let done = 0;
  while (done < target.length) {
    const read = fs.readSync(fd, target, done, target.length - done, position + done);
    if (read === 0) break;
    done += read;
  }
  return done;
}

/** Creates a file, and returns once its content is on the disk. Its name needs `syncFolder` too. */
export function writeDurably(file: string, bytes: Uint8Array): void {
  withFile(file, 'wx', (fd) => {
    writeFully(fd, bytes, 0);
    fs.fsyncSync(fd);
  });
}

export function syncFolder(folder: string): void {
  // Windows cannot open a folder, and some file systems cannot sync one.
  if (process.platform === 'win32') return;
  try {
    withFile(folder, 'r', (fd) => fs.fsyncSync(fd));
  } catch (error) {
    if (systemCode(error) !== 'EINVAL' && systemCode(error) !== 'ENOTSUP') throw error;
  }
}

function withFile(file: string, flags: string, use: (fd: number) => void): void {
  const fd = fs.openSync(file, flags);
  try {
    use(fd);
  } catch (error) {
    quietly(() => fs.closeSync(fd));
    throw error;
  }
  fs.closeSync(fd);
}

/**
 * Runs a clean-up step and ignores its errors, which must not hide the outcome. The next write clears
 * whatever is left behind.
 */
export function quietly(action: () => void): void {
  try {
    action();
  } catch {}
}

export function bytesOf(words: Int32Array, from = 0, to: number = words.length): Uint8Array {
  return new Uint8Array(words.buffer, words.byteOffset + from * 4, (to - from) * 4);
}
