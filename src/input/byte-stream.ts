// Helpers for reading an input as a stream of bounded buffers, which are called pieces.

import { setImmediate as nextTurn } from 'node:timers/promises';
import { isError, XmlTapeError } from '../support/errors.js';

export type ByteStream = AsyncGenerator<Buffer, void, undefined>;

const MAX_PIECE_BYTES = 2 ** 20;
const MAX_MS_WITHOUT_TURN = 50;

/**
 * The time at which the event loop last got a turn. It is shared by all documents, because small files never
 * wait for I/O.
 */
let lastTurn = 0;

export function streamFailure(cause: unknown, name = 'the input stream'): XmlTapeError {
  const reason = isError(cause) ? cause.message : String(cause);
  return new XmlTapeError('INPUT_UNREADABLE', `cannot read ${name}: ${reason}`, { cause });
}

export function throwIfAborted(signal: AbortSignal | undefined, name: string): void {
  if (!signal?.aborted) return;
  throw new XmlTapeError('ABORTED', `stopped while reading ${name}`, { cause: signal.reason });
}

/**
 * Splits a caller's bytes into pieces of bounded size. A failure of the stream becomes an `XmlTapeError`, and
 * an abort takes effect even while the stream sends nothing.
 */
export async function* boundedPieces(
  bytes: AsyncIterable<Uint8Array>,
  name: string,
  signal: AbortSignal | undefined,
): ByteStream {
  const iterator = bytes[Symbol.asyncIterator]();
  try {
    for (;;) {
      throwIfAborted(signal, name);
      const result = await (signal === undefined ? iterator.next() : nextOrAbort(iterator, signal));
      throwIfAborted(signal, name);
      if (result === undefined || result.done) return;
      const piece = asBuffer(result.value, name);
      for (let from = 0; from < piece.length; from += MAX_PIECE_BYTES) {
        if (performance.now() - lastTurn > MAX_MS_WITHOUT_TURN) {
          await nextTurn();
          lastTurn = performance.now();
        }
        yield piece.subarray(from, from + MAX_PIECE_BYTES);
      }
    }
  } catch (error) {
    if (error instanceof XmlTapeError) throw error;
    throw streamFailure(error, name);
  } finally {
    // A failure to close must not hide the outcome, and a silent stream would never finish closing.
    const closing = Promise.resolve(iterator.return?.()).catch(() => undefined);
    if (!signal?.aborted) await closing;
  }
}

/** Returns the iterator's next result, or undefined if the signal is aborted first. */
export function nextOrAbort<Item>(
  iterator: AsyncIterator<Item>,
  signal: AbortSignal,
): Promise<IteratorResult<Item> | undefined> {
  return new Promise((resolve, reject) => {
    const onAbort = (): void => resolve(undefined);
    signal.addEventListener('abort', onAbort, { once: true });
    Promise.resolve(iterator.next())
      .finally(() => signal.removeEventListener('abort', onAbort))
      .then(resolve, reject);
  });
}

function asBuffer(piece: unknown, name: string): Buffer {
  if (ArrayBuffer.isView(piece)) return Buffer.from(piece.buffer, piece.byteOffset, piece.byteLength);
  throw new XmlTapeError(
    'INVALID_ARGUMENT',
    `${name} gave a value of type ${typeof piece}, not bytes. Pass a stream of buffers, with no encoding set.`,
  );
}

/** Joins the first pieces until `isEnough` accepts them or the input ends. The rest stay in `pieces`. */
export async function readHead(pieces: ByteStream, isEnough: (head: Buffer) => boolean): Promise<Buffer> {
  let head: Buffer = Buffer.alloc(0);
  for (;;) {
    const { done, value } = await pieces.next();
    if (done) return head;
    if (head.length === 0 && isEnough(value)) return value;
    head = Buffer.concat([head, value]);
    if (isEnough(head)) return head;
  }
}

/** Yields `head`, and then the remaining pieces of the stream that it was read from. */
export async function* withHead(head: Buffer, rest: ByteStream): ByteStream {
  try {
    yield head;
    yield* rest;
  } finally {
    await rest.return();
  }
}
