import type { OutgoingHttpHeaders, ServerResponse } from 'node:http';
import { clientGone } from '../failure.js';
import type { Exchange } from '../http/exchange.js';
import { SAFETY_HEADERS } from '../http/responses.js';
import { STALLED_MS } from '../limits.js';
import type { Reader } from '../pool/served-store.js';
import type { Piece } from '../tasks.js';

/** Waits until the client has taken what was written. */
function drained(response: ServerResponse, gone: AbortSignal): Promise<void> {
  if (gone.aborted) throw clientGone();
  return new Promise((resolve, reject) => {
    const stopWaiting = (): void => {
      clearTimeout(timer);
      gone.removeEventListener('abort', giveUp);
      response.off('drain', proceed);
    };
    const proceed = (): void => {
      stopWaiting();
      resolve();
    };
    const giveUp = (): void => {
      stopWaiting();
      reject(clientGone());
    };
    const timer = setTimeout(giveUp, STALLED_MS);
    gone.addEventListener('abort', giveUp);
    response.on('drain', proceed);
  });
}

/**
 * The worker makes a piece only when the client has room for it. The first comes before the headers, so that a bad
 * query still gets its error.
 */
export async function streamPieces(
  first: Piece,
  reader: Reader,
  { response, gone }: Exchange,
  headers: OutgoingHttpHeaders = {},
): Promise<void> {
  response.writeHead(200, { ...SAFETY_HEADERS, ...headers, 'Content-Type': first.type });
  let piece = first;
  for (; !piece.isLast; piece = (await reader.ask({ kind: 'more' })) as Piece) {
    if (!response.write(piece.text)) await drained(response, gone);
  }
  response.end(piece.text);
}
