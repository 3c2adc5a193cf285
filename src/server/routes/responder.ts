import type { OutgoingHttpHeaders, ServerResponse } from 'node:http';
import { clientGone, Failure } from '../failure.js';
import type { Exchange } from '../http/exchange.js';
import { SAFETY_HEADERS, send, sendJson } from '../http/responses.js';
import { STALLED_MS } from '../limits.js';
import type { Reader, ServedStore } from '../pool/served-store.js';
import type { Download, Piece, Question } from '../tasks.js';
import { DownloadLog } from './download-log.js';

/** Has a worker do what a route asks for, and sends the client the result. */
export class Responder {
  readonly downloads: DownloadLog = new DownloadLog();

  private readonly store: ServedStore;
  private downloadsLeft: number;

  constructor(store: ServedStore, workers: number) {
    this.store = store;
    // A download holds its worker for as long as its client likes, so one worker is reserved for other
    // requests.
    this.downloadsLeft = Math.max(1, workers - 1);
  }

  /** Sends a question's answer as JSON. It fails if the request names a version that is no longer current. */
  async answer(question: Question, { parameters, response, gone }: Exchange): Promise<void> {
    const expected = parameters.get('version');
    const answer = await this.store.read(gone, async ({ version, ask }) => {
      if (expected !== null && expected !== version) {
        throw new Failure('STORE_CHANGED', 'the store has changed since that version\nRun the query again.');
      }
      return { version, ...((await ask(question)) as object) };
    });
    sendJson(response, answer);
  }

  /** Streams a download. It takes a download slot first, so a refusal costs no work. */
  download(task: Download, exchange: Exchange, headers: OutgoingHttpHeaders): Promise<void> {
    return this.asDownload(() =>
      this.store.read(exchange.gone, async (reader) =>
        streamPieces((await reader.ask(task)) as Piece, reader, exchange, headers),
      ),
    );
  }

  /** Sends a result, and takes a download slot only if the result is longer than its first piece. */
  sendOrDownload(task: Download, exchange: Exchange): Promise<void> {
    return this.store.read(exchange.gone, async (reader) => {
      const first = (await reader.ask(task)) as Piece;
      if (first.isLast) send(exchange.response, first.type, first.body);
      else await this.asDownload(() => streamPieces(first, reader, exchange));
    });
  }

  private async asDownload(stream: () => Promise<void>): Promise<void> {
    if (this.downloadsLeft === 0) {
      throw new Failure('BUSY', 'the server is busy with other downloads\nTry again when one has ended.');
    }
    this.downloadsLeft--;
    try {
      await stream();
    } finally {
      this.downloadsLeft++;
    }
  }
}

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
async function streamPieces(
  first: Piece,
  reader: Reader,
  { response, gone }: Exchange,
  headers: OutgoingHttpHeaders = {},
): Promise<void> {
  response.writeHead(200, { ...SAFETY_HEADERS, ...headers, 'Content-Type': first.type });
  let piece = first;
  for (; !piece.isLast; piece = (await reader.ask({ kind: 'more' })) as Piece) {
    if (!response.write(piece.body)) await drained(response, gone);
  }
  response.end(piece.body);
}
