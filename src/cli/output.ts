import { writeSync } from 'node:fs';
import { systemCode, toXmlTapeError } from '../support/errors.js';

/** The exit statuses, which follow those of grep. */
export const ExitStatus = { success: 0, noMatch: 1, error: 2 } as const;
export type ExitStatus = (typeof ExitStatus)[keyof typeof ExitStatus];

/** Thrown when the reader closes the pipe, as `head` does when it has enough. It is not a failure. */
export class ClosedPipe extends Error {}

const STANDARD_OUTPUT = 1;
const STANDARD_ERROR = 2;
const BATCH_BYTES = 64 * 1024;
const SHORTEST_PAUSE_MS = 0.05;
const LONGEST_PAUSE_MS = 20;
/** Below this many bytes, a loop copies faster than `subarray` and `set`. */
const SHORT_COPY_BYTES = 48;
const NEWLINE = 0x0a;

/**
 * Writes every byte before it returns, so a slow reader slows the command down.
 * A descriptor that another process made non-blocking refuses bytes while it is full, so this retries.
 */
export function writeFully(descriptor: number, bytes: Uint8Array, action = 'write the output'): void {
  let pause = SHORTEST_PAUSE_MS;
  for (let written = 0; written < bytes.length; ) {
    try {
      written += writeSync(descriptor, bytes, written);
      pause = SHORTEST_PAUSE_MS;
    } catch (error) {
      const code = systemCode(error);
      if (code === 'EPIPE' || code === 'ECONNRESET' || code === 'EOF') throw new ClosedPipe();
      if (code !== 'EAGAIN') throw toXmlTapeError(error, action);
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
      pause = Math.min(pause * 2, LONGEST_PAUSE_MS);
    }
  }
}

/** Writes to standard error at once. */
export function printDiagnostic(text: string, end = '\n'): void {
  try {
    writeFully(STANDARD_ERROR, Buffer.from(text + end));
  } catch {
    // There is nowhere left to report this, and the results may still be wanted.
  }
}

/**
 * Buffers standard output into large writes. `process.stdout` loads more slowly, and its queue has no limit.
 */
export class Output {
  private readonly batch = Buffer.allocUnsafeSlow(BATCH_BYTES);
  private used = 0;

  byte(value: number): void {
    if (this.used === BATCH_BYTES) this.flush();
    this.batch[this.used++] = value;
  }

  /** Writes bytes without keeping a reference to `source`, which may be a view of a page. */
  bytes(source: Uint8Array, start = 0, end = source.length): void {
    const length = end - start;
    if (length > BATCH_BYTES - this.used) this.flush();
    if (length < SHORT_COPY_BYTES) {
      for (let at = start; at < end; at++) this.batch[this.used++] = source[at];
    } else if (length < BATCH_BYTES) {
      this.batch.set(source.subarray(start, end), this.used);
      this.used += length;
    } else {
      writeFully(STANDARD_OUTPUT, source.subarray(start, end));
    }
  }

  text(text: string): void {
    const surelyFits = text.length * 3 <= BATCH_BYTES - this.used;
    if (surelyFits) this.used += this.batch.write(text, this.used);
    else this.bytes(Buffer.from(text));
  }

  line(text: string): void {
    this.text(text);
    this.byte(NEWLINE);
  }

  flush(): void {
    const pending = this.batch.subarray(0, this.used);
    this.used = 0;
    writeFully(STANDARD_OUTPUT, pending);
  }
}

export function printHint(hint: string | undefined): void {
  if (hint !== undefined) printDiagnostic(`xmltape: hint: ${hint}`);
}
