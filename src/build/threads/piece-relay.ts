/** Hands the scanner's thread a member of a tar archive that the builder's thread is reading from start to end. */

import { on } from 'node:events';
import type { MessagePort } from 'node:worker_threads';
import { type PackedError, packError, unpackError } from '../../support/thread-errors.js';

const PIECES_AHEAD = 4;

/** An answer with neither field marks the end. */
interface Answer {
  readonly piece?: Uint8Array;
  readonly error?: PackedError;
}

/** Answers each message on the port with the next piece, until the port is closed. */
export function servePieces(pieces: AsyncIterable<Uint8Array>, port: MessagePort): void {
  const iterator = pieces[Symbol.asyncIterator]();
  port.on('message', async () => {
    try {
      const { done, value } = await iterator.next();
      // A piece may share its buffer with the next member, so a copy is sent.
      const piece = done ? undefined : new Uint8Array(value);
      port.postMessage({ piece } satisfies Answer, piece && [piece.buffer]);
    } catch (error) {
      port.postMessage({ error: packError(error) } satisfies Answer);
    }
  });
}

export async function* receivePieces(port: MessagePort): AsyncIterable<Uint8Array> {
  for (let asked = 0; asked < PIECES_AHEAD; asked++) port.postMessage(undefined);
  for await (const [answer] of on(port, 'message')) {
    const { piece, error }: Answer = answer;
    if (error) throw unpackError(error);
    if (!piece) return;
    port.postMessage(undefined);
    yield piece;
  }
}
