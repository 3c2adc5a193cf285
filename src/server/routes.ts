import type { ServerResponse } from 'node:http';
import { sendTable } from './download.js';
import { Failure } from './failure.js';
import { DEFAULT_PAGE_MATCHES, MAX_PAGE_MATCHES } from './limits.js';
import { sendJson } from './responses.js';
import type { ServedStore } from './served-store.js';
import type { Question } from './tasks.js';

const WHOLE_NUMBER = /^\d{1,15}$/;
/** A namespace node's id is a fraction. */
const NODE_ID = /^\d{1,15}(\.\d{1,30})?$/;

function required(parameters: URLSearchParams, name: string): string {
  const text = parameters.get(name);
  if (text) return text;
  throw new Failure('INVALID_ARGUMENT', `the parameter ${name} is missing`);
}

function wholeNumber(parameters: URLSearchParams, name: string, fallback: number): number {
  const text = parameters.get(name);
  if (text === null) return fallback;
  if (WHOLE_NUMBER.test(text)) return Number(text);
  throw new Failure('INVALID_ARGUMENT', `${name} must be a whole number of 0 or more, not '${text}'`);
}

function nodeId(parameters: URLSearchParams): number {
  const text = required(parameters, 'id');
  if (NODE_ID.test(text)) return Number(text);
  throw new Failure('INVALID_ARGUMENT', `id must be the id of a match, not '${text}'`);
}

function questionOf(route: string, parameters: URLSearchParams): Question {
  switch (route) {
    case '/api/info':
      return { kind: 'info' };
    case '/api/outline':
      return { kind: 'outline' };
    case '/api/query':
      return {
        kind: 'query',
        xpath: required(parameters, 'xpath'),
        offset: wholeNumber(parameters, 'offset', 0),
        limit: Math.min(wholeNumber(parameters, 'limit', DEFAULT_PAGE_MATCHES), MAX_PAGE_MATCHES),
      };
    case '/api/node':
      return { kind: 'node', id: nodeId(parameters) };
    case '/api/explain':
      return { kind: 'explain', xpath: required(parameters, 'xpath') };
    default:
      throw new Failure(
        'ROUTE_NOT_FOUND',
        `there is no route ${route}\nUnder /api/ are info, outline, query, node, explain and export.`,
      );
  }
}

/** The routes under /api/. */
export class Routes {
  private readonly store: ServedStore;
  private downloadsLeft: number;

  constructor(store: ServedStore, workers: number) {
    this.store = store;
    // A download holds its worker for as long as its client likes, so one worker is kept from them.
    this.downloadsLeft = Math.max(1, workers - 1);
  }

  async answer(route: string, parameters: URLSearchParams, response: ServerResponse): Promise<void> {
    const client = new AbortController();
    response.once('close', () => {
      if (!response.writableEnded) client.abort();
    });
    if (route === '/api/export') return this.download(required(parameters, 'xpath'), response, client.signal);
    const question = questionOf(route, parameters);
    const expected = question.kind === 'node' ? required(parameters, 'version') : parameters.get('version');
    const answer = await this.store.read(client.signal, async ({ version, ask }) => {
      if (expected !== null && expected !== version) {
        throw new Failure('STORE_CHANGED', 'the store has changed since that version\nRun the query again.');
      }
      return { version, ...((await ask(question)) as object) };
    });
    sendJson(response, answer);
  }

  private async download(xpath: string, response: ServerResponse, gone: AbortSignal): Promise<void> {
    if (this.downloadsLeft === 0) {
      throw new Failure('BUSY', 'the server is busy with other downloads\nTry again when one has ended.');
    }
    this.downloadsLeft--;
    try {
      await this.store.read(gone, (reader) => sendTable(reader, xpath, response, gone));
    } finally {
      this.downloadsLeft++;
    }
  }
}
