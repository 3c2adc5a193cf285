import type { ServerResponse } from 'node:http';
import { clientGone } from './failure.js';
import { STALLED_MS } from './limits.js';
import { SAFETY_HEADERS } from './responses.js';
import type { Reader } from './served-store.js';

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

/** Streams a query's table. The worker makes a piece only when the client has room for it. */
export async function sendTable(
  reader: Reader,
  xpath: string,
  response: ServerResponse,
  gone: AbortSignal,
): Promise<void> {
  // The first piece comes before the headers, so that a bad query still gets its error.
  let piece = await reader.ask({ kind: 'export', xpath });
  response.writeHead(200, {
    ...SAFETY_HEADERS,
    'Content-Type': 'text/csv; charset=utf-8',
    'Content-Disposition': 'attachment; filename="matches.csv"',
  });
  for (; piece !== undefined; piece = await reader.ask({ kind: 'more' })) {
    if (!response.write(piece)) await drained(response, gone);
  }
  response.end();
}
