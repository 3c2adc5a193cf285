import { randomUUID } from 'node:crypto';
import { closeSync, openSync, readSync, unlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { XmlTapeError } from '../../../support/errors.js';

const PIECE_BYTES = 2 ** 20;
const MAX_CHARACTER_BYTES = 4;

/** Text that waits in a temporary file, because what to do with it depends on how the input ends. */
export class Backlog {
  private readonly file: number;
  /** The offset in the file of the first byte that has not been taken. */
  private taken = 0;

  constructor() {
    const path = join(tmpdir(), `xmltape-${randomUUID()}`);
    this.file = reportingFailure(() => openSync(path, 'wx+', 0o600));
    // The open file needs no name, so nothing is left behind however the process ends.
    unlinkSync(path);
  }

  append(text: Buffer): void {
    reportingFailure(() => writeFileSync(this.file, text));
  }

  /** Removes and returns the next piece, which holds whole characters. It is empty at the end. */
  take(): Buffer {
    const piece = this.pieceAt(this.taken);
    this.taken += piece.length;
    return piece;
  }

  /** Reads the pieces without removing them. */
  *peek(): Generator<Buffer> {
    for (let at = this.taken, piece = this.pieceAt(at); piece.length > 0; piece = this.pieceAt(at)) {
      yield piece;
      at += piece.length;
    }
  }

  close(): void {
    closeSync(this.file);
  }

  private pieceAt(offset: number): Buffer {
    const bytes = Buffer.allocUnsafe(PIECE_BYTES + MAX_CHARACTER_BYTES);
    const count = reportingFailure(() => readSync(this.file, bytes, 0, bytes.length, offset));
    let end = Math.min(count, PIECE_BYTES);
    while (end < count && (bytes[end] & 0xc0) === 0x80) end++;
    return bytes.subarray(0, end);
  }
}

function reportingFailure<Result>(action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    const problem = `--recover cannot keep text in ${tmpdir()}: ${(error as Error).message}`;
    throw new XmlTapeError('IO_ERROR', `${problem}; set TMPDIR to a folder with room for the input`);
  }
}
