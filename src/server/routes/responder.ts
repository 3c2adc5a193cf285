import type { OutgoingHttpHeaders } from 'node:http';
import { Failure } from '../failure.js';
import type { Exchange } from '../http/exchange.js';
import { send, sendJson } from '../http/responses.js';
import type { ServedStore } from '../pool/served-store.js';
import type { Download, Piece, Question } from '../tasks.js';
import { streamPieces } from './download.js';

/** Has a worker do what a route asks for, and sends the client the result. */
export class Responder {
  private readonly store: ServedStore;
  private downloadsLeft: number;

  constructor(store: ServedStore, workers: number) {
    this.store = store;
    // A download holds its worker for as long as its client likes, so one worker is kept from them.
    this.downloadsLeft = Math.max(1, workers - 1);
  }

  /** As JSON, from the version that the request names, if it names one. */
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

  /** Counts as a download from the start, so a refusal costs no work. */
  download(task: Download, exchange: Exchange, headers: OutgoingHttpHeaders): Promise<void> {
    return this.asDownload(() =>
      this.store.read(exchange.gone, async (reader) =>
        streamPieces((await reader.ask(task)) as Piece, reader, exchange, headers),
      ),
    );
  }

  /** Counts as a download only if the result goes on past its first piece. */
  sendOrDownload(task: Download, exchange: Exchange): Promise<void> {
    return this.store.read(exchange.gone, async (reader) => {
      const first = (await reader.ask(task)) as Piece;
      if (first.isLast) send(exchange.response, first.type, first.text);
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
