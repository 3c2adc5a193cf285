import type { IncomingMessage, ServerResponse } from 'node:http';
import { Failure } from '../failure.js';

/** A request that has passed the guards, and its response. */
export interface Exchange {
  route: string;
  /** The parameters in the URL's query string. */
  parameters: URLSearchParams;
  request: IncomingMessage;
  response: ServerResponse;
  /** This signal is aborted if the client leaves before it has its answer. */
  gone: AbortSignal;
}

export function goneSignal(response: ServerResponse): AbortSignal {
  const client = new AbortController();
  response.once('close', () => {
    if (!response.writableEnded) client.abort();
  });
  return client.signal;
}

export function required(parameters: URLSearchParams, name: string): string {
  const text = parameters.get(name);
  if (text) return text;
  throw new Failure('INVALID_ARGUMENT', `the parameter ${name} is missing`);
}
